#pragma once

#include <undular/model/snapshot.hpp>

namespace undular::detail {

/// w = -h (Dx u + Dy v) + 3/2 (u Dx b + v Dy b), the value that it tends to as λ grows.
/// D f is taken as Σ D_ik (f_k - f_i) over the pairs that land leaves.
template <class Real, class Space>
void set_standard_w(const Medium<Real, Space>& medium, Real* data) {
  const Domain<Real, Space>& domain = medium.domain;
  const Reach reach = [&](const Box& box) { return domain.stencils.needs(box); };
  Halo<Real, Space> state_halo(domain.space, domain.grid, medium.layout(), reach);
  Halo<Real, Space> site_halo(domain.space, domain.grid, medium.sites().layout, reach);
  const Patch<Real> q = state_halo.exchange(data);
  const Patch<Real> sites = site_halo.exchange(domain.sites.data());
  const Block<Real> out{data, medium.layout()};
  const Array<Stencil<Real>, 2> stencils{{domain.stencils[0], domain.stencils[1]}};
  const Slots slots = medium.slots();

  for_each_node(
      domain.space, "undular::w", domain.grid.owned(), KOKKOS_LAMBDA(int i, int j) {
        const Real depth = sites.at(i, j)[0];
        if (depth <= land_depth<Real>) return;
        const Real h = depth + out(Slots::zeta, i, j);
        Real w = 0;
        UNDULAR_UNROLL
        for (int axis = 0; axis < 2; ++axis) {
          const int a = axis == 0 ? int{Slots::u} : slots.v;
          const int n = axis == 0 ? i : j;
          const Range read = stencils[axis].needs({n, n + 1});
          for (int side = 1; side >= -1; side -= 2) {
            for (int m = side; read.contains(n + m); m += side) {
              const int k = axis == 0 ? i + m : i;
              const int l = axis == 0 ? j : j + m;
              if (sites.at(k, l)[0] <= land_depth<Real>) break;
              w -= *stencils[axis].entries(n, m) *
                   (h * (q.at(k, l)[a] - out(a, i, j)) +
                    Real(1.5) * out(a, i, j) * (sites.at(k, l)[0] - depth));
            }
          }
        }
        out(slots.w, i, j) = w;
      });
  domain.space.fence();
}

template <class Real, class Space>
void fill_values(const State<Real, Space>& state, const Initial& initial) {
  const Medium<Real, Space>& medium = state.medium();
  const Grid& grid = state.grid();
  const auto host = Kokkos::create_mirror_view(state.storage());
  const auto host_sites = download(medium.domain.sites);
  const Block<Real> q{host.data(), medium.layout()};
  const Block<const Real> sites{host_sites.data(), medium.sites().layout};
  const Box owned = grid.owned();
  const auto fill = [&](int slot, const FieldInput& input, const char* name,
                        const auto& to_stored) {
    const auto value = input.on(grid, name);
    for (int j = owned.y.begin; j < owned.y.end && slot != Slots::none; ++j) {
      for (int i = owned.x.begin; i < owned.x.end; ++i) {
        const double depth = sites(0, i, j);
        if (depth > land_depth<Real>)
          q(slot, i, j) = static_cast<Real>(to_stored(value(i, j), depth, i, j));
      }
    }
  };
  const auto as_given = [](double value, auto...) { return value; };
  fill(Slots::zeta, initial.h.value_or(initial.surface.value_or(medium.still_level)),
       initial.h ? "The initial h" : "The initial surface",
       [&](double value, double depth, int i, int j) {
         const double zeta = value - (initial.h ? depth : medium.still_level);
         if (!(SgnSet<double, 1, false>::water_left<double>({{zeta, 0}}, depth) > 0)) {
           throw InputError(text("The initial depth h is ", depth + zeta, " at ",
                                 place_of_node(grid, i, j), ", where the bed is at ",
                                 medium.still_level - depth,
                                 ". Raise the surface there, or mark the node as land; or use the "
                                 "coastal model, whose shores flood."));
         }
         return zeta;
       });
  fill(Slots::u, initial.u, "The initial u", as_given);
  fill(medium.slots().v, initial.v, "The initial v", as_given);
  if (initial.w) fill(medium.slots().w, *initial.w, "The initial w", as_given);
  if (initial.eta) {
    fill(
        medium.slots().xi, *initial.eta, "The initial eta",
        [&](double eta, double depth, int i, int j) { return depth + q(Slots::zeta, i, j) - eta; });
  }
  Kokkos::deep_copy(state.storage(), host);
}

template <class Real, class Space>
State<Real, Space> initial_state(std::shared_ptr<const Medium<Real, Space>> medium,
                                 const Initial& initial) {
  std::optional<State<Real, Space>> state;
  medium->domain.grid.ranks().together(
      [&] { fill_values(state.emplace(medium, initial.time), initial); });
  if (medium->is_dispersive && !initial.w) set_standard_w(*medium, state->storage().data());
  return std::move(*state);
}

}  // namespace undular::detail
