// The kernels of the node traversal, each for one node.
#pragma once

#include <undular/backend/forcing.hpp>

namespace undular::detail {

/// What the kernels of a stage read.
template <class Physics>
struct NodeInputs {
  using Real = typename Physics::Real;
  using Values = typename Physics::template Values<Real>;
  static constexpr int fields = Physics::fields;

  Physics physics;
  Stencil<Real> x, y;
  SiteFields<Real> site_fields;
  Patch<Real> sites, u0, k0;
  int stage;
  Real opening_weight;  ///< the first stage's state is u0 + opening_weight k0
  Patch<Real> state;    ///< that of later stages

  KOKKOS_FORCEINLINE_FUNCTION static Values gather(const Run<Real>& run) {
    Values q;
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) q[f] = run[f];
    return q;
  }

  KOKKOS_FORCEINLINE_FUNCTION static void scatter(const Block<Real>& to, const Values& q, int i,
                                                  int j) {
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) to(f, i, j) = q[f];
  }

  KOKKOS_FORCEINLINE_FUNCTION static void add(Values& sum, Real weight, const Values& term) {
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) sum[f] += weight * term[f];
  }

  KOKKOS_FORCEINLINE_FUNCTION Site<Real> site(int i, int j) const {
    return site_fields.site(sites.at(i, j));
  }

  KOKKOS_FORCEINLINE_FUNCTION Values values(int i, int j) const {
    if (stage > 0) return gather(state.at(i, j));
    Values q = gather(u0.at(i, j));
    add(q, opening_weight, gather(k0.at(i, j)));
    return q;
  }
};

/// Writes a stage's damping to its rates. It is a kernel of its own because its window of seven
/// nodes would make the stage's kernel spill registers, with or without damping.
template <class Physics>
struct NodeDamping {
  using Real = typename Physics::Real;
  using Values = typename Physics::template Values<Real>;

  NodeInputs<Physics> in;
  Real strength;
  Block<Real> rates;

  template <int AxisIndex>
  KOKKOS_FORCEINLINE_FUNCTION void add_axis(Values& sums, int i, int j) const {
    const Stencil<Real>& stencil = AxisIndex == 0 ? in.x : in.y;
    const int n = AxisIndex == 0 ? i : j;
    Array<Values, 2 * damping_reach + 1> near{};
    Array<Real, 2 * damping_reach + 1> speed{};
    UNDULAR_UNROLL
    for (int m = -damping_reach; m <= damping_reach; ++m) {
      if (!stencil.has_node(n + m)) continue;
      const int k = AxisIndex == 0 ? i + m : i;
      const int l = AxisIndex == 0 ? j : j + m;
      const Run<Real> fixed = in.sites.at(k, l);
      speed[damping_reach + m] = fixed[in.site_fields.speed];
      Values q = in.values(k, l);
      q[0] = in.physics.potential(q, in.site_fields.site(fixed));
      near[damping_reach + m] = q;
    }
    Physics::add_damping(
        sums, strength / *stencil.weights(n), [&](int m) { return near[damping_reach + m]; },
        [&](int m) { return speed[damping_reach + m]; });
  }

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int i, int j) const {
    const Site<Real> site = in.site(i, j);
    if (site.depth <= land_depth<Real>) return;
    Values sums{};
    add_axis<0>(sums, i, j);
    if constexpr (Physics::dimensions == 2) add_axis<1>(sums, i, j);
    in.scatter(rates, in.physics.damping_rate(in.physics.node(in.values(i, j), site), sums), i, j);
  }
};

/// One stage: the right-hand side, the sources and the next stage's state; in the last stage, the
/// error instead. A neighbour's derived values are worked out again rather than stored, since on a
/// GPU arithmetic is cheaper than memory.
template <class Physics, class Source>
struct NodeKernel {
  using Real = typename Physics::Real;
  using Values = typename Physics::template Values<Real>;
  using Node = typename Physics::template Node<Real>;
  using Sums = typename Physics::template Sums<Real>;

  NodeInputs<Physics> in;
  Source source;
  Axis x_axis, y_axis;
  double time;
  bool damped;  ///< whether `rates` already holds the damping
  Block<Real> rates{}, next{};

  // The terms of the next increment, or of the error. The earlier rates are laid out as the state.
  Real k0_weight = 0;
  Real own_weight = 0;
  Combination<Real> earlier{};

  Real work_weight = 0;
  Block<Real> work{};
  Real absolute = 0, relative = 0;  ///< 0 if no error is wanted

  template <int AxisIndex>
  KOKKOS_FORCEINLINE_FUNCTION void add_pairs(Sums& sums, const Node& own, int i, int j) const {
    for_each_wet_pair(AxisIndex == 0 ? in.x : in.y, AxisIndex, in.sites, i, j,
                      [&](Real entry, int k, int l, const Run<Real>& fixed) {
                        Physics::template add_pair<AxisIndex>(
                            sums, entry, own,
                            in.physics.node(in.values(k, l), in.site_fields.site(fixed)));
                      });
  }

  KOKKOS_FORCEINLINE_FUNCTION Values rate(const Values& q, const Site<Real>& site, int i,
                                          int j) const {
    const Node own = in.physics.node(q, site);
    Sums sums{};
    add_pairs<0>(sums, own, i, j);
    if constexpr (Physics::dimensions == 2) add_pairs<1>(sums, own, i, j);
    Values k = Physics::rate(own, site, sums);
    if (damped) in.add(k, 1, in.gather({&rates(0, i, j), rates.layout.pitch, 1}));
    i = wrap(i, in.x.nodes);
    j = wrap(j, in.y.nodes);
    const Place place{x_axis.coordinate(i), y_axis.coordinate(j), time, i, j, in.stage};
    auto force = [&](const auto& one) {
      in.add(k, 1, Physics::forcing(one, place, q, site.depth));
    };
    for_each_source(source, force);
    return k;
  }

  KOKKOS_FORCEINLINE_FUNCTION Values combination(const Values& k, int i, int j) const {
    const Layout& layout = in.state.centre.layout;
    Values sum{};
    in.add(sum, own_weight, k);
    in.add(sum, k0_weight, in.gather(in.k0.at(i, j)));
    for (int m = 0; m < earlier.terms; ++m) {
      in.add(sum, earlier.weight[m],
             in.gather({earlier.term[m] + layout.offset(0, i, j), layout.pitch, 1}));
    }
    return sum;
  }

  /// Any stage but the last.
  KOKKOS_FORCEINLINE_FUNCTION void operator()(int i, int j) const {
    const Site<Real> site = in.site(i, j);
    if (site.depth <= land_depth<Real>) return;
    const Values q = in.values(i, j);
    const Values k = rate(q, site, i, j);
    in.scatter(rates, k, i, j);
    Values following = combination(k, i, j);
    in.add(following, 1, in.gather(in.u0.at(i, j)));
    in.scatter(next, following, i, j);
    if (work.data != nullptr && work.layout.box.contains(i, j)) {
      work(0, i, j) =
          (in.stage > 0 ? work(0, i, j) : 0) + work_weight * dot(in.physics.gradient(q, site), k);
    }
  }

  /// The last stage.
  KOKKOS_FORCEINLINE_FUNCTION void operator()(int i, int j, double& error) const {
    const Site<Real> site = in.site(i, j);
    const bool wet = site.depth > land_depth<Real>;
    const Values q = wet ? in.values(i, j) : Values{};
    const Values k = wet ? rate(q, site, i, j) : Values{};
    in.scatter(rates, k, i, j);
    if (next.data != nullptr) in.scatter(next, q, i, j);
    if (!wet) return;
    error += fault<Physics>(q, k, site.depth);
    if (absolute > 0) {
      error += Physics::error(combination(k, i, j), in.gather(in.u0.at(i, j)), q, site.depth,
                              absolute, relative);
    }
  }
};

/// The sums for relaxation, once a step is taken.
template <class Physics>
struct NodeEnergy {
  using Real = typename Physics::Real;

  NodeInputs<Physics> in;
  Patch<Real> u1;
  Real first_weight;
  Block<Real> work;  ///< null without sources

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int i, int j, StepSums::Type& sums) const {
    const Site<Real> site = in.site(i, j);
    if (site.depth <= land_depth<Real>) return;
    const double weight = double{*in.x.weights(i)} * *in.y.weights(j);
    const auto q0 = in.gather(in.u0.at(i, j));
    const auto terms = energy_terms(in.physics, q0, in.gather(u1.at(i, j)), site);
    for (int n = 0; n < 4; ++n) sums[StepSums::start + n] += weight * terms[n];
    if (work.data == nullptr) return;
    const Real power = dot(in.physics.gradient(q0, site), in.gather(in.k0.at(i, j)));
    sums[StepSums::work] += weight * (work(0, i, j) + first_weight * power);
  }
};

}  // namespace undular::detail
