// The coastal model's sums over the pairs of a node, as far as open water has them. Each term is
// written for the node in the middle of a line; the node at the other end of the pair finds the
// opposite flux.
#pragma once

#include <undular/model/coastal/faces.hpp>

namespace undular::detail {

template <class Real, int Dimensions, bool Dispersive, Part Which>
struct CoastalSmooth : CoastalFaces<Real, Dimensions, Dispersive, Which> {
  using Node = CoastalNode<Real, Dimensions, Dispersive>;
  using Face = CoastalFaces<Real, Dimensions, Dispersive, Which>;
  using Node::c, Node::carried, Node::h, Node::p, Node::u, Node::w, Node::zeta;
  using Node::deep, Node::h_h_w, Node::h_sigma;

  /// The water that leaves the node. Like Forces, it is divided by the node's weight M.
  template <class V>
  struct Flow {
    V shared;                  // what leaves with its neighbours' carried values
    V upwind;                  // how much more than that leaves with the node's own
    Array<V, carried> others;  // Σ of the first times those values, and what is moved besides
  };

  template <class V>
  struct Forces {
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

  /// What a sphere multiplies the weight of the pair with node m by.
  template <class Line>
  KOKKOS_FORCEINLINE_FUNCTION Real metric(const Line& line, int m) const {
    return this->row(line.row_index()).scale(Line::axis, m);
  }

  /// What turns a flux across the face on one side into the node's loss; 0 at a wall.
  template <class Line, class V = typename Line::V>
  KOKKOS_FORCEINLINE_FUNCTION V outward(const Line& line, int side) const {
    const V scale = line.over_weight() * (Real(side) * this->row(line.row_index()).secant);
    return line.has(side) > Real(0) ? scale : V{};
  }

  /// Half of what a pair of weight q carries. q is negative behind i.
  template <class V, class Own, class Other>
  KOKKOS_FORCEINLINE_FUNCTION static V half_carried(int axis, V q, const Own& i, const Other& k) {
    return (Real(0.5) * q) * (i[h] * i[u + axis] + k[h] * k[u + axis]);
  }

  /// Sends `half` away with the node's carried values, and as much with those of k.
  template <class V, class Other>
  KOKKOS_FORCEINLINE_FUNCTION static void send(Flow<V>& flow, V half, const Other& k) {
    flow.shared += half;
    UNDULAR_UNROLL
    for (int f = 0; f < carried; ++f) flow.others[f] += half * k[u + f];
  }

  /// The second difference of noise value n about face m.
  template <class Line>
  KOKKOS_FORCEINLINE_FUNCTION static auto spread_noise(const Line& line, int m, int n) {
    return line.face(m - 1)[Face::noise + n] + line.face(m + 1)[Face::noise + n] -
           Real(2) * line.face(m)[Face::noise + n];
  }

  /// The water that crosses the face to k: carried with the weight q, as grid noise, and upwind.
  template <class V, class Line, class Own, class Other>
  KOKKOS_FORCEINLINE_FUNCTION void cross_face(Flow<V>& flow, const Line& line, const Own& i,
                                              const Other& k, int side, V q, V noise_weight) const {
    if constexpr (Line::is_calm && !Face::loses)
      return send(flow, half_carried(Line::axis, q, i, k), k);
    const int m = side > 0 ? 0 : -1;
    const V scale = line.over_weight() * this->row(line.row_index()).secant;
    const V leaving = line.face(m)[side > 0 ? Face::from_left : Face::from_right];
    const V coming = line.face(m)[side > 0 ? Face::from_right : Face::from_left];
    V lost = scale * coming;
    if constexpr (Face::loses) lost += (Real(0.5) * noise_weight) * spread_noise(line, m, 0);
    send(flow, half_carried(Line::axis, q, i, k) - lost, k);
    flow.upwind += scale * (leaving + coming);
  }

  /// The smooth pair with node k, whose still depth is `deeper` more.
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

  template <class V, class Own>
  KOKKOS_FORCEINLINE_FUNCTION static void add_smooth_forces(Forces<V>& forces, int axis,
                                                            const Differences<V>& smooth,
                                                            const Own& i) {
    forces.push[axis] += i[h] * smooth.surface;
    if constexpr (Dispersive) {
      const V slope = Real(-1.5) * smooth.depth;  // 3/2 ∇b
      forces.force[axis] -= smooth.pressure + sigma(i) * slope;
      forces.helper[axis] -= Real(1. / 3) * (smooth.vertical + i[h] * i[w] * slope);
      // Σ q (A_k + A_i) = flow + 2 weight A_i
      forces.stretch +=
          i[deep + axis] * (slope - Real(2) * smooth.weight * i[h]) - i[h] * smooth.flow;
      if constexpr (Face::pushes) finish_here(forces.force[axis], forces.helper[axis]);
      if constexpr (Face::carries) finish_here(forces.stretch);
    }
    if constexpr (Face::pushes) finish_here(forces.push[axis]);
  }

  template <class V, class Line, class Own>
  KOKKOS_FORCEINLINE_FUNCTION void add_open_flow(Flow<V>& flow, const Line& line,
                                                 const Own& i) const {
    UNDULAR_UNROLL
    for (int side = 1; side >= -1; side -= 2) {
      cross_face(flow, line, i, line.node(side), side, line.entry(side) * metric(line, side),
                 outward(line, side));
      for (int length = 2; length <= line.reach(side); ++length) {
        const int m = side * length;
        const auto k = line.node(m);
        send(flow, half_carried(Line::axis, line.entry(m) * metric(line, m), i, k), k);
      }
    }
    // The two faces' second differences make one third difference.
    UNDULAR_UNROLL
    for (int n = 0; n < (Face::loses ? Face::smoothed : 0); ++n) {
      const auto of_face = [&](int m) UNDULAR_INLINED { return line.face(m)[Face::noise + 1 + n]; };
      flow.others[n] -=
          outward(line, 1) * ((of_face(1) - of_face(-2)) - Real(3) * (of_face(0) - of_face(-1)));
    }
  }

  /// The smooth pair of weight q with node m, which is not a nearest neighbour.
  template <class V, class Line, class Own>
  KOKKOS_FORCEINLINE_FUNCTION static void add_long_pair(Flow<V>& flow, Differences<V>& smooth,
                                                        const Line& line, const Own& i, int m,
                                                        V q) {
    const auto k = line.node(m);
    add_differences(smooth, Line::axis, q, i, k,
                    line.site(m)[CoastalFixed::depth] - line.site(0)[CoastalFixed::depth]);
    smooth.weight += q;
    send(flow, half_carried(Line::axis, q, i, k), k);
  }

  /// All pairs on one side of a node that is near a wall, but near no steep face.
  template <class V, class Line, class Own>
  KOKKOS_FORCEINLINE_FUNCTION void add_calm_side(Flow<V>& flow, Differences<V>& smooth,
                                                 const Line& line, const Own& i, int side) const {
    const V q = line.entry(side) * metric(line, side), out = outward(line, side);
    UNDULAR_UNROLL
    for (int n = 0; n < (Face::loses ? Face::smoothed : 0); ++n)
      flow.others[n] -= out * spread_noise(line, side > 0 ? 0 : -1, 1 + n);
    const auto k = line.node(side);
    add_differences(smooth, Line::axis, q, i, k,
                    line.site(side)[CoastalFixed::depth] - line.site(0)[CoastalFixed::depth]);
    smooth.weight += q;
    cross_face(flow, line, i, k, side, q, out);
    for (int length = 2, last = line.reach(side); length <= last; ++length)
      add_long_pair(flow, smooth, line, i, side * length,
                    line.entry(side * length) * metric(line, side * length));
  }

  template <class V, class Line, class Own>
  KOKKOS_FORCEINLINE_FUNCTION void add_open_forces(Forces<V>& forces, const Line& line,
                                                   const Own& i) const {
    const auto depth = [&](int m) UNDULAR_INLINED { return line.site(m)[CoastalFixed::depth]; };
    Differences<V> smooth = {};
    if (Line::axis == 1 && this->constants.is_sphere) {
      for (int m = -line.reach(-1); m <= line.reach(1); ++m) {
        if (m == 0) continue;
        const V q = line.entry(m) * metric(line, m);
        add_differences(smooth, Line::axis, q, i, line.node(m), depth(m) - depth(0));
        smooth.weight += q;
      }
    } else {
      // The two sides have opposite weights, so the node's own values drop out.
      for (int m = 1; m <= line.reach(1); ++m) {
        const V q = Line::axis == 0 ? line.entry(m) * metric(line, m) : line.entry(m);
        add_differences(smooth, Line::axis, q, line.node(-m), line.node(m), depth(m) - depth(-m));
      }
    }
    add_smooth_forces(forces, Line::axis, smooth, i);
  }
};

}  // namespace undular::detail
