// The vector loops that find a step's sums and extremes. Each works along a span of one row of a
// strip, and counts just the `wanted` positions.
#pragma once

#include <undular/backend/strip_rows.hpp>
#include <undular/backend/traversal.hpp>

namespace undular::detail {

template <class Set>
struct StripSums {
  using Real = typename Set::Real;
  using V = Pack<Real>;
  using Row = StripRow<Set>;
  using Rows = StripRows<Set>;
  static constexpr int step = lanes<Real>;

  template <class Terms>
  [[gnu::flatten, gnu::noinline]] static double frequency(const Terms& set, const Row& row,
                                                          Range span, Range wanted) {
    V most{};
    for (Index p = span.begin; p < span.end; p += step) {
      const V here =
          at_most(set.frequency(StripNear<Set, false>{row, p}), std::numeric_limits<Real>::max());
      most = larger(most, row.frame->only_within(wanted, p, here));
    }
    const auto lane = lanes_of<Real>(most);
    return *std::max_element(lane.data(), lane.data() + step);
  }

  /// The sum of squared errors of a step from u0 to the row's nodes, whose rates are k1. It is not
  /// finite if the step may not end there.
  [[gnu::flatten, gnu::noinline]] static double error(const Set& set, const Row& row,
                                                      const Real* u0, const Real* k1,
                                                      const Combination<Real>& estimate,
                                                      const Tolerance& tolerance, Range span,
                                                      Range wanted) {
    const auto absolute = static_cast<Real>(tolerance.absolute);
    const auto relative = static_cast<Real>(tolerance.relative);
    LaneSum<Real> sum;
    for (Index p = span.begin; p < span.end; p += step) {
      const auto q = Rows::load_values(row.nodes[Row::centre] + p);
      V term = set.fault(q, Rows::load_values(k1 + p), row.site(p));
      if (estimate.terms > 0) {
        typename Rows::Values e{};
        Rows::add_terms(e, estimate, p);
        term += set.error(e, Rows::load_values(u0 + p), q, row.site(p), absolute, relative);
      }
      sum.add(row.frame->only_within(wanted, p, term));
    }
    return sum.total();
  }

  /// Ends a split step, with base + weight k in the place of k. Gives the sum of fault().
  [[gnu::flatten, gnu::noinline]] static double finish(const Set& set, const Row& row,
                                                       const Real* base, Real weight,
                                                       Real* __restrict k, Range span,
                                                       Range wanted) {
    V sum{};
    for (Index p = span.begin; p < span.end; p += step) {
      auto q = Rows::load_values(base + p);
      UNDULAR_UNROLL
      for (int f = 0; f < Set::fields; ++f) q[f] += weight * load(k + p + f * plane<Set>);
      Rows::store_values(k + p, q);
      sum += row.frame->only_within(wanted, p, set.fault(q, q, row.site(p)));
    }
    return sum_lanes<Real>(sum);
  }

  /// Σ M ∂E/∂q · k.
  [[gnu::flatten]] static double power(const Set& set, const Row& row, const Real* q, const Real* k,
                                       Range span, Range wanted) {
    V sum{};
    for (Index p = span.begin; p < span.end; p += step) {
      const auto gradient = set.gradient(Rows::load_values(q + p), row.site(p));
      sum += weighted(row, wanted, p, dot(gradient, Rows::load_values(k + p)));
    }
    return sum_lanes<Real>(sum);
  }

  [[gnu::flatten]] static void add_energy(const Set& set, const Row& row, const Real* q0,
                                          const Real* q1, Range span, Range wanted,
                                          StepSums::Type& totals) {
    Array<V, 4> sums{};
    for (Index p = span.begin; p < span.end; p += step) {
      const auto terms =
          energy_terms(set, Rows::load_values(q0 + p), Rows::load_values(q1 + p), row.site(p));
      UNDULAR_UNROLL
      for (int n = 0; n < 4; ++n) sums[n] += weighted(row, wanted, p, terms[n]);
    }
    const double weight = *row.frame->stencils[1].weights(row.j);
    for (int n = 0; n < 4; ++n) totals[StepSums::start + n] += weight * sum_lanes<Real>(sums[n]);
  }

 private:
  static V weighted(const Row& row, Range wanted, Index p, V value) {
    return row.frame->only_within(
        wanted, p, value * load(row.frame->stencils[0].weights(row.frame->column(p))));
  }
};

}  // namespace undular::detail
