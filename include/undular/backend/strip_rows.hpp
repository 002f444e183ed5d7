// The vector loops of the strip traversal. Each works along one row of a strip, on planes of a
// fixed pitch in a thread's own buffers, so that every address is one pointer plus a constant.
#pragma once

#include <undular/backend/pack.hpp>
#include <undular/backend/traversal.hpp>
#include <undular/time/combination.hpp>

namespace undular::detail {

/// Cache lines in a plane. An odd count spreads the planes over the cache sets, and a row's lines
/// must fit the bits of a mask.
inline constexpr int plane_lines = 61;

template <class Real>
inline constexpr int plane = plane_lines* line<Real>;

template <class Physics>
struct StripRows {
  using Real = typename Physics::Real;
  using V = Pack<Real>;
  using Values = typename Physics::template Values<V>;
  using Node = typename Physics::template Node<V>;
  using Sums = typename Physics::template Sums<V>;
  static constexpr int fields = Physics::fields;
  static constexpr int pitch = plane<Real>;
  static constexpr int step = lanes<Real>;
  static constexpr int centre = Operator::max_reach;
  /// With damping, each node's potential follows its other values.
  static constexpr int potential = Physics::node_values;

  /// A row and those around it: rows[centre + m] is m rows on.
  using Rows = Array<const Real*, 2 * centre + 1>;

  /// The step's first state, and what is fixed, along one row.
  struct Start {
    const Real* u0;
    const Real* depth;
    const Real* lambda;

    Site<V> site(int p) const { return {load(depth + p), load(lambda + p)}; }
  };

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
    Rows nodes;
    Rows depths;
    Start start;
    Real* rates;
    bool forced;  ///< whether `rates` already holds sources or damping
    Real* next;   ///< null in the last stage
    Real own_weight;
    Combination<Real> earlier;
    Prefetch prefetch;
    int i, j;  ///< the node at position 0
  };

  template <int N>
  static Array<V, N> load_planes(const Real* from) {
    Array<V, N> values;
    UNDULAR_UNROLL
    for (int f = 0; f < N; ++f) values[f] = load(from + f * pitch);
    return values;
  }
  static Values load_values(const Real* from) { return load_planes<fields>(from); }
  static Node load_node(const Real* from) { return load_planes<Physics::node_values>(from); }

  template <std::size_t N>
  static void store_planes(Real* to, const Array<V, N>& values) {
    UNDULAR_UNROLL
    for (std::size_t f = 0; f < N; ++f) store(to + f * pitch, values[f]);
  }

  static void add_terms(Values& sum, const Combination<Real>& terms, int p) {
    for (int m = 0; m < terms.terms; ++m) {
      UNDULAR_UNROLL
      for (int f = 0; f < fields; ++f)
        sum[f] += terms.weight[m] * load(terms.term[m] + p + f * pitch);
    }
  }

  static void store_next(const Physics& physics, const Start& start, Values q, Real* next, int p) {
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) q[f] += load(start.u0 + p + f * pitch);
    store_planes(next + p, physics.node(q, start.site(p)));
  }

  /// The first stage's nodes, from u0 + weight k0.
  [[gnu::flatten]] static void open(const Physics physics, const Start start, Real weight,
                                    const Real* k0, Real* next, Range span) {
    for (int p = span.begin; p < span.end; p += step) {
      Values increment = load_values(k0 + p);
      UNDULAR_UNROLL
      for (int f = 0; f < fields; ++f) increment[f] *= weight;
      store_next(physics, start, increment, next, p);
    }
  }

  static void complete(const Physics& physics, const Stage& stage, const Node& own,
                       const Sums& sums, int p) {
    Values k = Physics::rate(own, stage.start.site(p), sums);
    if (stage.forced) {
      UNDULAR_UNROLL
      for (int f = 0; f < fields; ++f) k[f] += load(stage.rates + p + f * pitch);
    }
    store_planes(stage.rates + p, k);
    stage.prefetch(p);
    if (stage.next == nullptr) return;
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) k[f] *= stage.own_weight;
    add_terms(k, stage.earlier, p);

    store_next(physics, stage.start, k, stage.next, p);
  }

  /// The interior stencil's entries at one distance: ahead and behind along x, then along y.
  using Interior = Array<Array<V, 4>, centre>;

  /// Open water, where every lane has the interior stencil. `radius` is an int or a constant: only
  /// radius 1 gains from being known, since unrolling further just spills registers.
  template <class Radius>
  [[gnu::flatten]] static void open_water(const Physics physics, const Interior& interior,
                                          Radius radius, const Stage& stage, Range span) {
    const Real* row = stage.nodes[centre];
    for (int p = span.begin; p < span.end; p += step) {
      const Node own = load_node(row + p);
      Sums sums{};
      for (int m = 1; m <= radius; ++m) {
        const Array<V, 4>& entries = interior[m - 1];
        Physics::template add_pair<0>(sums, entries[0], own, load_node(row + p + m));
        Physics::template add_pair<0>(sums, entries[1], own, load_node(row + p - m));
        if constexpr (Physics::dimensions == 2) {
          Physics::template add_pair<1>(sums, entries[2], own,
                                        load_node(stage.nodes[centre + m] + p));
          Physics::template add_pair<1>(sums, entries[3], own,
                                        load_node(stage.nodes[centre - m] + p));
        }
      }
      complete(physics, stage, own, sums, p);
    }
  }

  /// The pairs on one side of a node, up to the first land. A lane whose entry is zero pairs with
  /// itself, since what lies on land or beyond a wall need not be finite.
  template <int AxisIndex, class Entry>
  static void add_side(Sums& sums, const Stage& stage, const Node& own, int p, int side, int count,
                       const Entry& entry) {
    V open = broadcast(Real(1));
    for (int m = side; m != side * (count + 1); m += side) {
      const int row = centre + (AxisIndex == 0 ? 0 : m);
      const int at = p + (AxisIndex == 0 ? m : 0);
      open = load(stage.depths[row] + at) > land_depth<Real> ? open : V{};
      const V weight = entry(m) * open;
      Node other = load_node(stage.nodes[row] + at);
      UNDULAR_UNROLL
      for (int f = 0; f < Physics::node_values; ++f)
        other[f] = weight != Real(0) ? other[f] : own[f];
      Physics::template add_pair<AxisIndex>(sums, weight, own, other);
    }
  }

  /// Near walls and coasts: each lane has its own entries.
  [[gnu::flatten]] static void shore(const Physics physics, const Stencil<Real>& x,
                                     const Stencil<Real>& y, const Stage& stage, Range span) {
    const Range rows = y.needs({stage.j, stage.j + 1});
    for (int p = span.begin; p < span.end; p += step) {
      const int i = stage.i + p;
      const Node own = load_node(stage.nodes[centre] + p);
      Sums sums{};
      const int reach = x.touches_closure({i, i + step}) ? x.reach : x.radius;
      for (const int side : {1, -1}) {
        add_side<0>(sums, stage, own, p, side, reach, [&](int m) { return load(x.entries(i, m)); });
        if constexpr (Physics::dimensions == 2) {
          add_side<1>(sums, stage, own, p, side,
                      side > 0 ? rows.end - 1 - stage.j : stage.j - rows.begin,
                      [&](int m) { return *y.entries(stage.j, m); });
        }
      }
      complete(physics, stage, own, sums, p);
    }
  }

  [[gnu::flatten]] static void store_potential(const Physics physics, const Start start,
                                               Real* nodes, Range span) {
    for (int p = span.begin; p < span.end; p += step) {
      store(nodes + p + potential * pitch,
            physics.potential(load_values(nodes + p), start.site(p)));
    }
  }

  /// Writes the damping to stage.rates. The wave speed lies `speed` values after the depth.
  [[gnu::flatten]] static void damp(const Physics physics, const Stencil<Real>& x,
                                    const Stencil<Real>& y, Real strength, int speed,
                                    const Stage& stage, Range span) {
    const auto values = [](const Real* node) {
      Values q = load_values(node);
      q[0] = load(node + potential * pitch);
      return q;
    };
    const Real* row = stage.nodes[centre];
    const V scale_y = broadcast(strength / *y.weights(stage.j));
    for (int p = span.begin; p < span.end; p += step) {
      Values sums{};
      Physics::add_damping(
          sums, strength / load(x.weights(stage.i + p)), [&](int m) { return values(row + p + m); },
          [&](int m) { return load(stage.depths[centre] + speed + p + m); });
      if constexpr (Physics::dimensions == 2) {
        Physics::add_damping(
            sums, scale_y, [&](int m) { return values(stage.nodes[centre + m] + p); },
            [&](int m) { return load(stage.depths[centre + m] + speed + p); });
      }
      store_planes(stage.rates + p, physics.damping_rate(load_node(row + p), sums));
    }
  }

  /// The nodes of a row that a tile delivers.
  struct Delivery {
    Start start;
    const Real* floor;    ///< the depth of land, and infinity in the lanes after the tile's end
    const Real* weights;  ///< along x
    Range span;

    V only_wet(V value, int p) const {
      return load(start.depth + p) > load(floor + p) ? value : V{};
    }
  };

  /// Σ M ∂E/∂q · k along a row.
  [[gnu::flatten]] static double power(const Physics physics, const Delivery row, const Real* q,
                                       const Real* k) {
    V sum{};
    for (int p = row.span.begin; p < row.span.end; p += step) {
      const V rate =
          dot(physics.gradient(load_values(q + p), row.start.site(p)), load_values(k + p));
      sum += row.only_wet(rate * load(row.weights + p), p);
    }
    return sum_lanes<Real>(sum);
  }

  [[gnu::flatten]] static void add_energy(const Physics physics, const Delivery row, const Real* q1,
                                          double weight, StepSums::Type& totals) {
    Array<V, 4> sums{};
    for (int p = row.span.begin; p < row.span.end; p += step) {
      const auto terms = energy_terms(physics, load_values(row.start.u0 + p), load_values(q1 + p),
                                      row.start.site(p));
      UNDULAR_UNROLL
      for (int n = 0; n < 4; ++n) sums[n] += row.only_wet(terms[n] * load(row.weights + p), p);
    }
    for (int n = 0; n < 4; ++n) totals[StepSums::start + n] = weight * sum_lanes<Real>(sums[n]);
  }

  /// Writes a row of u1 and k1 to main memory, and returns its sum of squared errors.
  [[gnu::flatten]] static double deliver(const Delivery row, const Combination<Real>& error,
                                         const Tolerance& tolerance, const Real* nodes,
                                         const Real* rates, Real* u1, Real* k1, Index out_pitch,
                                         bool streams) {
    const auto write = [streams](Real* to, V values) {
      streams ? stream(to, values) : store(to, values);
    };
    const auto absolute = static_cast<Real>(tolerance.absolute);
    const auto relative = static_cast<Real>(tolerance.relative);
    V sum{};
    for (int p = row.span.begin; p < row.span.end; p += step) {
      const Values q = load_values(nodes + p);
      const Values k = load_values(rates + p);
      const V depth = load(row.start.depth + p);
      V term = fault<Physics>(q, k, depth);
      if (error.terms > 0) {
        Values e{};
        add_terms(e, error, p);
        term += Physics::error(e, load_values(row.start.u0 + p), q, depth, absolute, relative);
      }
      sum += row.only_wet(term, p);
      UNDULAR_UNROLL
      for (int f = 0; f < fields; ++f) {
        const Index at = f * out_pitch + (p - row.span.begin);
        if (u1 != nullptr) write(u1 + at, row.only_wet(q[f], p));
        write(k1 + at, row.only_wet(k[f], p));
      }
    }
    return sum_lanes<Real>(sum);
  }
};

}  // namespace undular::detail
