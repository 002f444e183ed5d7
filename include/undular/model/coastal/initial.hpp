// The first state of the coastal model.
#pragma once

#include <undular/model/snapshot.hpp>

namespace undular::detail {

/// Fills in h, h u, h v and, if it is given, h w. Returns the greatest depth.
template <class Real, class Space>
double fill_coastal_values(const State<Real, Space>& state, const Initial& initial) {
  const Medium<Real, Space>& medium = state.medium();
  const Grid& grid = state.grid();
  const CoastalSlots slots = medium.coastal_slots();
  const auto host = Kokkos::create_mirror_view(state.storage());
  const auto host_sites = download(medium.domain.sites);
  const Block<Real> q{host.data(), medium.layout()};
  const Block<const Real> sites{host_sites.data(), medium.sites().layout};
  const FieldInput water = initial.h.value_or(initial.surface.value_or(medium.still_level));
  const FieldInput vertical = initial.w.value_or(0);
  const auto given = water.on(grid, initial.h ? "The initial h" : "The initial surface");
  const auto u = initial.u.on(grid, "The initial u");
  const auto v = initial.v.on(grid, "The initial v");
  const auto w = vertical.on(grid, "The initial w");
  const Box owned = grid.owned();
  double deepest = 0;
  for (int j = owned.y.begin; j < owned.y.end; ++j) {
    for (int i = owned.x.begin; i < owned.x.end; ++i) {
      const double still = sites(0, i, j);
      if (still <= cliff_depth<Real>) continue;
      const double at_rest = std::max(still, 0.0);
      const double value = given(i, j);
      if (initial.h && value < 0) {
        throw InputError(text("The initial depth h is ", value, " at ", place_of_node(grid, i, j),
                              "; give 0 where it is dry."));
      }
      const double level = initial.h
                               ? value - at_rest
                               : std::max(value - medium.still_level + (still - at_rest), -at_rest);
      const double h = at_rest + level;
      deepest = std::max(deepest, h);
      q(CoastalSlots::level, i, j) = static_cast<Real>(level + 0);  // never -0
      if (h == 0) continue;
      q(CoastalSlots::hu, i, j) = static_cast<Real>(h * u(i, j));
      if (slots.hv != CoastalSlots::none) q(slots.hv, i, j) = static_cast<Real>(h * v(i, j));
      if (slots.hw != CoastalSlots::none) q(slots.hw, i, j) = static_cast<Real>(h * w(i, j));
    }
  }
  Kokkos::deep_copy(state.storage(), host);
  return deepest;
}

/// w = S. While w and p are zero, the rate of h p is c S.
template <class Real, class Space>
void set_coastal_w(const State<Real, Space>& state, const State<Real, Space>& rates) {
  const Reader<Real> read = state.reader();
  const Block<Real> q{state.storage().data(), state.medium().layout()};
  const Block<const Real> k{rates.storage().data(), q.layout};
  const CoastalSlots slots = state.medium().coastal_slots();
  for_each_node(
      state.space(), "undular::w", state.grid().owned(), KOKKOS_LAMBDA(int i, int j) {
        using Set = typename Reader<Real>::Coast;
        const auto node = read.coastal_node(i, j);
        if (node[Set::c] > 0)
          q(slots.hw, i, j) = static_cast<Real>(node[Set::h] / node[Set::c] * k(slots.hp, i, j));
      });
  state.space().fence();
}

/// With w = 0 unless it is given.
template <class Real, class Space>
State<Real, Space> coastal_state(std::shared_ptr<const Medium<Real, Space>> medium,
                                 const Initial& initial) {
  require(!initial.eta, "The coastal model has no eta; leave it out of the initial values.");
  std::optional<State<Real, Space>> state;
  double deepest = 0;
  const Ranks& ranks = medium->domain.grid.ranks();
  ranks.together(
      [&] { deepest = fill_coastal_values(state.emplace(medium, initial.time), initial); });
  deepest = ranks.max(deepest);
  require(medium->coast->is_deepest_given || deepest <= 2 * medium->coast->deepest,
          "The initial water is up to ", deepest, " deep, but the model was made for still water ",
          medium->coast->deepest, " deep; give the first as Coastal's `deepest`.");
  return std::move(*state);
}

}  // namespace undular::detail
