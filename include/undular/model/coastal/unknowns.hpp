// The coastal model's unknowns in a caller's own views.
#pragma once

#include <undular/model/snapshot.hpp>

namespace undular {

/// A caller's own views of the coastal model's unknowns, each (j, i) or in 1D (i), in any layout.
/// Leave empty those that the model lacks: hv and hry in 1D, and all from hw on without dispersion.
template <class View>
struct CoastalVariables {
  View h{}, hu{}, hv{}, hw{}, hp{}, hrx{}, hry{}, breaking{};
};

namespace detail {

/// Calls visit(slot, view, name) for each unknown that a model has.
template <class View, class Visit>
void for_each_unknown(const CoastalSlots& slots, const CoastalVariables<View>& q,
                      const Visit& visit) {
  const auto one = [&](int slot, const View& view, const char* name) {
    if (slot != CoastalSlots::none) visit(slot, view, name);
  };
  one(CoastalSlots::level, q.h, "The view of h");
  one(CoastalSlots::hu, q.hu, "The view of hu");
  one(slots.hv, q.hv, "The view of hv");
  one(slots.hw, q.hw, "The view of hw");
  one(slots.hp, q.hp, "The view of hp");
  one(slots.hrx, q.hrx, "The view of hrx");
  one(slots.hry, q.hry, "The view of hry");
  one(slots.breaking, q.breaking, "The view of breaking");
}

template <class Real, class Space, class View>
void import_unknown(const State<Real, Space>& state, int slot, const View& from) {
  const Block<Real> q{state.storage().data(), state.medium().layout()};
  const Block<const Real> sites = state.medium().sites();
  const Box box = q.layout.box;
  for_each_node(
      state.space(), "undular::import", box, KOKKOS_LAMBDA(int i, int j) {
        if (sites(0, i, j) <= cliff_depth<Real>) return;
        q(slot, i, j) = element(from, j - box.y.begin, i - box.x.begin) -
                        (slot == CoastalSlots::level ? positive_part(sites(0, i, j)) : 0);
      });
}

/// A rate of h is that of the stored level.
template <class Real, class Space, class View>
void export_unknown(const State<Real, Space>& state, int slot, const View& to, bool is_rate) {
  const Block<const Real> q = state.stored(), sites = state.medium().sites();
  const Box box = q.layout.box;
  const bool adds_depth = slot == CoastalSlots::level && !is_rate;
  for_each_node(
      state.space(), "undular::export", box, KOKKOS_LAMBDA(int i, int j) {
        element(to, j - box.y.begin, i - box.x.begin) =
            q(slot, i, j) + (adds_depth ? positive_part(sites(0, i, j)) : 0);
      });
}

/// Stores h f for a velocity f, once h is stored.
template <class Real, class Space, class View>
void import_velocity(const State<Real, Space>& state, int slot, const View& from) {
  const Block<Real> q{state.storage().data(), state.medium().layout()};
  const Reader<Real> read = state.reader();
  const Box box = q.layout.box;
  for_each_node(
      state.space(), "undular::import", box, KOKKOS_LAMBDA(int i, int j) {
        const auto h = static_cast<Real>(read(Quantity::h, i, j));
        q(slot, i, j) = h > 0 ? h * element(from, j - box.y.begin, i - box.x.begin) : 0;
      });
}

/// f_t = ((h f)_t - f h_t)/h, and 0 where it is dry.
template <class Real, class Space, class View>
void export_acceleration(const State<Real, Space>& state, const State<Real, Space>& rates, int slot,
                         const View& to) {
  const Block<const Real> q = state.stored(), k = rates.stored();
  const Reader<Real> read = state.reader();
  const Box box = q.layout.box;
  for_each_node(
      state.space(), "undular::export", box, KOKKOS_LAMBDA(int i, int j) {
        const auto h = static_cast<Real>(read(Quantity::h, i, j));
        element(to, j - box.y.begin, i - box.x.begin) =
            read.is_wet(i, j)
                ? (k(slot, i, j) - q(slot, i, j) / h * k(CoastalSlots::level, i, j)) / h
                : 0;
      });
}

}  // namespace detail
}  // namespace undular
