// The coastal model's sums over the pairs of a node near a steep face, where the smooth pair gives
// way to the step pair and the shore pair.
#pragma once

#include <undular/model/coastal/smooth.hpp>

namespace undular::detail {

template <class Real, int Dimensions, bool Dispersive, Part Which>
struct CoastalPairs : CoastalSmooth<Real, Dimensions, Dispersive, Which> {
  using Node = CoastalNode<Real, Dimensions, Dispersive>;
  using Face = CoastalFaces<Real, Dimensions, Dispersive, Which>;
  using Smooth = CoastalSmooth<Real, Dimensions, Dispersive, Which>;
  using Node::deep, Node::h, Node::u, Node::zeta;
  using Smooth::add_differences, Smooth::sigma;
  template <class V>
  using Flow = typename Smooth::template Flow<V>;
  template <class V>
  using Forces = typename Smooth::template Forces<V>;
  template <class V>
  using Differences = typename Smooth::template Differences<V>;

  /// What the smooth weight of face m gains over its Q. A longer pair hands the faces under it the
  /// share t of its weight, t being the largest θ that it spans, and the face gives up θ/2.
  template <class Line, class V = typename Line::V>
  KOKKOS_FORCEINLINE_FUNCTION static V smooth_gain(const Line& line, int m) {
    V gain = Real(-0.5) * line.face(m)[Face::steep];
    V behind{};
    for (int first = m; first >= -line.reach(-1); --first) {
      behind = larger(behind, line.face(first)[Face::steep]);
      V t = behind;
      for (int last = first == m ? m + 2 : m + 1; last <= line.reach(1); ++last) {
        t = larger(t, line.face(last - 1)[Face::steep]);
        if (Line::is_inside ? last - first > line.reach(1) : !any_positive(t)) continue;
        const V q = line.pair(first, last);
        gain += Line::is_inside ? t * q : q != Real(0) ? t * q : V{};
      }
    }
    return gain;
  }

  /// All terms on the face between the node and its nearest neighbour on one side.
  template <class V, class Line, class Own>
  KOKKOS_FORCEINLINE_FUNCTION void add_face(Flow<V>& flow, Forces<V>& forces,
                                            Differences<V>& smooth, const Line& line, const Own& i,
                                            int side) const {
    constexpr int axis = Line::axis;
    constexpr int a = u + axis;
    const int m = side > 0 ? 0 : -1;
    const V theta = line.face(m)[Face::steep], rho = line.face(m)[Face::shore];
    const V unit = line.over_weight() * (Real(side) * this->metric(line, side));
    const V step = Real(0.5) * unit * (theta - rho);
    // The weights of all pairs over a face sum to 1/2, so q is zero where θ = 1. A lake at rest
    // needs that to be exact.
    V q = line.entry(side) * this->metric(line, side) + unit * smooth_gain(line, m);
    q = theta < Real(1) ? q : V{};
    const V outward = this->outward(line, side);
    UNDULAR_UNROLL
    for (int n = 0; n < (Face::loses ? Face::smoothed : 0); ++n)
      flow.others[n] -= outward * (Real(1) - theta) * Smooth::spread_noise(line, m, 1 + n);

    const auto k = line.node(side);  // derived only now, or it would spill from a GPU's registers
    const V own_depth = line.site(0)[CoastalFixed::depth];
    const V other_depth = line.site(side)[CoastalFixed::depth];
    const V climbing = this->climbing_depth(
        i[h], Face::clearance(i[Node::level], own_depth, other_depth), Real(side) * i[a]);
    forces.push[axis] += (step * i[h] + Real(0.5) * unit * rho * climbing) * (k[zeta] - i[zeta]);
    if constexpr (Dispersive) {
      forces.force[axis] -= step * i[h] * (sigma(k) - sigma(i));
      forces.stretch -= step * (i[h] * i[deep + axis] + k[h] * k[deep + axis]);
    }
    add_differences(smooth, axis, q, i, k, other_depth - own_depth);
    smooth.weight += q;
    this->cross_face(flow, line, i, k, side, q + step, outward * (Real(1) - rho));
  }

  /// All pairs on one side of the node.
  template <class V, class Line, class Own>
  KOKKOS_FORCEINLINE_FUNCTION void add_side(Flow<V>& flow, Forces<V>& forces,
                                            Differences<V>& smooth, const Line& line, const Own& i,
                                            int side) const {
    add_face(flow, forces, smooth, line, i, side);
    V t = line.face(side > 0 ? 0 : -1)[Face::steep];
    for (int length = 2; length <= line.reach(side); ++length) {
      const int m = side * length;
      V q = line.entry(m) * this->metric(line, m);
      t = larger(t, line.face(side > 0 ? m - 1 : m)[Face::steep]);
      q = Line::is_inside ? (Real(1) - t) * q : q != Real(0) ? (Real(1) - t) * q : V{};
      Smooth::add_long_pair(flow, smooth, line, i, m, q);
    }
  }

  template <class V, class Line, class Own>
  KOKKOS_FORCEINLINE_FUNCTION void add_axis(Flow<V>& flow, Forces<V>& forces, const Line& line,
                                            const Own& i) const {
    Differences<V> smooth{};
    if constexpr (Line::is_open) {
      this->add_open_flow(flow, line, i);
      return this->add_open_forces(forces, line, i);
    } else if constexpr (Line::is_calm) {
      this->add_calm_side(flow, smooth, line, i, 1);
      this->add_calm_side(flow, smooth, line, i, -1);
    } else {
      add_side(flow, forces, smooth, line, i, 1);
      add_side(flow, forces, smooth, line, i, -1);
    }
    Smooth::add_smooth_forces(forces, Line::axis, smooth, i);
  }
};

}  // namespace undular::detail
