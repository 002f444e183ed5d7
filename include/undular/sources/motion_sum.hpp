// Adds up the motions of a bed, on the host.
#pragma once

#include <undular/model/bed_motion.hpp>
#include <undular/support/entry.hpp>
#include <vector>

namespace undular::detail {

/// A motion's heights at this rank's nodes of its box. Throws RunError for one that is not finite.
UNDULAR_ON_DEMAND
void find_heights(const Grid& grid, const BedMotion& motion, double t,
                  std::vector<double>& heights) {
  const Box nodes = overlap(motion.box, grid.owned());
  heights.resize(nodes.size());
  if (nodes.empty()) return;
  motion.height(std::clamp(t, motion.from, motion.until), heights);
  const auto wild = std::ranges::find_if(heights, [](double z) { return !(std::abs(z) < 1e9); });
  if (wild == heights.end()) return;
  const int i = nodes.x.begin + static_cast<int>((wild - heights.begin()) % nodes.x.size());
  const int j = nodes.y.begin + static_cast<int>((wild - heights.begin()) / nodes.x.size());
  throw RunError(text("The moving ground is ", *wild, " m high at t = ", t, " and ",
                      place_of_node(grid, i, j), "; keep it finite."),
                 {.time = t, .x = grid.x().coordinate(i), .y = grid.y().coordinate(j)});
}

/// How far some motions have moved the bed since a start. It is a function of the time alone, so
/// that a resumed run finds the same bed.
template <class = void>
class MotionSum {
 public:
  MotionSum(const Grid& grid, const std::vector<BedMotion>& motions, double start, double sudden)
      : grid_(grid), time_(start) {
    for (const BedMotion& motion : motions) {
      Part& part = parts_.emplace_back(
          Part{motion, overlap(motion.box, grid.owned()), motion.duration < sudden});
      grid.ranks().together([&] { find_heights(grid, motion, start, part.first); });
      part.now = part.next = part.first;
      box_ = hull(box_, part.nodes);
    }
  }

  /// This rank's nodes that ever move.
  const Box& box() const { return box_; }
  double time() const { return time_; }

  /// Whether anything moves on any rank from time() to t.
  bool moves(double t) const {
    return std::ranges::any_of(parts_, [&](const Part& part) { return part.moves(time_, t); });
  }
  bool moves_gently(double t) const {
    return std::ranges::any_of(
        parts_, [&](const Part& part) { return !part.is_sudden && part.moves(time_, t); });
  }

  /// Works out the heights at t, and returns this rank's nodes that move by then.
  Box aim(double t) {
    Box moving{{0, 0}, {0, 0}};
    grid_.ranks().together([&] {
      for (Part& part : parts_) {
        part.is_moving = part.moves(time_, t);
        if (!part.is_moving) continue;
        find_heights(grid_, part.motion, t, part.next);
        moving = hull(moving, part.nodes);
      }
    });
    return moving;
  }

  /// to(i, j) = how far the bed rises by the time aimed at, times a factor.
  template <class Number>
  void rise(const Block<Number>& to, const Box& moving, bool only_gentle, double factor = 1) const {
    for_each_in(moving, moving, [&](int i, int j, Index /*n*/) { to(0, i, j) = 0; });
    for (const Part& part : parts_) {
      if (!part.is_moving || (only_gentle && part.is_sudden)) continue;
      for_each_in(part.nodes, moving, [&](int i, int j, Index n) {
        to(0, i, j) += static_cast<Number>(factor * (part.next[n] - part.now[n]));
      });
    }
  }

  /// Goes on to the time aimed at, and writes the shift there.
  void arrive(double t, const Block<double>& shift, const Box& moving) {
    time_ = t;
    for_each_in(moving, moving, [&](int i, int j, Index /*n*/) { shift(0, i, j) = 0; });
    for (Part& part : parts_) {
      if (std::exchange(part.is_moving, false)) std::swap(part.now, part.next);
      add(part, part.now, shift, moving);
    }
  }

  /// The shift at any time, over box(). It changes nothing.
  std::vector<double> at(double t) const {
    std::vector<double> shift(box_.size()), heights;
    for (const Part& part : parts_) {
      if (part.moves(time_, t)) find_heights(grid_, part.motion, t, heights);
      add(part, part.moves(time_, t) ? heights : part.now, {shift.data(), {box_, 1, box_.x.size()}},
          box_);
    }
    return shift;
  }

 private:
  struct Part {
    BedMotion motion;
    Box nodes;
    bool is_sudden;
    std::vector<double> first{}, now{}, next{};
    bool is_moving = false;

    bool moves(double t0, double t1) const {
      return std::clamp(t0, motion.from, motion.until) != std::clamp(t1, motion.from, motion.until);
    }
  };

  static void add(const Part& part, const std::vector<double>& heights, const Block<double>& shift,
                  const Box& within) {
    for_each_in(part.nodes, within,
                [&](int i, int j, Index n) { shift(0, i, j) += heights[n] - part.first[n]; });
  }

  Grid grid_;
  double time_;
  std::vector<Part> parts_;
  Box box_{{0, 0}, {0, 0}};
};

}  // namespace undular::detail
