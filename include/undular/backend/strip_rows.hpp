// The vector loops of a stage. Each works along some positions of one row of a strip. They are many
// and short, since a long one would spill registers, and could not overlap its own turns.
//
// A node's result must not depend on which nodes share its vector, since that changes with the
// number of ranks. So where a vector holds both open and rough nodes, both kernels run, and the
// general one overwrites just its own lanes. Likewise that one runs apart for lanes beside a wall.
#pragma once

#include <undular/backend/line_mask.hpp>
#include <undular/backend/strip_view.hpp>
#include <undular/time/combination.hpp>

namespace undular::detail {

/// Rows of main memory that will be read soon. A loop asks for one line of each as it passes a
/// line.
template <class Real>
struct Prefetch {
  static constexpr int capacity = std::max(4, line<Real> / lanes<Real>);
  Array<const Real*, capacity> rows;

  void operator()(Index p) const {
    constexpr int each = capacity * lanes<Real> / line<Real>;
    const Real* const* turn = rows.data() + (p & (line<Real> - 1)) / lanes<Real> * each;
    UNDULAR_UNROLL
    for (int n = 0; n < each; ++n) ask_for(turn[n] + p);
  }
};

template <class Set>
struct StripRows {
  using Real = typename Set::Real;
  using V = Pack<Real>;
  using Values = Array<V, Set::fields>;
  using Row = StripRow<Set>;
  static constexpr int fields = Set::fields;
  static constexpr int pitch = plane<Set>;
  static constexpr int step = lanes<Real>;

  static constexpr int open_loops = Set::splits_rate ? 2 : 1;
  using Prefetches = Array<Prefetch<Real>, open_loops>;

  /// How many of them a part of the rate takes.
  template <class Terms>
  static constexpr int loops_of = Terms::splits_open_rate ? open_loops : 1;

  /// For lines that sleep or lie in the halo, and so have no kernel to do it.
  static void prefetch(const Prefetches& prefetches, int loops, Range span) {
    for (Index p = span.begin; p < span.end; p = opaque(p + step)) {
      for (int n = 0; n < loops; ++n) prefetches[n](p);
    }
  }

  static Values load_values(const Real* from) {
    Values values;
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) values[f] = load(from + f * pitch);
    return values;
  }

  static void store_values(Real* to, const Values& values) {
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) store(to + f * pitch, values[f]);
  }

  static void add_terms(Values& sum, const Combination<Real>& terms, Index p) {
    for (int m = 0; m < terms.terms; ++m) {
      const Real* term = terms.term[m] + p;
      UNDULAR_UNROLL
      for (int f = 0; f < fields; ++f) sum[f] += terms.weight[m] * load(term + f * pitch);
    }
  }

  /// Nodes from u0 + weight k + earlier.
  [[gnu::flatten, gnu::noinline]] static void advance(const Set& set, const Row& row,
                                                      const Real* u0, Real weight, const Real* k,
                                                      const Combination<Real>& earlier,
                                                      Real* __restrict nodes, Range span) {
    constexpr int always = Set::node_values - Set::face_inputs;
    for (Index p = span.begin; p < span.end; p = opaque(p + step)) {
      Values q = load_values(k + p);
      UNDULAR_UNROLL
      for (int f = 0; f < fields; ++f) q[f] *= weight;
      add_terms(q, earlier, p);
      UNDULAR_UNROLL
      for (int f = 0; f < fields; ++f) q[f] += load(u0 + p + f * pitch);
      store_values(nodes + p, q);  // which frees their registers
      const auto node = set.node(q, row.site(p));
      UNDULAR_UNROLL
      for (int f = fields; f < always; ++f) store(nodes + p + f * pitch, node[f]);
      if (Set::face_inputs == 0 || !set.has_faces()) continue;
      UNDULAR_UNROLL
      for (int f = always; f < Set::node_values; ++f) store(nodes + p + f * pitch, node[f]);
    }
  }

  /// Nodes from base + weight k, with just the values that `next` reads.
  template <class Terms>
  [[gnu::flatten, gnu::noinline]] static void add_part(const Terms& next, const Row& row,
                                                       const Real* base, Real weight, const Real* k,
                                                       Real* __restrict nodes, Range span) {
    for (Index p = span.begin; p < span.end; p = opaque(p + step)) {
      Values q;
      UNDULAR_UNROLL
      for (int f = 0; f < fields; ++f)
        q[f] = load(base + p + f * pitch) + weight * load(k + p + f * pitch);
      store_values(nodes + p, q);
      store_derived(next, row, q, nodes, p);
    }
  }

  /// The same from unknowns that are in their place already.
  template <class Terms>
  [[gnu::flatten, gnu::noinline]] static void complete(const Terms& next, const Row& row,
                                                       Real* __restrict nodes, Range span) {
    for (Index p = span.begin; p < span.end; p = opaque(p + step))
      store_derived(next, row, load_values(nodes + p), nodes, p);
  }

  /// The observed unknowns of base + weight k.
  static void add_observed(const Real* base, Real weight, const Real* k, Real* __restrict to,
                           Range span) {
    for (Index p = span.begin; p < span.end; p += step) {
      UNDULAR_UNROLL
      for (int f = 0; f < Set::observed_fields; ++f)
        store(to + p + f * pitch, load(base + p + f * pitch) + weight * load(k + p + f * pitch));
    }
  }

  /// 1 where any of the values is not zero.
  static V is_nonzero(const Values& values) {
    return total_magnitude(values) != Real(0) ? broadcast(Real(1)) : V{};
  }

  /// The lines that have a node which is not asleep, or has a rate, among some positions.
  [[gnu::flatten]] static LineMask awake(const Set& set, const Row& row, const Real* u0,
                                         const Real* k0, Range span, Range wanted) {
    LineMask lines = 0;
    for (Index p = span.begin; p < span.end; p += step) {
      const auto any = [&](V value) {
        return any_positive(row.frame->only_within(wanted, p, value));
      };
      if ((lines & line_of<Real>(p)) != 0) continue;
      if (any(set.unrest(load_values(u0 + p), row.site(p))) || any(is_nonzero(load_values(k0 + p))))
        lines |= line_of<Real>(p);
    }
    return lines;
  }

  /// Whether the node at one position is not asleep.
  static bool is_awake(const Set& set, const Row& row, const Real* nodes, int position) {
    const int p = position / step * step;
    return lanes_of<Real>(set.unrest(load_values(nodes + p), row.site(p)))[position - p] != 0;
  }

  /// The lines that have a rate among some positions.
  static LineMask moving(const StripFrame<Set>& frame, const Real* rates, Range span,
                         Range wanted) {
    LineMask lines = 0;
    for (Index p = span.begin; p < span.end; p += step) {
      if (any_positive(frame.only_within(wanted, p, is_nonzero(load_values(rates + p)))))
        lines |= line_of<Real>(p);
    }
    return lines;
  }

  /// A lane is open water, or rough, or in the closure of a wall at an end of x. A row in the
  /// closure along y is rough too. But in a set that marks faces, a lane of either closure that has
  /// no mark within reach is of a calm kind.
  enum Kind : int { open_water, rough, walled, calm_row, calm_walled, kinds };
  using Kinds = Array<LineMask, kinds>;

  /// Notes each lane's kind, and which lines have lanes of each kind. Only the `doubtful` lines can
  /// have a roughness.
  [[gnu::flatten]] static void classify(const Set& set, const Row& row, Real* __restrict kind_of,
                                        Range span, Range wanted, LineMask doubtful, Kinds& lines) {
    const StripFrame<Set>& frame = *row.frame;
    const Real row_in_closure = *frame.stencils[1].row(Stencil<Real>::in_closure, row.j);
    with_radius(row, [&]<class Radius>(Radius radius) {
      for (Index p = span.begin; p < span.end; p += step) {
        const bool in_doubt = (doubtful & line_of<Real>(p)) != 0;
        V kind = larger(
            broadcast(row_in_closure * int{rough}),
            Real{walled} * load(frame.stencils[0].row(Stencil<Real>::in_closure, frame.column(p))));
        if (Set::marks_faces && any_positive(kind)) {
          V measure{};
          if constexpr (Set::marks_faces)
            measure = in_doubt ? set.roughness(StripNear<Set, false>{row, p}) : V{};
          const V calm = kind > Real(0) ? kind + Real{calm_row - rough} : V{};
          kind = measure > Real(0) ? at_least(kind, Real{rough}) : calm;
        } else if (in_doubt && row_in_closure == 0) {
          const V measure = set.roughness(StripNear<Set, true, Radius>{row, p, radius});
          kind = larger(kind, measure > Real(0) ? broadcast(Real{rough}) : V{});
        }
        store(kind_of + p, kind);
        if (!any_positive(kind)) {
          lines[open_water] |= line_of<Real>(p);
          continue;
        }
        const V counts = frame.only_within(wanted, p, broadcast(Real(1)));
        UNDULAR_UNROLL
        for (int n = 0; n < kinds; ++n)
          lines[n] |=
              any_positive(kind == static_cast<Real>(n) ? counts : V{}) ? line_of<Real>(p) : 0;
      }
    });
  }

  /// Calls visit(radius), with a constant if the set has kernels of their own for it.
  template <class Visit>
  static void with_radius(const Row& row, const Visit& visit) {
    const int radius = row.frame->stencils[0].radius;
    if constexpr (Set::unrolled_radius > 0) {
      if (radius == Unrolled()) return visit(Unrolled());
    }
    visit(radius);
  }

  /// Where every lane has the interior stencil and the set's open form.
  template <class Terms>
  static void open_rates(const Terms& set, const Row& row, const Prefetches& prefetches,
                         Real* rates, Range span) {
    with_radius(row, [&](auto radius) {
      open_loop<0>(set, radius, row, prefetches[0], rates, span);
      if constexpr (loops_of<Terms> == 2)
        open_loop<1>(set, radius, row, prefetches[1], rates, span);
    });
  }

  /// For the lanes of one kind other than open water. Near a wall each lane has its own entries.
  template <bool Calm, class Terms>
  [[gnu::flatten, gnu::noinline]] static void general_rates(const Terms& set, const Row& row,
                                                            const Real* kind_of, Kind kind,
                                                            Real* __restrict rates, Range span) {
    using Radius = std::conditional_t<(Set::unrolled_radius > 0), Unrolled, int>;
    const Stencil<Real>&x = row.frame->stencils[0], &y = row.frame->stencils[1];
    const bool is_unrolled = x.radius == Set::unrolled_radius;
    const Array<bool, 2> is_inside{{is_unrolled && kind != (Calm ? calm_walled : walled),
                                    is_unrolled && !y.touches_closure({row.j, row.j + 1})}};
    for (Index p = span.begin; p < span.end; p += step) {
      const V mine = load(kind_of + p) == static_cast<Real>(kind) ? broadcast(Real(1)) : V{};
      if (!any_positive(mine)) continue;
      Values k = set.rate(StripNear<Set, false, Radius, Calm>{row, p, {}, is_inside});
      UNDULAR_UNROLL
      for (int f = 0; f < fields; ++f) k[f] = mine > Real(0) ? k[f] : load(rates + p + f * pitch);
      store_values(rates + p, k);
    }
  }

 private:
  using Unrolled = std::integral_constant<int, Set::unrolled_radius>;

  template <class Terms>
  static void store_derived(const Terms& next, const Row& row, const Values& q, Real* nodes,
                            Index p) {
    const auto node = next.node(q, row.site(p));
    UNDULAR_UNROLL
    for (int f = fields; f < Set::node_values; ++f) {
      if (Terms::reads(f)) store(nodes + p + f * pitch, node[f]);
    }
  }

  template <int Loop, class Terms, class Radius>
  [[gnu::flatten, gnu::noinline]] static void open_loop(const Terms& set, Radius radius,
                                                        const Row& row,
                                                        const Prefetch<Real>& prefetch,
                                                        Real* __restrict rates, Range span) {
    for (Index p = span.begin; p < span.end; p = opaque(p + step)) {
      const StripNear<Set, true, Radius> near{row, p, radius};
      if constexpr (loops_of<Terms> == 1) {
        store_values(rates + p, set.rate(near));
      } else if constexpr (Loop == 0) {
        store_values(rates + p, set.transport(near));
      } else {
        const Values forces = set.forces(near);
        Real* to = rates + opaque(p);  // so that the rates so far are read late, and not spilled
        UNDULAR_UNROLL
        for (int f = 0; f < fields; ++f) store(to + f * pitch, load(to + f * pitch) + forces[f]);
      }
      prefetch(p);  // last, since GCC takes no load that follows it out of the loop
    }
  }
};

}  // namespace undular::detail
