// The coastal model's sums over the pairs of a node. Each term is written for the node in the
// middle of a line; the node at the other end of the pair finds the opposite flux.
#pragma once

#include <undular/model/coastal/faces.hpp>

namespace undular::detail {

template <class Real, int Dimensions, bool Dispersive>
struct CoastalPairs : CoastalFaces<Real, Dimensions, Dispersive> {
  using Node = CoastalNode<Real, Dimensions, Dispersive>;
  using Face = CoastalFaces<Real, Dimensions, Dispersive>;
  using Node::c, Node::carried, Node::h, Node::p, Node::u, Node::w, Node::zeta;
  using Node::deep, Node::h_h_w, Node::h_sigma;

  /// Each divided by the node's weight M.
  template <class V>
  struct Sums {
    V own_share;                  // what leaves with the node's own carried values
    V other_share;                // what leaves with its neighbours'
    Array<V, carried> others;     // Σ of that times their values, and what is moved besides
    Array<V, Dimensions> push;    // the loss of h a, over g
    Array<V, Dimensions> force;   // N
    Array<V, Dimensions> helper;  // J
    V stretch;                    // S
  };

  /// Sums along one axis, of the weight q times each difference.
  template <class V>
  struct Differences {
    V surface, depth, pressure, vertical, flow;  // of ζ, d, h σ, h² w and A
    V weight;                                    // Σ q
  };

  template <class Values>
  KOKKOS_FORCEINLINE_FUNCTION static auto sigma(const Values& n) {
    return n[c] * n[p];
  }

  /// Sends water away: `own` of it with the node's carried values, and `other` with those of k.
  template <class V, class Values>
  KOKKOS_FORCEINLINE_FUNCTION static void send(Sums<V>& sums, V own, V other, const Values& k) {
    sums.own_share += own;
    sums.other_share += other;
    UNDULAR_UNROLL
    for (int f = 0; f < carried; ++f) sums.others[f] += other * k[u + f];
  }

  /// The smooth pair with node k, whose still depth is `deeper` more. q is negative behind i.
  template <class V, class Own, class Other>
  KOKKOS_FORCEINLINE_FUNCTION static void add_differences(Differences<V>& sums, int axis, V q,
                                                          const Own& i, const Other& k, V deeper) {
    sums.surface += q * (k[zeta] - i[zeta]);
    if constexpr (Dispersive) {
      sums.depth += q * deeper;
      sums.pressure += q * (k[h_sigma] - i[h_sigma]);
      sums.vertical += q * (k[h_h_w] - i[h_h_w]);
      sums.flow += q * (k[deep + axis] - i[deep + axis]);
    }
  }

  /// Node m of a line, or where `is_there` is zero the middle one, as the other may not be finite.
  template <class Line, class V>
  KOKKOS_FORCEINLINE_FUNCTION static auto partner(const Line& line, int m, V is_there) {
    if constexpr (Line::is_inside || std::is_same_v<V, Real>) {
      return line.node(m);
    } else {
      const auto own = line.node(0), found = line.node(m);
      Array<V, Node::node_values> other;
      UNDULAR_UNROLL
      for (int f = 0; f < Node::node_values; ++f)
        other[f] = is_there != Real(0) ? found[f] : own[f];
      return other;
    }
  }

  /// The same for the still depth.
  template <class Line, class V>
  KOKKOS_FORCEINLINE_FUNCTION static V still_depth(const Line& line, int m, V is_there) {
    const V found = line.site(m)[CoastalFixed::depth];
    return Line::is_inside       ? found
           : is_there != Real(0) ? found
                                 : line.site(0)[CoastalFixed::depth];
  }

  /// The smooth weight of face m. A longer pair hands the faces under it the share t of its weight,
  /// t being the largest θ that it spans. The weights of all pairs over a face sum to 1/2, so
  ///
  ///     Q + Σ t Q_long - θ/2 = (1 - θ)/2 - Σ (1 - t) Q_long,
  ///
  /// and the second form is exactly zero where θ = 1, as a lake at rest needs.
  template <class Line, class V = typename Line::V>
  KOKKOS_FORCEINLINE_FUNCTION static V smooth_weight(const Line& line, int m) {
    V weight = Real(0.5) * (Real(1) - line.face(m)[Face::steep]);
    V behind{};
    for (int first = m; first >= -line.reach(-1); --first) {
      behind = larger(behind, line.face(first)[Face::steep]);
      V t = behind;
      for (int last = first == m ? m + 2 : m + 1; last <= line.reach(1); ++last) {
        t = larger(t, line.face(last - 1)[Face::steep]);
        const V q = line.pair(first, last);
        weight -= q != Real(0) ? (Real(1) - t) * q : V{};
      }
    }
    return weight;
  }

  /// All terms on the face between the node and its nearest neighbour on one side.
  template <class V, class Line, class Own>
  KOKKOS_FORCEINLINE_FUNCTION void add_face(Sums<V>& sums, Differences<V>& smooth, const Line& line,
                                            const Own& i, int side) const {
    constexpr int axis = Line::axis;
    constexpr int a = u + axis;
    const int m = side > 0 ? 0 : -1;
    const auto face = line.face(m);
    const auto k = partner(line, side, line.has(side));
    const V own_depth = line.site(0)[CoastalFixed::depth];
    const V other_depth = still_depth(line, side, line.has(side));
    const CoastalRow<Real>& row = this->row(line.row_index());
    const V scale = line.over_weight() * row.secant;
    const V outward = Real(side) * scale;
    const auto spread_noise = [&](int n) {
      return line.face(m - 1)[Face::noise + n] + line.face(m + 1)[Face::noise + n] -
             Real(2) * face[Face::noise + n];
    };

    V q = line.entry(side) * row.scale(axis, side);  // of the smooth pair
    V carrying = q;                                  // and the step pair
    V noise_of_h = outward;
    V noise_of_f = outward;
    if constexpr (!Line::is_open) {
      const V theta = face[Face::steep], rho = face[Face::shore];
      const V unit = line.over_weight() * (Real(side) * row.scale(axis, side));
      const V step = Real(0.5) * unit * (theta - rho);
      q = line.has(side) > Real(0) ? unit * smooth_weight(line, m) : V{};
      carrying = q + step;
      noise_of_h = line.has(side) > Real(0) ? outward * (Real(1) - rho) : V{};
      noise_of_f = line.has(side) > Real(0) ? outward * (Real(1) - theta) : V{};
      const V climbing = this->climbing_depth(
          i[h], Face::clearance(i[Node::level], own_depth, other_depth), Real(side) * i[a]);
      sums.push[axis] += (step * i[h] + Real(0.5) * unit * rho * climbing) * (k[zeta] - i[zeta]);
      if constexpr (Dispersive) {
        sums.force[axis] -= step * i[h] * (sigma(k) - sigma(i));
        sums.stretch -= step * (i[h] * i[deep + axis] + k[h] * k[deep + axis]);
      }
    }
    add_differences(smooth, axis, q, i, k, other_depth - own_depth);
    smooth.weight += q;
    const V half =
        Real(0.5) * (carrying * (i[h] * i[a] + k[h] * k[a]) - noise_of_h * spread_noise(0));
    send(sums, half + scale * face[side > 0 ? Face::from_left : Face::from_right],
         half - scale * face[side > 0 ? Face::from_right : Face::from_left], k);
    UNDULAR_UNROLL
    for (int n = 0; n < Face::smoothed; ++n) sums.others[n] -= noise_of_f * spread_noise(1 + n);
  }

  /// All pairs on one side of the node.
  template <class V, class Line, class Own>
  KOKKOS_FORCEINLINE_FUNCTION void add_side(Sums<V>& sums, Differences<V>& smooth, const Line& line,
                                            const Own& i, int side) const {
    constexpr int axis = Line::axis;
    constexpr int a = u + axis;
    add_face(sums, smooth, line, i, side);
    V t = Line::is_open ? V{} : line.face(side > 0 ? 0 : -1)[Face::steep];
    for (int length = 2; length <= line.reach(side); ++length) {
      const int m = side * length;
      V q = line.entry(m) * this->row(line.row_index()).scale(axis, m);
      if constexpr (!Line::is_open) {
        t = larger(t, line.face(side > 0 ? m - 1 : m)[Face::steep]);
        q = Line::is_inside ? (Real(1) - t) * q : q != Real(0) ? (Real(1) - t) * q : V{};
      }
      const auto k = partner(line, m, q);
      add_differences(smooth, axis, q, i, k,
                      still_depth(line, m, q) - line.site(0)[CoastalFixed::depth]);
      smooth.weight += q;
      const V half = Real(0.5) * q * (i[h] * i[a] + k[h] * k[a]);
      send(sums, half, half, k);
    }
  }

  /// add_side() for both sides, in open water. There are too few vector registers for both kinds of
  /// sums, so they take turns, and the compiler drops the work for those that are not used.
  template <class V, class Line, class Own>
  KOKKOS_FORCEINLINE_FUNCTION void add_in_turns(Sums<V>& sums, Differences<V>& smooth,
                                                const Line& line, const Own& i) const {
    constexpr int axis = Line::axis;
    Differences<V> unused{};
    add_side(sums, unused, line, i, 1);
    add_side(sums, unused, line, i, -1);
    finish_here(sums.own_share, sums.other_share);
    UNDULAR_UNROLL
    for (int f = 0; f < carried; ++f) finish_here(sums.others[f]);

    if (axis == 1 && this->constants.is_sphere) {
      load_anew();
      Sums<V> unused_sums{};
      add_side(unused_sums, smooth, line, i, 1);
      add_side(unused_sums, smooth, line, i, -1);
      return;
    }
    // The two sides have opposite weights, so the node's own values drop out.
    for (int m = 1; m <= line.reach(1); ++m) {
      add_differences(smooth, axis, line.entry(m) * this->row(line.row_index()).scale(axis, m),
                      line.node(-m), line.node(m),
                      line.site(m)[CoastalFixed::depth] - line.site(-m)[CoastalFixed::depth]);
    }
  }

  template <class V, class Line, class Own>
  KOKKOS_FORCEINLINE_FUNCTION void add_axis(Sums<V>& sums, const Line& line, const Own& i) const {
    constexpr int axis = Line::axis;
    Differences<V> smooth{};
    if constexpr (Line::is_open && !std::is_same_v<V, Real>) {
      add_in_turns(sums, smooth, line, i);
    } else {
      add_side(sums, smooth, line, i, 1);
      add_side(sums, smooth, line, i, -1);
    }

    sums.push[axis] += i[h] * smooth.surface;
    if constexpr (Dispersive) {
      const V slope = Real(-1.5) * smooth.depth;  // 3/2 ∇b
      sums.force[axis] -= smooth.pressure + sigma(i) * slope;
      sums.helper[axis] -= Real(1. / 3) * (smooth.vertical + i[h] * i[w] * slope);
      // Σ q (A_k + A_i) = flow + 2 weight A_i
      sums.stretch +=
          i[deep + axis] * (slope - Real(2) * smooth.weight * i[h]) - i[h] * smooth.flow;
      finish_here(sums.force[axis], sums.helper[axis], sums.stretch);
    }
    finish_here(sums.push[axis]);
  }
};

}  // namespace undular::detail
