// The coastal model in a caller's own time loop.
#include <undular/undular.hpp>

#include "support/catch.hpp"

using namespace undular;

namespace {

struct OwnViews {
  Field<> all;

  explicit OwnViews(int nodes) : all("own", 6, nodes) {}
  auto row(int n) const { return Kokkos::subview(all, n, Kokkos::ALL); }
  auto unknowns() const {
    return CoastalVariables<decltype(row(0))>{
        .h = row(0), .hu = row(1), .hw = row(2), .hp = row(3), .hrx = row(4), .breaking = row(5)};
  }
  void set(const OwnViews& from, double step, const OwnViews& rate) const {
    const auto to = Kokkos::create_mirror_view(all);
    const auto q = detail::download(from.all), k = detail::download(rate.all);
    for (std::size_t n = 0; n < to.size(); ++n) to.data()[n] = q.data()[n] + step * k.data()[n];
    Kokkos::deep_copy(all, to);
  }
};

}  // namespace

TEST_CASE("A caller's own loop runs a wave up a beach as integrate() does", "[coastal][quick]") {
  const int nodes = 301;
  const Grid grid(walled(-5, 25, nodes));
  Model model(grid, Coastal{}, sbp(4), {[](double x) { return std::max(-x / 10, -1.0); }});
  State state = model.state(SolitaryWave{0.1, 1, 14, 0, 180}.on(grid, 0));
  RightHandSide rhs(model);
  const OwnViews q(nodes), stage(nodes), rate(nodes);
  rhs.fill(q.unknowns(), state);
  const double step = 0.004;
  for (int n = 0; n < 1500; ++n) {
    stage.set(q, 0, rate);
    for (const double part : {1. / 3, 1. / 2, 1.}) {
      rhs(n * step, stage.unknowns(), rate.unknowns());
      stage.set(q, part * step, rate);
    }
    q.set(stage, 0, rate);
  }
  const double before = mass(state);
  integrate(model, state, 6, {.step = step});
  const State<>& own = rhs.state(6, q.unknowns());
  CHECK(mass(own) == Approx(before).epsilon(1e-13));
  const auto ours = state.host(Quantity::h), theirs = own.host(Quantity::h);
  CHECK(ours(0, 40) > 0.01);  // a metre up the beach
  for (int i = 0; i < nodes; ++i) REQUIRE(theirs(0, i) == Approx(ours(0, i)).margin(1e-4));
  const Variables<decltype(q.row(0))> velocities{q.row(0), q.row(1), {}, q.row(2), q.row(3)};
  check_throws<InputError>([&] { rhs(0, velocities, velocities); }, {"CoastalVariables"});
}

TEST_CASE("Without dispersion the coastal model gives the rates of h and u", "[coastal][quick]") {
  const int nodes = 200;
  const Grid grid(periodic(0, 2 * std::numbers::pi, nodes));
  Model model(grid, Coastal{.dispersion = false}, sbp(4), {-1});
  const auto h = tabulate(grid, [](double x) { return 1 + 0.1 * std::sin(x); });
  const auto u = tabulate(grid, [](double x) { return 0.2 * std::cos(x); });
  const Field<> h_t("h_t", 1, nodes), u_t("u_t", 1, nodes);
  RightHandSide{model}(0, Variables<Field<>>{h, u}, Variables<Field<>>{h_t, u_t});
  const auto of_h = detail::download(h_t), of_u = detail::download(u_t);
  for (int i = 0; i < nodes; ++i) {
    const double s = std::sin(grid.x().coordinate(i)), c = std::cos(grid.x().coordinate(i));
    REQUIRE(of_h(0, i) == Approx(0.2 * s * (1 + 0.1 * s) - 0.02 * c * c).margin(1e-6));
    REQUIRE(of_u(0, i) == Approx(0.04 * s * c - 0.981 * c).margin(1e-6));
  }
}
