// The grid, the operator and the fixed fields on which an equation set is solved.
#pragma once

#include <undular/backend/equation_set.hpp>
#include <undular/grid/halo.hpp>
#include <undular/sbp/stencil.hpp>
#include <undular/time/tableau.hpp>

namespace undular::detail {

/// Which of a set's fixed fields are stored, and where. The first always is, in slot 0.
template <class Real>
struct FixedFields {
  static constexpr int most = 4;

  Array<int, most> slot{{0, -1, -1, -1}};  ///< -1 if uniform
  Array<Real, most> uniform{};
  int count = 1;  ///< of those stored

  void store(int field) { slot[field] = count++; }

  template <int N, class V = Real>
  KOKKOS_FORCEINLINE_FUNCTION Site<V, N> site(const Run<Real>& stored, V on_edge) const {
    Site<V, N> result;
    UNDULAR_UNROLL
    for (int f = 0; f < N; ++f)
      result.fixed[f] = f == 0 ? stored[0] : slot[f] < 0 ? uniform[f] : stored[slot[f]];
    result.on_edge = on_edge;
    return result;
  }
};

/// The stages of a step, counted from 1, and the reach() of the equation set of each.
struct Stages {
  int count = 0;
  bool is_split = false;
  Array<int, Tableau::max_stages + 1> reach{};

  template <class Set>
  static Stages of(const Set& set, const Tableau& method) {
    Stages stages{method.stages(), method.is_split};
    for (int s = 1; s <= stages.count; ++s) {
      stages.reach[s] = set.reach();
      if constexpr (Set::has_parts) {
        if (method.is_split)
          with_part(set, method.part(s), [&](const auto& part) { stages.reach[s] = part.reach(); });
      }
    }
    return stages;
  }

  int most_reach() const { return *std::max_element(reach.data(), reach.data() + count + 1); }
  /// Just the first few.
  Stages first(int few) const { return {few, is_split, reach}; }
};

template <class Real, class Space>
struct Domain {
  Space space;
  Grid grid;
  Stencils<Real, Space> stencils;
  FixedFields<Real> fixed{};
  Vector<Real, Space> sites{};  ///< the stored fixed fields
  bool is_forced = false;       ///< whether anything may change the energy
  /// Counts the changes to `sites`, which all ranks make together, and between steps.
  std::shared_ptr<std::int64_t> revision = std::make_shared<std::int64_t>(0);

  Layout layout(int fields) const { return Layout::of<Real>(grid.owned(), fields); }
  /// The nodes that the stages from `first` on read to give a box.
  Box needs(Box box, const Stages& stages, int first = 1) const {
    for (int s = stages.count; s >= first; --s) box = stencils.needs(box, 1, stages.reach[s]);
    return box;
  }

  /// The faces that a pass must give for the rates of some nodes along an axis.
  Range faces(int axis, Range nodes, const FacePass& pass, int reach) const {
    const Stencil<Real>& stencil = stencils[axis];
    const Range read = stencil.needs(nodes, reach);
    return {read.begin + (stencil.has_node(read.begin - 1) ? pass.margin : 0),
            read.end - 1 - (stencil.has_node(read.end) ? pass.margin : 0)};
  }
};

/// The owned nodes whose stages need nothing from another rank.
template <class Real, class Space>
Box self_sufficient(const Domain<Real, Space>& domain, const Stages& stages) {
  const Box owned = domain.grid.owned();
  const auto inner = [&](int axis) {
    Range Box::*along = axis == 0 ? &Box::x : &Box::y;
    Box box = owned;
    Range& range = box.*along;
    while (domain.grid.is_split(axis) && !range.empty()) {
      const Range needed = domain.needs(box, stages).*along;
      if (needed.begin < (owned.*along).begin) {
        ++range.begin;
      } else if (needed.end > (owned.*along).end) {
        --range.end;
      } else {
        break;
      }
    }
    return range;
  };
  return {inner(0), inner(1)};
}

}  // namespace undular::detail
