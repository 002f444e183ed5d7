// The water that the coastal model moves across one face, worked out on the host by its own terms.
// At a shore or a crest that differs much from h u at the nodes.
#pragma once

#include <undular/model/coastal/medium.hpp>
#include <undular/model/node_sampler.hpp>

namespace undular::detail {

/// The nodes of a row around the face after `face`, and the faces between them.
template <int AxisIndex>
class FaceFlow {
 public:
  using Set = CoastalSet<double, 2, true>;
  static constexpr int widest = 2 * (Operator::max_reach + 1);

  /// The nodes that it needs, counted along the axis, and perhaps past a periodic end.
  static Range nodes_for(const Stencil<double>& stencil, int face) {
    const Range near{face, face + 2};
    const int reach =
        stencil.touches_closure(near.grown(stencil.radius)) ? stencil.reach : stencil.radius;
    const Range nodes = near.grown(std::max(reach, 2));
    return stencil.closure == 0 ? nodes : overlap(nodes, Range{0, stencil.nodes});
  }

  /// sample(n) gives the n-th of those nodes.
  template <class Sample>
  FaceFlow(const Set& set, const Stencil<double>& stencil, const NodeIndex& before,
           const Sample& sample)
      : set_(set),
        stencil_(stencil),
        row_(before.j),
        face_(AxisIndex == 0 ? before.i : before.j),
        nodes_(nodes_for(stencil, face_)) {
    for (int n = 0; n < nodes_.size(); ++n) {
      const NodeSample at = sample(n);
      sites_[n] = {{{at.still, 0}}, 0};
      values_[n] = set.node(Set::Values<double>{{at.level, at.hu, at.hv, 0, 0, 0, 0, at.breaking}},
                            sites_[n]);
    }
    add_faces<0>({nodes_.begin, nodes_.end - 1});
    add_faces<1>(overlap(Range{face_ - 1, face_ + 2}, Range{nodes_.begin, nodes_.end - 1}));
  }

  /// In m²/s towards the next node. On a sphere it is for a metre at the equator.
  double flow() const {
    Set::Flow<double> nearest{};
    Set::Forces<double> forces{};
    Set::Differences<double> differences{};
    const Line own{*this, face_};
    set_.add_face(nearest, forces, differences, own, own.node(0), 1);
    double sum = own.weight() * (2 * nearest.shared + nearest.upwind);
    for (int first = face_; first >= nodes_.begin; --first) {
      const Line line{*this, first};
      double steepest = line.face(0)[Set::steep];
      for (int m = 2; m <= line.reach(1) && first + m < nodes_.end; ++m) {
        steepest = std::max(steepest, line.face(m - 1)[Set::steep]);
        const double q = (1 - steepest) * line.entry(m) * set_.metric(line, m);
        if (first + m > face_)
          sum += line.weight() * 2 * Set::half_carried(AxisIndex, q, line.node(0), line.node(m));
      }
    }
    return sum;
  }

 private:
  using Values = Array<double, Set::node_values>;
  using Face = Array<double, Set::face_values>;

  /// A line as equation_set.hpp describes it. The set that calls it is also compiled for a device.
  struct Line {
    using V = double;
    static constexpr int axis = AxisIndex;
    static constexpr bool is_open = false, is_inside = false, is_calm = false;

    const FaceFlow& of;
    int at;

    KOKKOS_FUNCTION int row_index() const {
      const int last = of.stencil_.nodes - 1;
      return axis == 0 ? of.row_ : smaller(larger(at, 0), last);
    }
    KOKKOS_FUNCTION int index(int m) const {
      return (of.nodes_.contains(at + m) ? at + m : at) - of.nodes_.begin;
    }
    KOKKOS_FUNCTION const Values& node(int m) const { return of.values_[index(m)]; }
    KOKKOS_FUNCTION const Set::Fixed<double>& site(int m) const { return of.sites_[index(m)]; }
    KOKKOS_FUNCTION const Face& face(int m) const {
      return of.faces_[of.nodes_.contains(at + m) ? index(m) : widest - 1];
    }
    KOKKOS_FUNCTION double has(int m) const { return of.stencil_.has_node(at + m) ? 1 : 0; }
    KOKKOS_FUNCTION double entry(int m) const { return *of.stencil_.entries(at, m); }
    KOKKOS_FUNCTION double pair(int m, int n) const {
      const Stencil<double>& all = of.stencil_;
      return n - m > all.reach ? 0 : all.weights(at)[m] * all.entries(at, n - m)[m];
    }
    KOKKOS_FUNCTION double over_weight() const { return 1 / *of.stencil_.weights(at); }
    KOKKOS_FUNCTION double weight() const {
      return *of.stencil_.weights(at) * of.set_.row(row_index()).cosine;
    }
    KOKKOS_FUNCTION int reach(int side) const {
      const Range read = of.stencil_.needs({at, at + 1});
      return side > 0 ? read.end - 1 - at : at - read.begin;
    }
  };

  template <int Pass>
  void add_faces(Range faces) {
    constexpr FacePass pass = Set::face_pass(Pass);
    for (int at = faces.begin; at < faces.end; ++at) {
      const auto values = set_.face(Constant<Pass>{}, Line{*this, at});
      for (int f = 0; f < pass.count; ++f) faces_[at - nodes_.begin][pass.first + f] = values[f];
    }
  }

  const Set& set_;
  const Stencil<double>& stencil_;
  int row_, face_;
  Range nodes_;
  Array<Values, widest> values_;
  Array<Set::Fixed<double>, widest> sites_;
  Array<Face, widest> faces_{};  // the last stays zero
};

}  // namespace undular::detail
