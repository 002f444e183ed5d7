// Convergence to a manufactured solution with a variable bed, on periodic axes and between walls.
#include "driver.hpp"

using namespace undular;

struct PaperFlow {
  template <class T>
  KOKKOS_FORCEINLINE_FUNCTION ChosenFlow<T> operator()(T x, T y, T t) const {
    constexpr double k = 2 * std::numbers::pi;
    const T sin_x = sin(k * x), sin_y = sin(k * y), sin_t = sin(k * t);
    const T b =
        0.08 * (cos(k * x) * cos(k * y) + 0.5 * (1 - 2 * sin_x * sin_x) * (1 - 2 * sin_y * sin_y));
    return {b, 2 + 0.5 * sin_x * sin_y * cos(k * t) - b, 0.3 * sin_x * sin_t, 0.3 * sin_y * sin_t};
  }
};

/// The L2 errors of h, u, η and w at t = 1, on square grids that double in size.
std::array<Curve, 4> manufactured_errors(Driver& driver, Boundary boundary, int order, int coarsest,
                                         int finest) {
  const Manufactured<PaperFlow> forcing;
  const Initial exact = forcing.initial(1);
  std::array<Curve, 4> errors;
  for (int nodes = coarsest; nodes <= finest; nodes *= 2) {
    const Axis axis(-1, 1, nodes, boundary);
    Model model(Grid(axis, axis), driver.equations(), sbp(order), forcing.bed(), forcing);
    State state = model.state(forcing.initial());
    driver.run(model, state, 1);
    const double cells = axis.length() / axis.spacing();
    errors[0].add(cells, error_norms(state, Quantity::h, *exact.h).l2);
    errors[1].add(cells, error_norms(state, Quantity::u, exact.u).l2);
    errors[2].add(cells, error_norms(state, Quantity::eta, *exact.h).l2);
    errors[3].add(cells, error_norms(state, Quantity::w, *exact.w).l2);
  }
  return errors;
}

int main(int argc, char** argv) {
  const Experiment experiment{
      .name = "manufactured",
      .summary = "Convergence to a manufactured solution, at each order.",
      .paper = {.nx = 512, .note = "square grids from 32²"},
      .quick =
          Setup{.nx = 128, .note = "square grids from 32²; higher orders on 40² and 80² with rk49"},
      .cases = {"periodic", "walls"}};
  return Driver::start(argc, argv, experiment, [](Driver& driver) {
    const std::array names{"h", "u", "η", "w"};
    const Setup setup = driver.setup;
    for (const Boundary boundary : {Boundary::periodic, Boundary::wall}) {
      const bool walls = boundary == Boundary::wall;
      const std::string kind = walls ? "walls" : "periodic";
      if (!driver.wants(kind)) continue;
      const auto expected = walls ? std::array{"1.776e-2", "2.833e-2", "1.987e-2", "7.440e-2"}
                                  : std::array{"1.396e-2", "5.953e-3", "1.552e-2", "2.543e-2"};
      const auto errors =
          manufactured_errors(driver, boundary, setup.order, std::min(32, setup.nx / 2), setup.nx);
      for (int f = 0; f < 4; ++f) {
        driver.figure(text(kind, ": L2 error of ", names[f], " on the second grid"), errors[f].y[1],
                      near(expected[f]));
        driver.figure(text(kind, ": order of ", names[f]), convergence_orders(errors[f]).back(),
                      between(1.85, 2.15, "paper: 2"));
        driver.line({text("Order ", setup.order, ", ", kind), "cells a side", "L2 error", true},
                    names[f], errors[f]);
      }
      // With walls, boundary rows of half the order allow one more than that overall.
      for (int order = setup.order + 2; order <= (walls ? 6 : 8) && !driver.paper; order += 2) {
        driver.setup.method = rk49();
        driver.tolerance = 1e-10;
        const Curve higher =
            manufactured_errors(driver, boundary, order, 5 * setup.nx / 16, 5 * setup.nx / 8)[0];
        const int theory = walls ? order / 2 + 1 : order;
        driver.figure(text(kind, ": order of h with the operator of order ", order),
                      convergence_orders(higher).back(),
                      between(theory - 0.5, order + 0.5, text("theory: ", theory)));
        driver.line({"Higher orders, " + kind, "cells a side", "L2 error of h", true},
                    text("order ", order), higher);
        driver.setup = setup;
        driver.tolerance = 1e-6;
      }
    }
  });
}
