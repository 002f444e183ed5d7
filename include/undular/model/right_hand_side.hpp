#pragma once

#include <undular/model/coastal/unknowns.hpp>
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

/// A model's right-hand side, for another solver's time loop. Each call converts to the stored form
/// and back, so integrate() is several times faster. Every rank must make each call, and each
/// throws InputError for views that do not fit the grid or the model.
template <class Real = double, class Space = DefaultSpace>
class RightHandSide {
 public:
  /// The model must outlive this. Throws InputError if its bed moves.
  explicit RightHandSide(Model<Real, Space>& model)
      : model_(model), state_(model.medium(), 0), rates_(model.medium(), 0) {
    detail::require(!model.medium()->ground,
                    "A bed that moves is laid anew for each step, so its model has no right-hand "
                    "side alone; step it with integrate().");
  }

  /// rates = ∂q/∂t, which is zero on land. The coastal model takes these only without dispersion,
  /// and its bores and shores are right only in the CoastalVariables.
  template <class In, class Out>
  void operator()(double t, const Variables<In>& q, const Variables<Out>& rates) {
    require_match(q);
    require_match(rates);
    if (floods()) return in_velocities(t, q, rates);
    detail::import_state(state_.medium(), q, state_.storage().data());
    model_.rate(t, state_.storage(), rates_.storage());
    detail::export_rates<Real>(state_.medium(), rates_.storage().data(), rates);
  }

  /// The same in the coastal model's own unknowns.
  template <class In, class Out>
  void operator()(double t, const CoastalVariables<In>& q, const CoastalVariables<Out>& rates) {
    model_.rate(t, state(t, q).storage(), rates_.storage());
    each(rates, [&](int slot, const Out& to) { detail::export_unknown(rates_, slot, to, true); });
  }

  /// Fills `q` from a state of the coastal model, such as its first.
  template <class Out>
  void fill(const CoastalVariables<Out>& q, const State<Real, Space>& from) const {
    model_.require_own(from);
    each(q, [&](int slot, const Out& to) { detail::export_unknown(from, slot, to, false); });
  }

  /// `q` as a state, for observers and for the model's stable_step(). It lasts until the next call.
  template <class In>
  const State<Real, Space>& state(double t, const CoastalVariables<In>& q) {
    state_.set_time(t);
    each(q, [&](int slot, const In& from) { detail::import_unknown(state_, slot, from); });
    return state_;
  }

 private:
  bool floods() const { return state_.medium().traits.floods; }

  template <class View>
  void require_match(const Variables<View>& variables) const {
    const bool is_dispersive = state_.medium().is_dispersive;
    detail::require(!floods() || !is_dispersive,
                    "The coastal model with dispersion has other unknowns than h, u, v, eta and w; "
                    "give it CoastalVariables.");
    model_.ranks().together([&] {
      const auto check = [&](const View& view, const char* name) {
        detail::Extents::of(view).require_match(model_.grid(), name);
      };
      check(variables.h, "The view of h");
      check(variables.u, "The view of u");
      if (model_.grid().dimensions() == 2) check(variables.v, "The view of v");
      if (!is_dispersive) return;
      check(variables.eta, "The view of eta");
      check(variables.w, "The view of w");
    });
  }

  /// Checks all views, and then calls visit(slot, view) for each.
  template <class View, class Visit>
  void each(const CoastalVariables<View>& q, const Visit& visit) const {
    detail::require(floods(),
                    "CoastalVariables are for the coastal model; give this one Variables.");
    const detail::CoastalSlots slots = state_.medium().coastal_slots();
    model_.ranks().together([&] {
      detail::for_each_unknown(slots, q, [&](int /*slot*/, const View& view, const char* name) {
        detail::Extents::of(view).require_match(model_.grid(), name);
      });
    });
    detail::for_each_unknown(
        slots, q, [&](int slot, const View& view, const char* /*name*/) { visit(slot, view); });
  }

  template <class In, class Out>
  void in_velocities(double t, const Variables<In>& q, const Variables<Out>& rates) {
    using detail::CoastalSlots;
    const int hv = state_.medium().coastal_slots().hv;
    state_.set_time(t);
    detail::import_unknown(state_, CoastalSlots::level, q.h);
    detail::import_velocity(state_, CoastalSlots::hu, q.u);
    if (hv != CoastalSlots::none) detail::import_velocity(state_, hv, q.v);
    model_.rate(t, state_.storage(), rates_.storage());
    detail::export_unknown(rates_, CoastalSlots::level, rates.h, true);
    detail::export_acceleration(state_, rates_, CoastalSlots::hu, rates.u);
    if (hv != CoastalSlots::none) detail::export_acceleration(state_, rates_, hv, rates.v);
  }

  Model<Real, Space>& model_;
  State<Real, Space> state_, rates_;
};

}  // namespace undular
