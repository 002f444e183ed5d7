// Brings the coastal model's water at some nodes to the host of every rank.
#pragma once

#include <undular/grid/shape_nodes.hpp>
#include <undular/model/snapshot.hpp>

namespace undular::detail {

/// The still depth, and the stored unknowns that move the water.
struct NodeSample {
  static constexpr int size = 5;
  double still, level, hu, hv, breaking;

  static NodeSample at(const double* all, std::size_t n) {
    const double* first = all + size * n;
    return {first[0], first[1], first[2], first[3], first[4]};
  }
  double depth() const { return positive_part(level + positive_part(still)); }
};

template <class Real, class Space>
void sample_nodes(const Snapshot<Real, Space>& state, const Vector<int, Space>& nodes,
                  const Vector<double, Space>& out) {
  const Reader<Real> read = state.reader();
  const Box owned = state.grid().owned();
  for_each_index(
      state.space(), "undular::nodes", nodes.size() / 2, KOKKOS_LAMBDA(Index n) {
        const int i = nodes(2 * n), j = nodes(2 * n + 1);
        double* to = &out(NodeSample::size * n);
        for (int part = 0; part < NodeSample::size; ++part) to[part] = 0;
        if (!owned.contains(i, j)) return;

        to[0] = read.depth(i, j);
        to[1] = read.stored(CoastalSlots::level, i, j);
        to[2] = read.stored(CoastalSlots::hu, i, j);
        to[3] = read.stored(read.coastal_slots().hv, i, j);
        to[4] = read.stored(read.coastal_slots().breaking, i, j);
      });
  state.space().fence();
}

template <class Real, class Space>
class NodeSampler {
 public:
  NodeSampler() = default;
  NodeSampler(const Space& space, const std::vector<NodeIndex>& nodes)
      : values_(allocate<double>(space, "undular::nodes", NodeSample::size * std::ssize(nodes))),
        host_(Kokkos::create_mirror_view(values_)) {
    std::vector<int> indices;
    for (const NodeIndex& node : nodes) indices.insert(indices.end(), {node.i, node.j});
    nodes_ = upload<int>(space, "undular::nodes", indices);
  }

  /// Every rank must call.
  void sample(const Snapshot<Real, Space>& state) const {
    sample_nodes(state, nodes_, values_);
    if constexpr (!on_host<Space>) Kokkos::deep_copy(host_, values_);
    state.grid().ranks().sum({host_.data(), host_.size()});
  }

  NodeSample operator[](std::size_t n) const { return NodeSample::at(host_.data(), n); }

 private:
  Vector<int, Space> nodes_;
  Vector<double, Space> values_;
  Mirror<Vector<double, Space>> host_;
};

}  // namespace undular::detail
