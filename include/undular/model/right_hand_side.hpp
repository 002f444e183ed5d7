#pragma once

#include <undular/model/model.hpp>

namespace undular {

/// A caller's own views of the unknowns, each (j, i) or in 1D (i), in any layout.
/// Leave empty those that the model lacks: v in 1D, and η and w in shallow water.
template <class View>
struct Variables {
  View h{}, u{}, v{}, eta{}, w{};
};

namespace detail {

template <class Real, class Space, class View>
void import_state(const Medium<Real, Space>& medium, const Variables<View>& from, Real* data) {
  const Block<Real> q{data, medium.layout()};
  const Block<const Real> sites = medium.sites();
  const Slots slots = medium.slots();
  const Box box = q.layout.box;
  for_each_node(
      medium.domain.space, "undular::import", box, KOKKOS_LAMBDA(int i, int j) {
        if (sites(0, i, j) <= land_depth<Real>) return;
        const auto at = [&](const View& view) {
          return element(view, j - box.y.begin, i - box.x.begin);
        };
        q(Slots::zeta, i, j) = at(from.h) - sites(0, i, j);
        q(Slots::u, i, j) = at(from.u);
        if (slots.v != Slots::none) q(slots.v, i, j) = at(from.v);
        if (slots.xi == Slots::none) return;
        q(slots.xi, i, j) = at(from.h) - at(from.eta);
        q(slots.w, i, j) = at(from.w);
      });
}

template <class Real, class Space, class View>
void export_rates(const Medium<Real, Space>& medium, const Real* data, const Variables<View>& to) {
  const Block<const Real> k{data, medium.layout()};
  const Slots slots = medium.slots();
  const Box box = k.layout.box;
  for_each_node(
      medium.domain.space, "undular::export", box, KOKKOS_LAMBDA(int i, int j) {
        const auto set = [&](const View& view, Real value) {
          element(view, j - box.y.begin, i - box.x.begin) = value;
        };
        set(to.h, k(Slots::zeta, i, j));
        set(to.u, k(Slots::u, i, j));
        if (slots.v != Slots::none) set(to.v, k(slots.v, i, j));
        if (slots.xi == Slots::none) return;
        set(to.eta, k(Slots::zeta, i, j) - k(slots.xi, i, j));
        set(to.w, k(slots.w, i, j));
      });
}

}  // namespace detail

/// A model's right-hand side in h, u, v, η and w, for another solver's time loop. Each call
/// converts to the stored form and back, so integrate() is several times faster.
template <class Real = double, class Space = DefaultSpace>
class RightHandSide {
 public:
  /// The model must outlive this.
  explicit RightHandSide(Model<Real, Space>& model)
      : model_(model), state_(model.medium(), 0), rates_(model.medium(), 0) {
    detail::require(
        !model.medium()->coast,
        "RightHandSide is for h, u, v, eta and w, and the coastal model has other unknowns; step "
        "it with integrate(), or give its rate() the storage() of two states.");
  }

  /// rates = ∂q/∂t, which is zero on land.
  template <class In, class Out>
  void operator()(double t, const Variables<In>& q, const Variables<Out>& rates) {
    model_.ranks().together([&] {
      require_match(q);
      require_match(rates);
    });
    detail::import_state(state_.medium(), q, state_.storage().data());
    model_.rate(t, state_.storage(), rates_.storage());
    detail::export_rates<Real>(state_.medium(), rates_.storage().data(), rates);
  }

 private:
  template <class View>
  void require_match(const Variables<View>& variables) const {
    const auto check = [&](const View& view, const char* name) {
      detail::Shape::of(view).require_match(model_.grid(), name);
    };
    check(variables.h, "The view of h");
    check(variables.u, "The view of u");
    if (model_.grid().dimensions() == 2) check(variables.v, "The view of v");
    if (!state_.medium().is_dispersive) return;
    check(variables.eta, "The view of eta");
    check(variables.w, "The view of w");
  }

  Model<Real, Space>& model_;
  State<Real, Space> state_, rates_;
};

}  // namespace undular
