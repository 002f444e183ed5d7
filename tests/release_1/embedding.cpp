// Another solver's time loop, on its own views, with Undular's right-hand side.
#include <cstdio>
#include <undular/undular.hpp>

using Unknowns = Kokkos::View<double**>;  // (node, variable): h, u, eta and w

auto variables(const Unknowns& q) {
  const auto column = [&](int n) { return Kokkos::subview(q, Kokkos::ALL, n); };
  return undular::Variables<decltype(column(0))>{
      .h = column(0), .u = column(1), .eta = column(2), .w = column(3)};
}

/// out = q + step * rate
void update(const Unknowns& out, const Unknowns& q, double step, const Unknowns& rate) {
  Kokkos::parallel_for(
      "update", q.extent(0), KOKKOS_LAMBDA(int i) {
        for (int n = 0; n < 4; ++n) out(i, n) = q(i, n) + step * rate(i, n);
      });
}

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  using namespace undular;

  const int nodes = 400;
  const Grid grid(walled(-20, 20, nodes));
  Model model(grid, SerreGreenNaghdi{}, sbp(4), Bed{.still_level = 1});
  RightHandSide rhs(model);

  const Unknowns q("q", nodes, 4), stage("stage", nodes, 4), rate("rate", nodes, 4);
  const auto hump = tabulate(grid, [](double x) { return 1 + 0.1 * std::exp(-x * x); });
  Kokkos::deep_copy(variables(q).h, Kokkos::subview(hump, 0, Kokkos::ALL));
  Kokkos::deep_copy(variables(q).eta, variables(q).h);
  const Derivative quadrature(grid, sbp(4));
  const double before = quadrature.integral(variables(q).h);

  const double step = 0.002;
  for (int n = 0; n < 1000; ++n) {
    Kokkos::deep_copy(stage, q);
    for (const double part : {1. / 3, 1. / 2, 1.}) {  // a low-storage Runge-Kutta method
      rhs(n * step, variables(stage), variables(rate));
      update(stage, q, part * step, rate);
    }
    Kokkos::deep_copy(q, stage);
  }
  std::printf("mass drift %.1e\n", quadrature.integral(variables(q).h) / before - 1);
}
