#pragma once

#include <undular/sources/moving_ground.hpp>
#include <undular/support/host_shared.hpp>

namespace undular {

/// Moves the bed of a coastal model. Give it as a source. The model's Bed is the bed at `start`, in
/// s, and from there the bed follows the changes of the motions' heights.
template <class Real = double, class Space = DefaultSpace>
class MovingBed {
 public:
  using Role = detail::BedRole<MovingBed>;

  /// Every rank must call. Throws InputError for a motion that has no height, or ends before it
  /// begins.
  MovingBed(const Grid& grid, std::vector<BedMotion> motions, double start = 0,
            const Space& space = {}) {
    detail::require_finite(start, "The start of a moving bed");
    for (BedMotion& motion : motions) {
      detail::require(motion.height && motion.from <= motion.until,
                      "A bed's motion runs from t = ", motion.from, " to ", motion.until,
                      "; give it a height, and times that do not fall.");
      motion.box = overlap(motion.box, grid.all());
    }
    std::erase_if(motions, [](const BedMotion& motion) { return motion.box.empty(); });
    Host& host = host_();
    host.motions = std::move(motions);
    host.start = start;
    if (host.motions.empty()) return;
    host.speed = std::make_shared<detail::BedSpeed<Real, Space>>(space, grid);
    speed_ = host.speed->share();
    around_ = detail::StoredNodes::of(grid, detail::source_reach(grid));
  }

  /// The boxes of nodes outside which it adds nothing.
  std::vector<Box> regions() const {
    std::vector<Box> boxes;
    for (const BedMotion& motion : host_().motions) boxes.push_back(motion.box);
    return boxes;
  }

  // For the library's own use.
  bool is_idle(detail::Idle /*tag*/) const { return host_().speed->is_zero; }
  KOKKOS_FORCEINLINE_FUNCTION Real rise(int i, int j) const {
    return speed_.frame == nullptr ? 0 : speed_.at(around_.column(i), around_.row(j))[0];
  }
  std::shared_ptr<detail::Ground<Real, Space>> ground_for(
      const detail::Medium<Real, Space>& medium) const {
    const Host& host = host_();
    if (host.motions.empty()) return nullptr;
    return std::make_shared<detail::MovingGround<Real, Space>>(medium, host.motions, host.start,
                                                               host.speed);
  }

 private:
  struct Host {
    std::vector<BedMotion> motions;
    double start = 0;
    std::shared_ptr<detail::BedSpeed<Real, Space>> speed;
  };

  detail::Patch<Real> speed_{};
  detail::StoredNodes around_{};
  detail::HostShared<Host> host_;
};

/// The sum of some motions' heights at a time, at this rank's nodes. Add it to the bare ground for
/// the bed on which a slide lies. Every rank must call; throws InputError if one is not finite.
UNDULAR_ON_DEMAND
HostField<> height_of(const Grid& grid, const std::vector<BedMotion>& motions, double t) {
  const Box owned = grid.owned();
  HostField<> sum("undular::bed", owned.y.size(), owned.x.size());
  std::vector<double> heights;
  grid.ranks().together([&] {
    for (const BedMotion& motion : motions) {
      try {
        detail::find_heights(grid, motion, t, heights);
      } catch (const RunError& error) {
        throw InputError(error.what());
      }
      detail::for_each_in(overlap(motion.box, owned), owned, [&](int i, int j, detail::Index n) {
        sum(j - owned.y.begin, i - owned.x.begin) += heights[n];
      });
    }
  });
  return sum;
}

}  // namespace undular
