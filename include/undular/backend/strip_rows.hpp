// The vector loops of the strip traversal. Each works along some positions of one row of a strip.
//
// A node's result must not depend on which nodes share its vector, since that changes with the
// number of ranks. So where a vector holds both open and rough nodes, both kernels run, and the
// general one overwrites just its own lanes. Likewise that one runs apart for lanes beside a wall.
#pragma once

#include <undular/backend/strip_view.hpp>
#include <undular/backend/traversal.hpp>
#include <undular/time/combination.hpp>

namespace undular::detail {

/// One bit for each cache line of a row.
using LineMask = std::uint64_t;

template <class Set>
struct StripRows {
  using Real = typename Set::Real;
  using V = Pack<Real>;
  using Values = Array<V, Set::fields>;
  using Row = StripRow<Set>;
  static constexpr int fields = Set::fields;
  static constexpr int pitch = plane<Real>;
  static constexpr int step = lanes<Real>;

  /// Rows of main memory that a later pass will touch.
  struct Prefetch {
    static constexpr int capacity = 6;
    Array<const Real*, capacity> rows;
    int count = 0;

    void operator()([[maybe_unused]] int p) const {
#if defined(__GNUC__)
      if (p % line<Real> != 0) return;
      for (int n = 0; n < count; ++n) {
        __builtin_prefetch(rows[n] + p, 0, 2);
        asm volatile("");  // or GCC drops the loop as having no effect
      }
#endif
    }
  };

  /// One stage of one row: its rates, and from them the next stage's nodes.
  struct Stage {
    Row row;
    const Real* u0;
    const Real* forcing;  ///< what sources add; null where none acts
    const Real* kind_of;  ///< the Kind of each lane
    Real* rates;
    Real* next;  ///< null in the last stage
    Real own_weight;
    Combination<Real> earlier;
    Prefetch prefetch;
  };

  static LineMask line_of(int p) { return LineMask{1} << (p / line<Real>); }

  static Values load_values(const Real* from) {
    Values values;
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) values[f] = load(from + f * pitch);
    return values;
  }

  static void add_terms(Values& sum, const Combination<Real>& terms, int p) {
    for (int m = 0; m < terms.terms; ++m) {
      UNDULAR_UNROLL
      for (int f = 0; f < fields; ++f)
        sum[f] += terms.weight[m] * load(terms.term[m] + p + f * pitch);
    }
  }

  /// Derives a node's values from u0 + increment, and gives each to put(where, value).
  template <class Where, class Put>
  static void put_node(const Set& set, const Real* u0, Values increment, const Where& site,
                       Real* to, const Put& put) {
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) increment[f] += load(u0 + f * pitch);
    const auto node = set.node(increment, site);
    constexpr int always = Set::node_values - Set::face_inputs;
    UNDULAR_UNROLL
    for (int f = 0; f < always; ++f) put(to + f * pitch, node[f]);
    if (Set::face_inputs == 0 || !set.has_faces()) return;
    UNDULAR_UNROLL
    for (int f = always; f < Set::node_values; ++f) put(to + f * pitch, node[f]);
  }

  /// Nodes from u0 + weight k0.
  [[gnu::flatten, gnu::noinline]] static void open(const Set set, const Row& row, const Real* u0,
                                                   Real weight, const Real* k0, Real* nodes,
                                                   Range span) {
    for (int p = span.begin; p < span.end; p += step) {
      Values increment = load_values(k0 + p);
      UNDULAR_UNROLL
      for (int f = 0; f < fields; ++f) increment[f] *= weight;
      put_node(set, u0 + p, increment, row.site(p), nodes + p, store<Real>);
    }
  }

  /// 1 where any of the values is not zero.
  static V is_nonzero(const Values& values) {
    return total_magnitude(values) != Real(0) ? broadcast(Real(1)) : V{};
  }

  /// The lines that have a node which is not asleep, or has a rate, among some positions.
  [[gnu::flatten]] static LineMask awake(const Set set, const Row& row, const Real* u0,
                                         const Real* k0, Range span, Range wanted) {
    LineMask lines = 0;
    for (int p = span.begin; p < span.end; p += step) {
      const auto any = [&](V value) {
        return any_positive(row.frame->only_within(wanted, p, value));
      };
      if (any(set.unrest(load_values(u0 + p), row.site(p))) || any(is_nonzero(load_values(k0 + p))))
        lines |= line_of(p);
    }
    return lines;
  }

  /// The lines that have a rate among some positions.
  static LineMask moving(const StripFrame<Real>& frame, const Real* rates, Range span,
                         Range wanted) {
    LineMask lines = 0;
    for (int p = span.begin; p < span.end; p += step) {
      if (any_positive(frame.only_within(wanted, p, is_nonzero(load_values(rates + p)))))
        lines |= line_of(p);
    }
    return lines;
  }

  /// One pass over the faces that start in the row `shift` on from `row`. Returns the lines that it
  /// marks, if it is a pass that does.
  template <int AxisIndex, int Pass, Surroundings Known>
  [[gnu::flatten, gnu::noinline]] static LineMask faces(const Set set, const Row& row, int shift,
                                                        Real* to, Range span) {
    constexpr FacePass pass = Set::face_pass(Pass);
    LineMask marked = 0;
    for (int p = span.begin; p < span.end; p += step) {
      const auto values =
          set.face(Constant<Pass>{}, StripLine<Set, AxisIndex, Known>{row, p, shift});
      UNDULAR_UNROLL
      for (int f = 0; f < pass.count; ++f) store(to + p + (pass.first + f) * pitch, values[f]);
      if (Set::marks_faces && Pass == 0 && any_positive(total_magnitude(values)))
        marked |= line_of(p);
    }
    return marked;
  }

  /// Zeroes the faces along x that lie beyond a wall.
  static void trim_faces(const Row& row, const FacePass& pass, Real* to, Range span) {
    for (int p = span.begin; p < span.end; p += step) {
      const StripLine<Set, 0, Surroundings::any> along{row, p};
      const V exists = smaller(along.has(0), along.has(1));
      for (int f = pass.first; f < pass.first + pass.count; ++f)
        store(to + p + f * pitch, exists > Real(0) ? load(to + p + f * pitch) : V{});
    }
  }

  /// A lane is open water, or rough, or in the closure of a wall at an end of x.
  enum Kind : int { open_water, rough, walled, kinds };
  using Kinds = Array<LineMask, kinds>;

  /// Notes each lane's kind, and which lines have lanes of each kind.
  [[gnu::flatten]] static void classify(const Set set, const Row& row, Real* kind_of, Range span,
                                        Range wanted, Kinds& lines) {
    const StripFrame<Real>& frame = *row.frame;
    const Real row_in_closure = *frame.stencils[1].row(Stencil<Real>::in_closure, row.j);
    for (int p = span.begin; p < span.end; p += step) {
      V kind = broadcast(row_in_closure * int{rough});
      if (set.can_be_rough() && row_in_closure == 0) {
        const V measure = set.roughness(StripNear<Set, true>{row, p, frame.stencils[0].radius});
        kind = measure > Real(0) ? broadcast(Real{rough}) : V{};
      }
      kind = larger(kind, Real{walled} * load(frame.stencils[0].row(Stencil<Real>::in_closure,
                                                                    frame.origin + p)));
      store(kind_of + p, kind);
      if (!any_positive(kind)) {
        lines[open_water] |= line_of(p);
        continue;
      }
      for (int n = 0; n < kinds; ++n) {
        if (any_positive(frame.only_within(wanted, p, is_kind(kind, n)))) lines[n] |= line_of(p);
      }
    }
  }

  static V is_kind(V found, int kind) {
    return found == static_cast<Real>(kind) ? broadcast(Real(1)) : V{};
  }

  template <class Near, class Put>
  static void complete(const Set& set, const Stage& stage, const Near& near, const Put& put) {
    const int p = near.p;
    Values k = set.rate(near);
    if (stage.forcing != nullptr) {
      UNDULAR_UNROLL
      for (int f = 0; f < fields; ++f) k[f] += load(stage.forcing + p + f * pitch);
    }
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) put(stage.rates + p + f * pitch, k[f]);
    stage.prefetch(p);
    if (stage.next == nullptr) return;
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) k[f] *= stage.own_weight;
    add_terms(k, stage.earlier, p);
    put_node(set, stage.u0 + p, k, near.site(), stage.next + p, put);
  }

  /// Where every lane has the interior stencil and the set's open form.
  template <class Radius>
  [[gnu::flatten, gnu::noinline]] static void open_form(const Set set, Radius radius,
                                                        const Stage& stage, Range span) {
    for (int p = span.begin; p < span.end; p += step)
      complete(set, stage, StripNear<Set, true, Radius>{stage.row, p, radius}, store<Real>);
  }

  /// For the lanes of one kind other than open water. Near a wall each lane has its own entries.
  [[gnu::flatten, gnu::noinline]] static void general_form(const Set set, const Stage& stage,
                                                           Kind kind, Range span) {
    using Radius = std::conditional_t<(Set::unrolled_radius > 0),
                                      std::integral_constant<int, Set::unrolled_radius>, int>;
    const Stencil<Real>&x = stage.row.frame->stencils[0], &y = stage.row.frame->stencils[1];
    const bool is_unrolled = x.radius == Set::unrolled_radius;
    const Array<bool, 2> is_inside{
        {is_unrolled && kind != walled,
         is_unrolled && !y.touches_closure({stage.row.j, stage.row.j + 1})}};
    for (int p = span.begin; p < span.end; p += step) {
      const V mine = is_kind(load(stage.kind_of + p), kind);
      if (!any_positive(mine)) continue;
      complete(set, stage, StripNear<Set, false, Radius>{stage.row, p, {}, is_inside},
               [mine](Real* to, V value) { store(to, mine > Real(0) ? value : load(to)); });
    }
  }

  [[gnu::flatten, gnu::noinline]] static double frequency(const Set set, const Row& row, Range span,
                                                          Range wanted) {
    V most{};
    for (int p = span.begin; p < span.end; p += step) {
      const V here =
          at_most(set.frequency(StripNear<Set, false>{row, p}), std::numeric_limits<Real>::max());
      most = larger(most, row.frame->only_within(wanted, p, here));
    }
    const auto lane = lanes_of<Real>(most);
    return *std::max_element(lane.data(), lane.data() + step);
  }

  static V weighted(const Row& row, Range wanted, int p, V value) {
    return row.frame->only_within(
        wanted, p, value * load(row.frame->stencils[0].weights(row.frame->origin + p)));
  }

  /// Σ M ∂E/∂q · k along a row.
  [[gnu::flatten]] static double power(const Set set, const Row& row, const Real* q, const Real* k,
                                       Range span, Range wanted) {
    V sum{};
    for (int p = span.begin; p < span.end; p += step) {
      sum += weighted(row, wanted, p,
                      dot(set.gradient(load_values(q + p), row.site(p)), load_values(k + p)));
    }
    return sum_lanes<Real>(sum);
  }

  [[gnu::flatten]] static void add_energy(const Set set, const Row& row, const Real* q0,
                                          const Real* q1, Range span, Range wanted,
                                          StepSums::Type& totals) {
    Array<V, 4> sums{};
    for (int p = span.begin; p < span.end; p += step) {
      const auto terms = energy_terms(set, load_values(q0 + p), load_values(q1 + p), row.site(p));
      UNDULAR_UNROLL
      for (int n = 0; n < 4; ++n) sums[n] += weighted(row, wanted, p, terms[n]);
    }
    const double weight = *row.frame->stencils[1].weights(row.j);
    for (int n = 0; n < 4; ++n) totals[StepSums::start + n] += weight * sum_lanes<Real>(sums[n]);
  }

  /// Where a row of u1 and k1 goes in main memory. The pointers are to the first wanted position.
  struct Delivery {
    Real* u1;  ///< may be null
    Real* k1;
    Index pitch;
    Range wanted;
    bool streams;

    void write(const StripFrame<Real>& frame, int p, const Values& q, const Values& k) const {
      const auto inside = load(frame.positions + p) < static_cast<Real>(wanted.end);
      const auto put = [&](Real* to, V values) {
        streams ? stream(to, inside ? values : V{}) : store(to, inside ? values : V{});
      };
      UNDULAR_UNROLL
      for (int f = 0; f < fields; ++f) {
        const Index at = f * pitch + (p - wanted.begin);
        if (u1 != nullptr) put(u1 + at, q[f]);
        put(k1 + at, k[f]);
      }
    }
  };

  /// Writes the step's end to main memory, and returns its sum of squared errors.
  [[gnu::flatten, gnu::noinline]] static double deliver(const Set set, const Stage& last,
                                                        const Combination<Real>& error,
                                                        const Tolerance& tolerance,
                                                        const Delivery out, Range span) {
    const auto absolute = static_cast<Real>(tolerance.absolute);
    const auto relative = static_cast<Real>(tolerance.relative);
    const Row& row = last.row;
    LaneSum<Real> sum;
    for (int p = span.begin; p < span.end; p += step) {
      const Values q = load_values(row.nodes[Row::centre] + p);
      const Values k = load_values(last.rates + p);
      V term = set.fault(q, k, row.site(p));
      if (error.terms > 0) {
        Values e{};
        add_terms(e, error, p);
        term += set.error(e, load_values(last.u0 + p), q, row.site(p), absolute, relative);
      }
      sum.add(row.frame->only_within(out.wanted, p, term));
      out.write(*row.frame, p, q, k);
    }
    return sum.total();
  }

  /// The same for nodes that slept through the step.
  [[gnu::flatten]] static void deliver_asleep(const StripFrame<Real>& frame, const Real* u0,
                                              const Delivery out, Range span) {
    for (int p = span.begin; p < span.end; p += step)
      out.write(frame, p, load_values(u0 + p), Values{});
  }
};

}  // namespace undular::detail
