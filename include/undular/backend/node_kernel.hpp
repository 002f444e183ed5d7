// The kernels of the node traversal, each for one node.
#pragma once

#include <cfloat>
#include <undular/backend/forcing.hpp>
#include <undular/backend/node_view.hpp>
#include <undular/time/combination.hpp>

namespace undular::detail {

/// One pass over the faces that start at a node.
template <class Set, int Pass>
struct NodeFaces {
  using Real = typename Set::Real;

  NodeInputs<Set> in;
  Box along_x, along_y;  ///< the faces that are wanted
  Real* faces;

  template <int AxisIndex>
  KOKKOS_FORCEINLINE_FUNCTION void write(int i, int j) const {
    constexpr FacePass pass = Set::face_pass(Pass);
    const auto values = in.set.face(Constant<Pass>{}, NodeLine<Set, AxisIndex, false>{in, i, j});
    Real* to = faces + in.face_offset(AxisIndex, i, j);
    UNDULAR_UNROLL
    for (int f = 0; f < pass.count; ++f)
      to[Index{pass.first + f} * in.state.centre.layout.pitch] = values[f];
  }

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int i, int j) const {
    if (along_x.contains(i, j)) write<0>(i, j);
    if constexpr (Set::dimensions == 2) {
      if (along_y.contains(i, j)) write<1>(i, j);
    }
  }
};

/// In a lambda, clang and nvcc would look for `temper` even in a set that has none.
template <class One, class Set, class Values, class... Where>
KOKKOS_FORCEINLINE_FUNCTION void temper_by(const One& one, const Set& set, Values& k,
                                           const Where&... where) {
  if constexpr (Set::template is_tempered_by<One>(Set::own_part)) set.temper(k, one, where...);
}

/// A stage's rate, with its sources.
template <class Set, class Source>
struct NodeRate {
  using Real = typename Set::Real;
  using Values = Array<Real, Set::fields>;

  NodeInputs<Set> in;
  Source source;
  Axis x_axis, y_axis;
  Place when;

  KOKKOS_FORCEINLINE_FUNCTION bool sleeps(int i, int j) const {
    const auto asleep = [&](int k, int l) {
      return !in.x.has_node(k) || !in.y.has_node(l) ||
             in.set.unrest(in.values(k, l), in.site(k, l)) == 0;
    };
    if (!in.set.can_sleep() || !asleep(i, j)) return false;
    if (!Set::wakes) return true;
    bool all = true;
    for (int side = -1; side <= 1; side += 2)
      all = all && asleep(i + side, j) && (Set::dimensions == 1 || asleep(i, j + side));
    return all;
  }

  KOKKOS_FORCEINLINE_FUNCTION Values unforced_rate(int i, int j) const {
    if constexpr (Set::splits_rate) {
      // The open form's two parts would each derive all neighbours, so the general one serves
      // everywhere. The node is derived again, as it would not fit a GPU's registers meanwhile.
      const auto with_near = [&](const auto& use) {
        const int column = opaque(i), row = opaque(j);
        const auto own = in.node(column, row);
        return use(NodeNear<Set, false>{in, own, column, row});
      };
      const auto sums = with_near([&](const auto& near) { return in.set.pair_sums(near); });
      return with_near([&](const auto& near) { return in.set.rate(near, sums); });
    } else {
      const auto own = in.node(i, j);
      const NodeNear<Set, true> open{in, own, i, j};
      const bool rough = in.x.touches_closure({i, i + 1}) || in.y.touches_closure({j, j + 1}) ||
                         (in.set.can_be_rough() && in.set.roughness(open) > 0);
      return rough ? in.set.rate(NodeNear<Set, false>{in, own, i, j}) : in.set.rate(open);
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION Values rate(int i, int j) const {
    Values k = sleeps(i, j) ? Values{} : unforced_rate(i, j);
    if constexpr (!std::is_same_v<Source, NoSource>) {
      const auto site = in.site(i, j);
      if (!Set::takes_sources(site[0])) return k;
      const auto own = in.node(i, j);
      i = wrap(i, in.x.nodes);
      j = wrap(j, in.y.nodes);
      const Place place{x_axis.coordinate(i), y_axis.coordinate(j), when.t,     i, j,
                        when.stage,           Set::own_part,        when.length};
      auto force = [&]<class One>(const One& one) {
        if constexpr (Set::template is_forced_by<One>(Set::own_part))
          in.add(k, 1, in.set.forcing(one, place, own, site));
      };
      auto temper = [&](const auto& one) { temper_by(one, in.set, k, place, own, site); };
      for_each_source(source, force);
      for_each_source(source, temper);
    }
    return k;
  }
};

/// A Runge-Kutta stage: the rate and the next stage's state; in the last stage, the error instead.
template <class Set, class Source>
struct NodeKernel : NodeRate<Set, Source> {
  using Real = typename Set::Real;
  using Values = Array<Real, Set::fields>;
  using NodeRate<Set, Source>::in, NodeRate<Set, Source>::rate;

  Block<Real> rates{}, next{};

  // The terms of the next increment, or of the error. The earlier rates are laid out as the state.
  Real k0_weight = 0;
  Real own_weight = 0;
  Combination<Real> earlier{};

  Real work_weight = 0;
  Block<Real> work{};
  Real absolute = 0, relative = 0;  ///< 0 if no error is wanted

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
    const Values k = rate(i, j);
    in.scatter(rates, k, i, j);
    Values following = combination(k, i, j);
    in.add(following, 1, in.gather(in.u0.at(i, j)));
    in.scatter(next, following, i, j);
    if constexpr (Set::relaxes) {
      if (work.data == nullptr || !work.layout.box.contains(i, j)) return;
      work(0, i, j) = (in.stage > 0 ? work(0, i, j) : 0) +
                      work_weight * dot(in.set.gradient(in.values(i, j), in.site(i, j)), k);
    }
  }

  /// The last stage.
  KOKKOS_FORCEINLINE_FUNCTION void operator()(int i, int j, double& error) const {
    const Values k = rate(i, j);
    const Values q = in.values(i, j);
    in.scatter(rates, k, i, j);
    if (next.data != nullptr) in.scatter(next, q, i, j);
    error += in.set.fault(q, k, in.site(i, j));
    if (absolute > 0) {
      error += in.set.error(combination(k, i, j), in.gather(in.u0.at(i, j)), q, in.site(i, j),
                            absolute, relative);
    }
  }
};

/// A stage of the split method, which adds one part of the rate to `base`.
template <class Set, class Source>
struct NodeSplitKernel : NodeRate<Set, Source> {
  using Real = typename Set::Real;
  using NodeRate<Set, Source>::in;

  Patch<Real> base;
  Block<Real> next;
  Block<Real> middle{};  ///< null unless this stage passes the step's middle

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int i, int j) const {
    const auto k = this->rate(i, j);
    const auto weight = static_cast<Real>(this->when.length);
    auto q = in.gather(base.at(i, j));
    if (middle.data != nullptr && middle.layout.box.contains(i, j)) {
      UNDULAR_UNROLL
      for (int f = 0; f < Set::observed_fields; ++f) middle(f, i, j) = q[f] + weight / 2 * k[f];
    }
    in.add(q, weight, k);
    in.scatter(next, q, i, j);
  }
};

/// The sum of fault() over a state.
template <class Set>
struct NodeFault {
  NodeInputs<Set> in;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int i, int j, double& sum) const {
    const auto q = in.values(i, j);
    sum += in.set.fault(q, q, in.site(i, j));
  }
};

template <class Set>
struct NodeFrequency {
  NodeInputs<Set> in;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int i, int j, double& most) const {
    const auto own = in.node(i, j);
    const double here = in.set.frequency(NodeNear<Set, false>{in, own, i, j});
    most = larger(most, smaller(here, DBL_MAX));
  }
};

/// The sums for relaxation, once a step is taken.
template <class Set>
struct NodeEnergy {
  using Real = typename Set::Real;

  NodeInputs<Set> in;
  Patch<Real> u1;
  Real first_weight;
  Block<Real> work;  ///< null without sources

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int i, int j, StepSums::Type& sums) const {
    const auto site = in.site(i, j);
    const double weight = double{*in.x.weights(i)} * *in.y.weights(j);
    const auto q0 = in.gather(in.u0.at(i, j));
    const auto terms = energy_terms(in.set, q0, in.gather(u1.at(i, j)), site);
    for (int n = 0; n < 4; ++n) sums[StepSums::start + n] += weight * terms[n];
    if (work.data == nullptr) return;
    const Real power = dot(in.set.gradient(q0, site), in.gather(in.k0.at(i, j)));
    sums[StepSums::work] += weight * (work(0, i, j) + first_weight * power);
  }
};

}  // namespace undular::detail
