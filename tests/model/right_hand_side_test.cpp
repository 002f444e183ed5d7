#include "paper_formulas.hpp"
#include "support/catch.hpp"
#include "support/reference.hpp"
#include "support/scenario.hpp"
#include "support/seeds.hpp"

using namespace undular;

namespace {

Field<> as_field(const Grid& grid, const double* values) {
  Field<> field("field", grid.y().nodes(), grid.x().nodes());
  Kokkos::deep_copy(field, Kokkos::View<const double**, Kokkos::LayoutRight, Kokkos::HostSpace>(
                               values, field.extent(0), field.extent(1)));
  return field;
}

Eigen::ArrayXd as_array(const Field<>& field) {
  const auto host = detail::download(field);
  return Eigen::Map<const Eigen::ArrayXd>(host.data(), static_cast<Eigen::Index>(host.size()));
}

PaperState as_arrays(const Snapshot<>& state) {
  PaperState q;
  for (int f = 0; f < 5; ++f) q[f] = as_array(state.field(unknowns[f]));
  return q;
}

PaperState library_rates(Model<>& model, const PaperState& q, double t = 0) {
  std::array<Field<>, 5> in, out;
  for (int f = 0; f < 5; ++f) {
    in[f] = as_field(model.grid(), q[f].data());
    out[f] = tabulate(model.grid(), 0);
  }
  RightHandSide rhs(model);
  rhs(t, Variables<Field<>>{in[0], in[1], in[2], in[3], in[4]},
      Variables<Field<>>{out[0], out[1], out[2], out[3], out[4]});
  return {as_array(out[0]), as_array(out[1]), as_array(out[2]), as_array(out[3]), as_array(out[4])};
}

void check_close(const Eigen::ArrayXd& result, const Eigen::ArrayXd& expected) {
  CHECK(result.allFinite());
  CHECK((result - expected).abs().maxCoeff() <= 1e-12 * expected.abs().maxCoeff());
}

}  // namespace

TEST_CASE("The right-hand side equals the reference files", "[model][quick]") {
  using Case = std::tuple<int, std::string, std::string>;
  const auto [order, x, y] = GENERATE(Case{2, "periodic", "periodic"}, Case{2, "wall", "wall"},
                                      Case{4, "wall", "periodic"}, Case{6, "wall", "wall"},
                                      Case{8, "periodic", "periodic"});
  const auto columns = read_reference(detail::text("rhs_order", order, "_", x, "_", y, ".csv"));
  const auto kind = [](const std::string& name) {
    return name == "wall" ? Boundary::wall : Boundary::periodic;
  };
  const Grid grid(Axis(-1, 2, 15, kind(x)), Axis(0, 2, 13, kind(y)));
  const auto column = [&](int n) { return as_array(as_field(grid, columns[n].data())); };
  const PaperState q{column(1), column(2), column(3), column(4), column(5)};
  const Bed bed{.elevation = as_field(grid, columns[0].data())};

  Model usual(grid, SerreGreenNaghdi{}, sbp(order), bed);
  Model by_node(grid, SerreGreenNaghdi{}, sbp(order), bed, no_sources, NodeTraversal{});
  for (const PaperState& rates : {library_rates(usual, q), library_rates(by_node, q),
                                  paper_rates(grid, sbp(order), 9.81, 500, column(0), q)}) {
    for (int f = 0; f < 5; ++f) check_close(rates[f], column(6 + f));
  }
}

TEST_CASE("The right-hand side equals the paper's formulas on random states", "[model][quick]") {
  const Backend backend = GENERATE(Backend::strips, Backend::nodes);
  for (unsigned seed = 0; seed < seeds(60); ++seed) {
    Scenario s = Scenario::random(seed);
    s.land_share = 0;
    s.lambda_field = false;
    CAPTURE(s, backend);
    Model model = s.model(backend);
    const State state = model.state(s.initial());
    const PaperState q = as_arrays(state);
    const PaperState rates = library_rates(model, q);
    const PaperState expected = paper_rates(s.grid(), sbp(s.order), 9.81, s.dispersive ? 500 : 0,
                                            as_array(state.field(Quantity::bed)), q);
    for (int f = 0; f < (s.dispersive ? 5 : 3); ++f) check_close(rates[f], expected[f]);
  }
}

TEST_CASE("The standard initial values keep the bed term", "[model][quick]") {
  const Scenario s{.order = 4, .nx = 19, .ny = 11, .wall_x = true};
  Initial initial = s.initial();
  initial.eta = initial.w = std::nullopt;
  const State state = s.model(Backend::strips).state(initial);
  const PaperState q = as_arrays(state);
  const auto d = [&](int axis, const Eigen::ArrayXd& f) -> Eigen::ArrayXd {
    return derivative_matrix(s.grid(), sbp(4), axis) * f.matrix();
  };
  const Eigen::ArrayXd b = as_array(state.field(Quantity::bed));
  check_close(q[3], q[0]);
  check_close(q[4], -q[0] * (d(0, q[1]) + d(1, q[2])) + 1.5 * (q[1] * d(0, b) + q[2] * d(1, b)));
}

TEST_CASE("Swapping x and y swaps the answer", "[model][quick]") {
  const Backend backend = GENERATE(Backend::strips, Backend::nodes);
  for (unsigned seed = 100; seed < 100 + seeds(60); ++seed) {
    Scenario s = Scenario::random(seed);
    if (s.ny == 0) continue;
    s.damping = seed % 2;
    CAPTURE(s, backend);
    const auto rates = [&](bool transposed) {
      s.transposed = transposed;
      Model model = s.model(backend);
      return library_rates(model, as_arrays(model.state(s.initial())));
    };
    const PaperState plain = rates(false), turned = rates(true);
    for (int f = 0; f < 5; ++f) {
      const Eigen::ArrayXXd other =
          turned[f == 1 || f == 2 ? 3 - f : f].reshaped(s.ny, s.nx).transpose();
      check_close(other.reshaped(), plain[f]);
    }
  }
}

TEST_CASE("A source sees position, time and state, and adds to the named rates", "[model][quick]") {
  const Backend backend = GENERATE(Backend::strips, Backend::nodes);
  Scenario s{.order = 4, .nx = 37, .ny = 12, .land_share = 0.05};
  Model plain = s.model(backend);
  s.stirred = true;
  Model stirred = s.model(backend);
  const PaperState q = as_arrays(plain.state(s.initial()));
  const PaperState with = library_rates(stirred, q, 0.7), without = library_rates(plain, q);
  for (int n = 0; n < q[0].size(); ++n) {
    const int i = n % s.nx, j = n / s.nx;
    const double push = std::sin(s.grid().x().coordinate(i) + 2 * s.grid().y().coordinate(j) + 2.1);
    const std::array added{push / 50, push - q[1][n], -q[2][n], q[0][n] - q[3][n],
                           -q[4][n] * q[0][n]};
    const bool inside = i >= 1 && i < 36 && j < 7 && !std::isnan(q[0][n]);
    for (int f = 0; f < 5; ++f)
      REQUIRE_THAT(with[f][n] - without[f][n], WithinAbs(inside ? added[f] : 0, 1e-12));
  }
}
