// The optional damping of grid-scale noise in the paper's model. It keeps mass, and takes energy.
#pragma once

#include <undular/model/sgn/node.hpp>

namespace undular::detail {

template <class Real, int Dimensions, bool Dispersive>
struct SgnDamping : SgnNode<Real, Dimensions, Dispersive> {
  using Node = SgnNode<Real, Dimensions, Dispersive>;
  using Node::fields, Node::is_velocity, Node::potential, Node::xi, Node::zeta;
  template <class V>
  using Values = Array<V, fields>;

  static constexpr int face_inputs = 1;
  static constexpr int face_passes = 1;
  static constexpr int face_values = Dispersive ? fields - 1 : fields;  // ξ is not damped

  Real damping = 0;
  Real scale = 0;  ///< damping / 64 g

  int reach() const { return has_faces() ? 3 : 0; }
  KOKKOS_FORCEINLINE_FUNCTION bool has_faces() const { return damping > 0; }
  static constexpr KOKKOS_FORCEINLINE_FUNCTION FacePass face_pass(int /*pass*/) {
    return {0, face_values, 1};
  }

  static constexpr KOKKOS_FORCEINLINE_FUNCTION int damped_slot(int f) {
    return Dispersive && f > xi ? f - 1 : f;
  }

  /// B Δ of the potential and of each velocity, with Δ the third difference. B is the least wave
  /// speed of the face's four nodes, so it vanishes across land and walls; for velocities it is
  /// cubed.
  template <class Line, class V = typename Line::V>
  KOKKOS_FORCEINLINE_FUNCTION Array<V, face_values> face(Constant<0> /*pass*/,
                                                         const Line& line) const {
    const auto speed = [&](int m) { return line.site(m)[SgnFixed::speed]; };
    V least = smaller(smaller(speed(-1), speed(0)), smaller(speed(1), speed(2)));
    if (!Line::is_open) least = smaller(line.has(-1), line.has(2)) > Real(0) ? least : V{};
    const V cubed = least * square(least);
    const auto q0 = line.node(-1), q1 = line.node(0), q2 = line.node(1), q3 = line.node(2);
    Array<V, face_values> values;
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) {
      if (f == xi) continue;
      const int n = f == zeta ? int{potential} : f;
      const V third = (q3[n] - q0[n]) - Real(3) * (q2[n] - q1[n]);
      values[damped_slot(f)] = least > Real(0) ? (f == zeta ? least : cubed) * third : V{};
    }
    return values;
  }

  /// Adds -M⁻¹ Δᵀ B Δ / g, to ζ_t and to 2 h f_t. Δᵀ Δ multiplies the shortest wave by 64.
  template <class Near, class V>
  KOKKOS_FORCEINLINE_FUNCTION void add_damping(Values<V>& k, const Near& near,
                                               V half_over_h) const {
    Values<V> sums{};
    for_each_axis(near, [&](const auto& line) UNDULAR_INLINED {
      const auto q0 = line.face(-2), q1 = line.face(-1), q2 = line.face(0), q3 = line.face(1);
      UNDULAR_UNROLL
      for (int f = 0; f < fields; ++f) {
        const int n = damped_slot(f);
        if (f != xi) sums[f] += line.over_weight() * ((q3[n] - q0[n]) - Real(3) * (q2[n] - q1[n]));
      }
    });
    const V depth_rate = scale * sums[zeta];
    k[zeta] += depth_rate;
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) {
      if (is_velocity(f)) k[f] += 2 * scale * sums[f];  // k holds 2 h f_t
    }
    // ξ = s h follows h at a fixed s.
    if constexpr (Dispersive) k[xi] += near.node()[xi] * (Real(2) * half_over_h) * depth_rate;
  }
};

}  // namespace undular::detail
