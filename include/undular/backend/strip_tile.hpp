#pragma once

#include <undular/backend/strip_stage.hpp>

namespace undular::detail {

/// Takes one tile through a whole step, reading and writing main memory once. Nodes around the tile
/// are computed again here rather than shared with its neighbours.
///
/// Rows flow through the stages: when a row of the last stage is due, each earlier stage computes
/// just the rows that it needs, and keeps them in a ring (strip_memory.hpp draws those). `Method`
/// is StripRungeKutta or StripSplit, whose start(j) reads row j and forms the first stage's nodes,
/// and whose take(s, j) gives row j of the stage after s.
template <class Set, class Space, class Method>
class StripTile {
 public:
  using Real = typename Set::Real;

  StripTile(const StripJob<Set, Space>& job, const Tile& tile, StripFrame<Set>& frame, Real* buffer,
            RowRecord<Real>* records)
      : rings_(job, tile, frame, buffer, records) {
    for (int s = 1; s <= rings_.stages; ++s) next_row_[s] = rings_.box(s).y.begin;
  }
  StripTile(const StripTile&) = delete;
  StripTile& operator=(const StripTile&) = delete;

  /// Takes the earlier stages as far as row j of the step's end needs them.
  void prepare(int j) { produce(rings_.stages, rings_.rows_needed(rings_.stages, j).end); }

  /// Gives row j of the step's end. Rows must come in order.
  void finish(int j) {
    prepare(j);
    method_.take(rings_.stages, j);
  }

 private:
  /// Brings stage s's nodes up to row `end`.
  void produce(int s, int end) {
    for (int& j = next_row_[s]; j < end; ++j) {
      if (s == 1) {
        rings_.admit(j);
        method_.start(j);
      } else {
        produce(s - 1, rings_.rows_needed(s - 1, j).end);
        method_.take(s - 1, j);
      }
    }
  }

  StripRings<Set, Space> rings_;
  StripStage<Set, Space> stage_{rings_};
  Method method_{rings_, stage_};
  Array<int, Tableau::max_stages + 1> next_row_;
};

}  // namespace undular::detail
