// The coastal model on a face: whether it is steep or a shore, and what bores and grid noise move.
#pragma once

#include <undular/model/coastal/node.hpp>

namespace undular::detail {

template <class Real, int Dimensions, bool Dispersive, Part Which>
struct CoastalFaces : CoastalNode<Real, Dimensions, Dispersive> {
  using Node = CoastalNode<Real, Dimensions, Dispersive>;
  using Node::celerity, Node::constants, Node::h, Node::u, Node::zeta;

  /// How many carried values lose their grid noise: u, v and w.
  static constexpr int smoothed = Dimensions + (Dispersive ? 1 : 0);
  // Indices into a face.
  enum : int {
    steep,       // θ
    shore,       // ρ
    from_left,   // o_i: the water that the left node sends upwind
    from_right,  // o_k
    noise        // ν third, then ν (min h) T for each smoothed value
  };
  /// Which terms this part of the rate has: the forces and drags; what the flow carries, with S;
  /// and the losses of bores and grid noise.
  static constexpr bool pushes = Which == Part::whole || Which == Part::kick;
  static constexpr bool carries = Which != Part::kick;
  static constexpr bool loses = Which == Part::whole || Which == Part::drift;

  static constexpr int face_passes = loses ? 2 : 1;
  /// Without the losses, only a shore upwinds, and the first pass gives that too.
  static constexpr int first_values = Which == Part::guess ? noise : from_left;
  static constexpr bool marks_faces = true;
  static constexpr int face_values = noise + 1 + smoothed;

  int reach() const { return loses ? 3 : 1; }
  KOKKOS_FORCEINLINE_FUNCTION bool has_faces() const { return true; }
  static constexpr KOKKOS_FORCEINLINE_FUNCTION FacePass face_pass(int pass) {
    return pass == 0 ? FacePass{steep, first_values, 0}
                     : FacePass{from_left, face_values - from_left, 1};
  }

  /// Above zero where θ is.
  template <class Line, class V = typename Line::V>
  KOKKOS_FORCEINLINE_FUNCTION V mark(const Line& line) const {
    const Slope<V> slope = slope_of(line);
    return larger(slope.change - Real(0.1) * slope.total, slope.drop - Real(0.75) * slope.run);
  }

  /// δ is change/total, and the bed's steepness drop/run.
  template <class V>
  struct Slope {
    V change, total, drop, run;
  };
  template <class Line, class V = typename Line::V>
  KOKKOS_FORCEINLINE_FUNCTION Slope<V> slope_of(const Line& line) const {
    const V left = line.node(0)[h], right = line.node(1)[h];
    return {magnitude(right - left) + 2 * constants.film, left + right + 2 * constants.film,
            magnitude(line.site(1)[CoastalFixed::depth] - line.site(0)[CoastalFixed::depth]),
            this->spacing(Line::axis, line.row_index()) + smaller(left, right)};
  }

  /// The switches, with δ = (|Δh| + 2ε)/(h_i + h_k + 2ε):
  ///
  ///     θ = max( ramp(δ; 0.1, 0.25), ramp(|Δb| / (Δx + min h); 0.75, 1.5) )
  ///     ρ = min( ramp(δ; 0.25, 0.5), ramp((stir + ε)/(min h + ε); 0.25, 0.5) )
  ///     stir = |Δζ| + |h_i a_i + h_k a_k| / (2 √(g max h))
  template <class Line, class V = typename Line::V>
  KOKKOS_FORCEINLINE_FUNCTION Array<V, first_values> face(Constant<0> /*pass*/,
                                                          const Line& line) const {
    const V excess = mark(line);
    if (!any_positive(excess)) return {};

    const Real film = constants.film;
    const auto i = line.node(0), k = line.node(1);
    const int a = u + Line::axis;
    const auto [change, total, drop, run] = slope_of(line);
    const V least = smaller(i[h], k[h]), delta = change / total;
    const V fastest = larger(i[celerity], k[celerity]);
    const V stir =
        magnitude(k[zeta] - i[zeta]) + Real(0.5) * magnitude(i[h] * i[a] + k[h] * k[a]) /
                                           (fastest > Real(0) ? fastest : filled<V>(Real(1)));
    const V theta = larger(ramp<Real>(delta, 0.1, 0.25), ramp<Real>(drop / run, 0.75, 1.5));
    const V rho = ramp<Real>(smaller(delta, (stir + film) / (least + film)), 0.25, 0.5);
    Array<V, first_values> values{{excess > Real(0) ? theta : V{}, excess > Real(0) ? rho : V{}}};
    if constexpr (Which == Part::guess) {
      const Array<V, 2> sent = upwind(line, i, k, values[shore], values[shore]);
      values[from_left] = sent[0];
      values[from_right] = sent[1];
    }
    return values;
  }

  /// How far a node's surface lies above the higher bed of a face: ζ - max b. The grouping gives h
  /// itself at the higher node, and the same value at both nodes of a lake at rest.
  template <class V>
  KOKKOS_FORCEINLINE_FUNCTION static V clearance(V stored, V own_depth, V other_depth) {
    return stored + (smaller(own_depth, other_depth) + positive_part(-own_depth));
  }

  /// H: water that moves towards a face at `speed` may climb it by its velocity head.
  template <class V>
  KOKKOS_FORCEINLINE_FUNCTION V climbing_depth(V depth, V above_bed, V speed) const {
    const V head = square(positive_part(speed)) * (Real(0.5) / constants.gravity);
    return smaller(depth, positive_part(above_bed + head));
  }

  /// o_i and o_k, where C h* has the weight `spread`/2 and H a the weight ρ/2.
  template <class Line, class Values, class V>
  KOKKOS_FORCEINLINE_FUNCTION Array<V, 2> upwind(const Line& line, const Values& i, const Values& k,
                                                 V rho, V spread) const {
    const int a = u + Line::axis;
    const V left = line.site(0)[CoastalFixed::depth], right = line.site(1)[CoastalFixed::depth];
    const V spreading =
        spread * larger(magnitude(i[a]) + i[celerity], magnitude(k[a]) + k[celerity]);
    const auto sent = [&](V depth, V above_bed, V towards) {
      return breadth(line) / 2 *
             (spreading * positive_part(above_bed) +
              rho * climbing_depth(depth, above_bed, towards) * towards);
    };
    return {{sent(i[h], clearance(i[Node::level], left, right), i[a]),
             sent(k[h], clearance(k[Node::level], right, left), -k[a])}};
  }

  /// What a sphere multiplies a face's weights by.
  template <class Line>
  KOKKOS_FORCEINLINE_FUNCTION Real breadth(const Line& line) const {
    return Line::axis == 0 ? 1 : this->row(line.row_index()).face_cosine;
  }

  /// ramp(min h / ℓ; 0.5, 1) (1 - max B): how far the grid carries a wave that is not breaking as a
  /// dispersive one, whose steep crest is then no bore.
  template <class Values>
  KOKKOS_FORCEINLINE_FUNCTION auto resolved(const Values& i, const Values& k) const {
    auto share = decltype(+i[h]){};
    if constexpr (Dispersive) {
      if (!constants.breaks) return share;
      const auto most = larger(i[Node::breaking], k[Node::breaking]);
      share = ramp<Real>(smaller(i[h], k[h]) * constants.over_length, 0.5, 1) *
              (Real(1) - at_most(positive_part(most), Real(1)));
    }
    return share;
  }

  /// The upwind parts of the shore pair and of bores, and the grid noise of the face's four nodes.
  /// With rise = (1 - ρ) Δζ, and - and + for the faces on either side:
  ///
  ///     third = rise₋ - 2 rise + rise₊      ν = (1 - s) min V / 256
  ///     s = ramp(|third| / (((h_i + h_k)/2 + ε) (1 + 7 resolved)); 0.02, 0.2)
  template <class Line, class V = typename Line::V>
  KOKKOS_FORCEINLINE_FUNCTION Array<V, face_values - from_left> face(Constant<1> /*pass*/,
                                                                     const Line& line) const {
    const auto before = line.node(-1), i = line.node(0), k = line.node(1), after = line.node(2);
    const auto get = [&](int which, int m) { return Line::is_open ? V{} : line.face(m)[which]; };
    const auto share = [&](int which, int m) { return Real(1) - get(which, m); };
    const V rho = get(shore, 0);
    const V rise_before =
        line.has(-1) > Real(0) ? share(shore, -1) * (i[zeta] - before[zeta]) : V{};
    const V rise_after = line.has(2) > Real(0) ? share(shore, 1) * (after[zeta] - k[zeta]) : V{};
    const V third = rise_before + rise_after - Real(2) * (Real(1) - rho) * (k[zeta] - i[zeta]);
    const V mean_depth = Real(0.5) * (i[h] + k[h]) + constants.film;
    const V excess = larger(magnitude(third) - Real(0.02) * mean_depth, rho);

    Array<V, face_values - from_left> values{};
    V bore{};
    if (any_positive(excess)) {
      const V scale = mean_depth * (Real(1) + Real(7) * resolved(i, k));
      bore = excess > Real(0) ? ramp<Real>(magnitude(third) / scale, 0.02, 0.2) : V{};
      const Array<V, 2> sent =
          upwind(line, i, k, rho, rho + constants.dissipation * (Real(1) - rho) * bore);
      values[0] = sent[0];
      values[1] = sent[1];
    }

    const auto if_whole = [&](V value) {
      return Line::is_open ? value : smaller(line.has(-1), line.has(2)) > Real(0) ? value : V{};
    };
    const auto least = [&](int value) {
      return smaller(smaller(before[value], i[value]), smaller(k[value], after[value]));
    };
    const V nu = (Real(1) - bore) * (breadth(line) * constants.dissipation / 256) *
                 least(Node::sweep + Line::axis);
    values[noise - from_left] = if_whole(nu * third);
    const V nu_h = nu * least(h);
    const V outer_before = share(steep, -1), inner = Real(2) * share(steep, 0),
            outer_after = share(steep, 1);
    UNDULAR_UNROLL
    for (int n = 0; n < smoothed; ++n) {
      const int f = u + n;
      const V wiggle = outer_before * (i[f] - before[f]) - inner * (k[f] - i[f]) +
                       outer_after * (after[f] - k[f]);
      values[noise - from_left + 1 + n] = if_whole(nu_h * wiggle);
    }
    return values;
  }
};

}  // namespace undular::detail
