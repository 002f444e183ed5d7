#include <undular/undular.hpp>

#include "support/catch.hpp"

using namespace undular;
using Host = Kokkos::DefaultHostExecutionSpace;

TEST_CASE("Smoothing shrinks a wave as a Gaussian does", "[grid][quick]") {
  const Grid grid(periodic(0, 2 * std::numbers::pi, 64), periodic(0, std::numbers::pi, 40));
  const auto field = tabulate<double, Host>(
      grid, [](double x, double y) { return std::cos(3 * x) * std::cos(2 * y); });
  smooth(grid, field, 0.6);
  CHECK_THAT(field(0, 0), WithinAbs(std::exp(-13 * 0.09 / 2), 1e-4));
}

TEST_CASE("Gaps are filled from around them, and values are kept", "[grid][quick]") {
  const Grid grid(walled(0, 10, 11), walled(0, 6, 7));
  const auto field = tabulate<double, Host>(grid, [](double x) { return x; });
  for (int n = 0; n < 15; ++n) field(1 + n / 3, 4 + n % 3) = NAN;
  field(0, 9) = NAN;
  fill_gaps(grid, field);
  CHECK(field(3, 3) == 3);
  CHECK(field(0, 9) == 9);
  CHECK(field(3, 5) == 5);
  for (std::size_t n = 0; n < field.size(); ++n)
    CHECK_THAT(field.data()[n], WithinAbs(static_cast<double>(n % 11), 1));
}

TEST_CASE("Partitions cover the grid once, or name the count that works", "[grid][quick]") {
  for (int ranks = 1; ranks <= 24; ++ranks) {
    const detail::Partition partition = detail::partition(101, 37, ranks);
    std::int64_t covered = 0;
    for (int rank = 0; rank < ranks; ++rank) {
      covered += partition.block(rank).size();
      for (int other = 0; other < rank; ++other)
        CHECK(overlap(partition.block(rank), partition.block(other)).empty());
    }
    CHECK(covered == 3737);
  }
  CHECK(detail::partition(400, 400, 16).blocks_x > 1);
  check_throws<InputError>([] { detail::partition(13, 9, 40); },
                           {"13 x 9", "40 ranks", "works is 6"});
}
