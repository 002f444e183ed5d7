#pragma once

#include <algorithm>
#include <undular/grid/grid.hpp>
#include <undular/support/entry.hpp>
#include <vector>

namespace undular::detail {

/// Covers some nodes with boxes, for a source's regions. Each row of a step looks through all
/// boxes, so they are made of tiles, and kept few.
class Tiles {
 public:
  explicit Tiles(const Grid& grid)
      : high_(std::max(16, grid.y().nodes() / 32)),
        columns_((grid.x().nodes() - 1) / wide + 1),
        is_used_(static_cast<std::size_t>(columns_) * ((grid.y().nodes() - 1) / high_ + 1)) {}

  void add(int i, int j) { is_used_[j / high_ * columns_ + i / wide] = 1; }
  /// Adds the nodes of all other ranks.
  void join(const Ranks& ranks) { ranks.max(is_used_); }

  UNDULAR_ON_DEMAND
  std::vector<Box> boxes() const {
    std::vector<Box> boxes;
    for (int row = 0; row < std::ssize(is_used_) / columns_; ++row) {
      for (int column = 0; column < columns_; ++column) {
        const int first = column;
        while (column < columns_ && is_used_[row * columns_ + column] > 0) ++column;
        if (column == first) continue;
        const Box box{{first * wide, column * wide}, {row * high_, (row + 1) * high_}};
        const auto below = std::ranges::find_if(boxes, [&](const Box& other) {
          return other.x == box.x && other.y.end == box.y.begin;
        });
        if (below == boxes.end()) {
          boxes.push_back(box);
        } else {
          below->y.end = box.y.end;
        }
      }
    }
    return boxes;
  }

 private:
  static constexpr int wide = 16;

  int high_, columns_;
  std::vector<double> is_used_;
};

}  // namespace undular::detail
