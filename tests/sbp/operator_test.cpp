#include <Eigen/Dense>
#include <undular/sbp/matrix.hpp>
#include <undular/undular.hpp>

#include "support/catch.hpp"

using namespace undular;

TEST_CASE("Operators sum by parts", "[sbp][quick]") {
  const int order = GENERATE(2, 4, 6, 8);
  for (const int extra : {0, 1, 2, 29}) {
    const Grid ring(periodic(-1, 2, order + 1 + extra));
    const Eigen::MatrixXd q = mass_matrix(ring, sbp(order)) * derivative_matrix(ring, sbp(order));
    CHECK((q + q.transpose()).cwiseAbs().maxCoeff() < 1e-15);
    if (order == 8) continue;
    const int n = 2 * sbp(order).closure_rows() + extra;
    const Grid line(walled(-1, 2, n));
    const Eigen::MatrixXd p = mass_matrix(line, sbp(order)) * derivative_matrix(line, sbp(order));
    Eigen::MatrixXd boundary = Eigen::MatrixXd::Zero(n, n);
    boundary(0, 0) = -1;
    boundary(n - 1, n - 1) = 1;
    CHECK((p + p.transpose() - boundary).cwiseAbs().maxCoeff() < 1e-15);
  }
}

TEST_CASE("Operators and quadratures are exact for polynomials, up to their degree",
          "[sbp][quick]") {
  const int order = GENERATE(2, 4, 6, 8);
  const int n = 21;
  const Grid grid(order == 8 ? periodic(-1, 1.1, n) : walled(-1, 1, n));
  Derivative derivative(grid, sbp(order));
  const int edge = order == 8 ? 4 : sbp(order).closure_rows();
  for (int degree = 0; degree <= order + 1; ++degree) {
    CAPTURE(order, degree);
    const auto u = tabulate(grid, [degree](double x) { return std::pow(x + 1, degree); });
    if (order < 8 && degree < order) {
      CHECK_THAT(derivative.integral(u), WithinRel(std::pow(2, degree + 1) / (degree + 1), 1e-14));
    }
    derivative.x(u, u);
    const auto slope = detail::download(u);
    double inner = 0, outer = 0;
    for (int i = 0; i < n; ++i) {
      const double exact =
          degree == 0 ? 0 : degree * std::pow(grid.x().coordinate(i) + 1, degree - 1);
      double& error = i < edge || i >= n - edge ? outer : inner;
      error = strict_max(error, std::abs(slope(0, i) - exact));
    }
    CHECK((inner < 1e-11) == (degree <= order));
    if (order < 8) CHECK((outer < 1e-11) == (degree <= order / 2));
  }
}

TEST_CASE("Derivative agrees with the matrices on a caller's view", "[sbp][quick]") {
  const Grid grid(walled(0, 1, 53), periodic(0, 2, 9));
  const Kokkos::View<double**, Kokkos::LayoutLeft> u("u", 9, 53), slope("slope", 9, 53);
  const auto host = Kokkos::create_mirror_view(u);
  const Eigen::VectorXd values = Eigen::VectorXd::Random(grid.nodes());
  for (int n = 0; n < values.size(); ++n) host(n / 53, n % 53) = values[n];
  Kokkos::deep_copy(u, host);
  Derivative derivative(grid, sbp(6));
  for (const int axis : {0, 1}) {
    axis == 0 ? derivative.x(u, slope) : derivative.y(u, slope);
    const Eigen::VectorXd expected = derivative_matrix(grid, sbp(6), axis) * values;
    const auto result = detail::download(slope);
    for (int n = 0; n < values.size(); ++n)
      REQUIRE_THAT(result(n / 53, n % 53), WithinAbs(expected[n], 1e-12));
  }
  CHECK_THAT(derivative.integral(u), WithinAbs((mass_matrix(grid, sbp(6)) * values).sum(), 1e-14));
  check_throws<InputError>([&] { derivative.x(Field<>("turned", 53, 9), slope); },
                           {"(53, 9)", "(9, 53)"});
}

TEST_CASE("Spectral radii are the known ones", "[sbp][quick]") {
  const std::array on_rings{1.0, 1.3722219798, 1.5859783963, 1.7305984210};
  const std::array with_walls{1.4142136, 1.9363341, 2.3983999};
  for (int n = 0; n < 4; ++n) {
    CHECK_THAT(detail::spectral_radius(sbp(2 * n + 2), periodic(0, 160, 160)),
               WithinRel(on_rings[n], 2e-5));
    if (n < 3)
      CHECK_THAT(detail::spectral_radius(sbp(2 * n + 2), walled(0, 159, 160)),
                 WithinRel(with_walls[n], 1e-6));
  }
}

TEST_CASE("A user's own operator runs, if it sums by parts", "[sbp][quick]") {
  const Operator tenth{10, {5. / 6, -5. / 21, 5. / 84, -5. / 504, 1. / 1260}};
  const Grid grid(periodic(-30, 30, 150));
  const SolitaryWave wave{.amplitude = 0.2, .depth = 1};
  Model model(grid, SerreGreenNaghdi{.lambda = 1e5}, tenth, Bed{.still_level = 1});
  State state = model.state(wave.on(grid, 1));
  integrate(model, state, 4 / wave.celerity());
  CHECK_THAT(state.host(Quantity::h)(0, 85), WithinAbs(1.2, 2e-5));

  Operator broken = sbp(4);
  broken.closure[2][1] *= 1.001;
  check_throws<InputError>([&] { Derivative(Grid(walled(0, 1, 20)), broken); },
                           {"does not sum by parts"});
}
