#include <undular/undular.hpp>

#include "support/catch.hpp"

using namespace undular;

namespace {

/// Its helpers have the names of roles, but it asks for none.
struct Push {
  KOKKOS_FUNCTION double drag_rate(const Point<>& /*at*/) const { return 0; }
  KOKKOS_FUNCTION double relaxation_rate(const Point<>& /*at*/) const { return 0; }
  KOKKOS_FUNCTION Rates<> operator()(const Point<>& /*at*/) const { return {.u = 0.25}; }
  static constexpr bool opens_sides = false, makes_waves = false;
};

struct PushingFriction : Manning<> {
  PushingFriction() : Manning(0.03) {}
  KOKKOS_FUNCTION Rates<> operator()(const Point<>& /*at*/) const { return {.u = 0.25}; }
};

struct Brake {
  using Role = DragRole<Brake>;
  KOKKOS_FUNCTION double drag_rate(const Point<>& /*at*/) const { return 0.5; }
  KOKKOS_FUNCTION Rates<> operator()(const Point<>& /*at*/) const { return {}; }
};

struct Renamed : Sponge<> {};
static_assert(detail::Relaxes<Renamed> && !detail::Drags<PushingFriction>);

template <class Source>
double speed_after_two_seconds(const Source& source) {
  Model model(Grid(periodic(0, 10, 20)), Coastal{.dispersion = false}, sbp(2), {-1}, source);
  State state = model.state({.u = 0.1});
  integrate(model, state, 2);
  return state.host(Quantity::u)(0, 3);
}

}  // namespace

TEST_CASE("A source takes a role only by its tag", "[coastal][quick]") {
  CHECK(speed_after_two_seconds(Push{}) == Approx(0.6));
  CHECK(speed_after_two_seconds(PushingFriction{}) == Approx(0.6));
  CHECK(speed_after_two_seconds(Brake{}) == Approx(0.1 * std::exp(-1)).epsilon(1e-3));
}
