// The discharge across lines, from the water at the nodes around them.
#pragma once

#include <undular/model/coastal/face_flow.hpp>

namespace undular::detail {

template <class Host = Kokkos::DefaultHostExecutionSpace>
class SectionFlows {
 public:
  SectionFlows(const Grid& grid, const Operator& op, const std::vector<Shape>& lines)
      : stencils_(Host(), grid, op),
        rows_(coastal_rows<double, Host>(grid, {})),
        lines_(lines.size()) {
    std::vector<NodeIndex> needed;
    for (std::size_t line = 0; line < lines.size(); ++line) {
      const std::vector<Cut> cuts = cuts_of(grid, lines[line]);
      require(!cuts.empty(), "Section ", line + 1,
              " passes between no two nodes; draw it on the grid, and longer than a cell.");
      for (const Cut& cut : cuts) {
        faces_.push_back({cut, line, needed.size()});
        const int face = cut.axis == 0 ? cut.before.i : cut.before.j;
        const Range around = FaceFlow<0>::nodes_for(stencils_[cut.axis], face);
        for (int n = around.begin; n < around.end; ++n)
          needed.push_back(moved(grid, cut.before, cut.axis, n - face));
      }
    }
    nodes_ = needed;
    sort_out(nodes_);
    for (const NodeIndex& node : needed)
      places_.push_back(std::lower_bound(nodes_.begin(), nodes_.end(), node) - nodes_.begin());
  }

  /// That it reads, in order.
  const std::vector<NodeIndex>& nodes() const { return nodes_; }

  /// sample(n) gives the water at the n-th of those.
  template <class Real, class Space, class Sample>
  std::vector<double> operator()(const Medium<Real, Space>& medium, const Sample& sample) const {
    FaceFlow<0>::Set set;
    set.constants = medium.coast->constants;
    set.constants.breaks &= medium.is_dispersive;
    set.rows = rows_.data();
    set.row_mask = set.constants.is_sphere ? ~0 : 0;
    std::vector<double> sums(lines_);
    for (const Face& face : faces_) {
      const auto around = [&](int n) { return sample(places_[face.first + n]); };
      const NodeIndex& at = face.cut.before;
      sums[face.line] +=
          face.cut.sign *
          (face.cut.axis == 0
               ? FaceFlow<0>(set, stencils_[0], at, around).flow() * *stencils_[1].weights(at.j)
               : FaceFlow<1>(set, stencils_[1], at, around).flow() * *stencils_[0].weights(at.i));
    }
    return sums;
  }

 private:
  struct Face {
    Cut cut;
    std::size_t line, first;  ///< the last among places_
  };

  Stencils<double, Host> stencils_;
  Vector<CoastalRow<double>, Host> rows_;
  std::size_t lines_;
  std::vector<Face> faces_;
  std::vector<NodeIndex> nodes_;
  std::vector<std::size_t> places_;
};

}  // namespace undular::detail
