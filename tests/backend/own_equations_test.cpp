// The traversals know no water: they solve the linear wave equation as well.
#include <numbers>

#include "support/catch.hpp"
#include "support/scenario.hpp"

#if defined(UNDULAR_WITH_MPI)
#include <undular/backend/mpi.hpp>
#endif

using namespace undular;

namespace {

/// p_t + c² ∇·u = 0 and u_t + ∇p = 0, with the speed c as a fixed field. Summing over pairs, and so
/// leaving out the diagonal of D, makes the walls reflect.
struct Acoustics : detail::EquationSet<double, 2, 3> {
  template <class Near, class V = typename Near::V>
  KOKKOS_FORCEINLINE_FUNCTION Values<V> rate(const Near& near) const {
    const auto& own = near.node();
    Values<V> k{};
    detail::for_each_axis(near, [&](const auto& line) {
      const int u = 1 + line.axis;
      for (int m = -line.reach(-1); m <= line.reach(1); ++m) {
        if (m == 0) continue;
        const V entry = line.entry(m);
        const auto other = line.node(m);
        k[0] -= entry != 0 ? entry * (other[u] + own[u]) : V{};
        k[u] -= entry != 0 ? entry * (other[0] - own[0]) : V{};
      }
    });
    k[0] *= detail::square(near.site()[0]);
    return k;
  }
};

/// The largest error in p of a standing wave between walls in x, periodic in y.
double standing_wave_error(Backend backend, int nodes, const Ranks& ranks = {}) {
  constexpr double pi = std::numbers::pi, speed = 1.5, end = 0.4;
  const Grid grid(walled(0, 1, nodes + 1), periodic(0, 1, nodes), ranks);
  const Box owned = grid.owned();
  detail::Domain<double, DefaultSpace> domain{{}, grid, {{}, grid, sbp(4)}};
  domain.sites = Vector<>("speed", domain.layout(1).size());
  Kokkos::deep_copy(domain.sites, speed);
  detail::TraversedSystem<double, DefaultSpace> system(
      backend == Backend::strips ? detail::make_traversal<StripTraversal>(Acoustics{}, domain)
                                 : detail::make_traversal<NodeTraversal>(Acoustics{}, domain),
      {.nodes = static_cast<double>(grid.nodes())});

  const Vector<> values("wave", domain.layout(3).size());
  const detail::Block<double> q{values.data(), domain.layout(3)};
  const auto shape = [&](int i, int j) {
    return std::cos(pi * grid.x().coordinate(i)) * std::sin(2 * pi * grid.y().coordinate(j));
  };
  for (int j = owned.y.begin; j < owned.y.end; ++j) {
    for (int i = owned.x.begin; i < owned.x.end; ++i) q(0, i, j) = shape(i, j);
  }
  Stepper stepper(system, values, 0, {.method = rk49(), .tolerance = 1e-9});
  advance(stepper, end);

  const double swing = std::cos(speed * std::sqrt(5) * pi * end);
  double error = 0;
  for (int j = owned.y.begin; j < owned.y.end; ++j) {
    for (int i = owned.x.begin; i < owned.x.end; ++i)
      error = strict_max(error, std::abs(q(0, i, j) - swing * shape(i, j)));
  }
  return error;
}

}  // namespace

TEST_CASE("A test's own equations converge on both traversals", "[backend]") {
  const Backend backend = GENERATE(Backend::strips, Backend::nodes);
  const double coarse = standing_wave_error(backend, 24);
  const double fine = standing_wave_error(backend, 48);
  CHECK(fine < 1e-4);
  CHECK(coarse > 7 * fine);  // third order, with walls
}

#if defined(UNDULAR_WITH_MPI)
TEST_CASE("A test's own equations run across ranks", "[.][mpi]") {
  const Backend backend = GENERATE(Backend::strips, Backend::nodes);
  const Ranks ranks = mpi(MPI_COMM_WORLD);
  CHECK_THAT(ranks.max(standing_wave_error(backend, 48, ranks)),
             WithinAbs(standing_wave_error(backend, 48), 1e-10));
}
#endif
