#pragma once

#include <undular/backend/forcing.hpp>

namespace undular::detail {

/// One stage at one node: the right-hand side, the sources and the next stage's state.
/// A neighbour's derived values are worked out again rather than stored, since on a GPU arithmetic
/// is cheaper than memory. The last stage also sums the error.
template <class Physics, class Source>
struct NodeKernel {
  using Real = typename Physics::Real;
  using Values = typename Physics::template Values<Real>;
  using Node = typename Physics::template Node<Real>;
  using Sums = typename Physics::template Sums<Real>;
  static constexpr int fields = Physics::fields;

  Physics physics;
  Source source;
  Axis x_axis, y_axis;
  Stencil<Real> x, y;
  SiteFields<Real> site_fields;
  Real damping;
  Patch<Real> sites, u0, k0;

  int stage = 0;
  double time = 0;
  Real opening_weight = 0;  ///< the first stage's state is u0 + opening_weight k0
  Patch<Real> state{};      ///< that of later stages

  /// The next state, or in the last stage the error, is these terms' sum; `earlier` is in `state`'s
  /// layout.
  Real k0_weight = 0;
  Real own_weight = 0;
  Combination<Real> earlier{};
  Block<Real> rates{}, next{};

  Real work_weight = 0;
  Block<Real> work{};
  Real absolute = 0, relative = 0;  ///< 0 if no error is wanted

  KOKKOS_FORCEINLINE_FUNCTION static Values gather(const Run<Real>& run) {
    Values q;
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) q[f] = run[f];
    return q;
  }

  KOKKOS_FORCEINLINE_FUNCTION Values values(int i, int j) const {
    if (stage > 0) return gather(state.at(i, j));
    Values q = gather(u0.at(i, j));
    const Run<Real> k = k0.at(i, j);
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) q[f] += opening_weight * k[f];
    return q;
  }

  template <int AxisIndex>
  KOKKOS_FORCEINLINE_FUNCTION void add_pairs(Sums& sums, const Node& own, int i, int j) const {
    const Stencil<Real>& stencil = AxisIndex == 0 ? x : y;
    const int n = AxisIndex == 0 ? i : j;
    const Range read = stencil.needs({n, n + 1});
    for (int side = 1; side >= -1; side -= 2) {
      for (int m = side; read.contains(n + m); m += side) {
        const int k = AxisIndex == 0 ? i + m : i;
        const int l = AxisIndex == 0 ? j : j + m;
        const Site<Real> site = site_fields.site(sites.at(k, l));
        if (site.depth <= land_depth<Real>) break;
        Physics::template add_pair<AxisIndex>(sums, *stencil.entries(n, m), own,
                                              physics.node(values(k, l), site));
      }
    }
  }

  template <int AxisIndex>
  KOKKOS_FORCEINLINE_FUNCTION void add_damping(Values& sums, int i, int j) const {
    const Stencil<Real>& stencil = AxisIndex == 0 ? x : y;
    const int n = AxisIndex == 0 ? i : j;
    Array<Values, 2 * damping_reach + 1> near{};
    Array<Real, 2 * damping_reach + 1> speed{};
    UNDULAR_UNROLL
    for (int m = -damping_reach; m <= damping_reach; ++m) {
      if (!stencil.has_node(n + m)) continue;
      const int k = AxisIndex == 0 ? i + m : i;
      const int l = AxisIndex == 0 ? j : j + m;
      const Run<Real> fixed = sites.at(k, l);
      speed[damping_reach + m] = fixed[site_fields.speed];
      Values q = values(k, l);
      q[0] = physics.potential(q, site_fields.site(fixed));
      near[damping_reach + m] = q;
    }
    Physics::add_damping(
        sums, damping / 64 / *stencil.weights(n), [&](int m) { return near[damping_reach + m]; },
        [&](int m) { return speed[damping_reach + m]; });
  }

  KOKKOS_FORCEINLINE_FUNCTION static void add(Values& sum, const Values& term) {
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) sum[f] += term[f];
  }

  KOKKOS_FORCEINLINE_FUNCTION Values rate(const Values& q, const Site<Real>& site, int i,
                                          int j) const {
    const Node own = physics.node(q, site);
    Sums sums{};
    add_pairs<0>(sums, own, i, j);
    if constexpr (Physics::dimensions == 2) add_pairs<1>(sums, own, i, j);
    Values k = Physics::rate(own, site, sums);
    if (damping > 0) {
      Values smoothing{};
      add_damping<0>(smoothing, i, j);
      if constexpr (Physics::dimensions == 2) add_damping<1>(smoothing, i, j);
      add(k, physics.damping_rate(own, smoothing));
    }
    i = wrap(i, x.nodes);
    j = wrap(j, y.nodes);
    const Place place{x_axis.coordinate(i), y_axis.coordinate(j), time, i, j, stage};
    auto force = [&](const auto& one) { add(k, Physics::forcing(one, place, q, site.depth)); };
    for_each_source(source, force);
    return k;
  }

  KOKKOS_FORCEINLINE_FUNCTION Values combination(const Values& k, int i, int j) const {
    const Run<Real> first = k0.at(i, j);
    Values sum;
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) {
      sum[f] =
          own_weight * k[f] + k0_weight * first[f] + earlier(state.centre.layout.offset(f, i, j));
    }
    return sum;
  }

  KOKKOS_FORCEINLINE_FUNCTION static void scatter(const Block<Real>& to, const Values& q, int i,
                                                  int j) {
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) to(f, i, j) = q[f];
  }

  /// Any stage but the last.
  KOKKOS_FORCEINLINE_FUNCTION void operator()(int i, int j) const {
    const Site<Real> site = site_fields.site(sites.at(i, j));
    if (site.depth <= land_depth<Real>) return;
    const Values q = values(i, j);
    const Values k = rate(q, site, i, j);
    scatter(rates, k, i, j);
    Values following = combination(k, i, j);
    add(following, gather(u0.at(i, j)));
    scatter(next, following, i, j);
    if (work.data != nullptr && work.layout.box.contains(i, j)) {
      work(0, i, j) =
          (stage > 0 ? work(0, i, j) : 0) + work_weight * dot(physics.gradient(q, site), k);
    }
  }

  /// The last stage.
  KOKKOS_FORCEINLINE_FUNCTION void operator()(int i, int j, double& error) const {
    const Site<Real> site = site_fields.site(sites.at(i, j));
    const bool wet = site.depth > land_depth<Real>;
    const Values q = wet ? values(i, j) : Values{};
    const Values k = wet ? rate(q, site, i, j) : Values{};
    scatter(rates, k, i, j);
    if (next.data != nullptr) scatter(next, q, i, j);
    if (!wet) return;
    error += fault<Physics>(q, k, site.depth);
    if (absolute > 0) {
      error += Physics::error(combination(k, i, j), gather(u0.at(i, j)), q, site.depth, absolute,
                              relative);
    }
  }
};

/// The sums for relaxation, once a step is taken.
template <class Physics, class Source>
struct NodeEnergy {
  using Kernel = NodeKernel<Physics, Source>;
  using Real = typename Physics::Real;

  Physics physics;
  Stencil<Real> x, y;
  SiteFields<Real> site_fields;
  Patch<Real> sites, u0, k0, u1;
  Real first_weight;  ///< 0 without sources
  Block<Real> work;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int i, int j, StepSums::Type& sums) const {
    const Site<Real> site = site_fields.site(sites.at(i, j));
    if (site.depth <= land_depth<Real>) return;
    const double weight = double{*x.weights(i)} * *y.weights(j);
    const auto q0 = Kernel::gather(u0.at(i, j));
    const auto terms = energy_terms(physics, q0, Kernel::gather(u1.at(i, j)), site);
    for (int n = 0; n < 4; ++n) sums[StepSums::start + n] += weight * terms[n];
    if (work.data == nullptr) return;
    const Real power = dot(physics.gradient(q0, site), Kernel::gather(k0.at(i, j)));
    sums[StepSums::work] += weight * (work(0, i, j) + first_weight * power);
  }
};

}  // namespace undular::detail
