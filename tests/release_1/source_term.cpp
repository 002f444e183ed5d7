// A source term of your own: wind piles a lake up against its far shore.
#include <cstdio>
#include <undular/undular.hpp>

struct WindAndDrag {
  double stress;  // over the density of water, in m²/s²
  double drag;    // in 1/s

  KOKKOS_FUNCTION undular::Rates<> operator()(const undular::Point<>& at) const {
    return {.u = stress / at.h - drag * at.u};
  }
};

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  using namespace undular;

  const Grid grid(walled(0, 1000, 101));
  const WindAndDrag wind{.stress = 1e-3, .drag = 0.02};
  Model model(grid, ShallowWater{}, sbp(4), Bed{.elevation = -2}, wind);
  State state = model.state();
  integrate(model, state, 2000);

  // At rest, g h dh/dx balances the stress.
  const auto surface = state.host(Quantity::surface);
  std::printf("set-up %.4f m, theory %.4f m\n", surface(0, 100) - surface(0, 0),
              wind.stress * 1000 / (9.81 * 2));
}
