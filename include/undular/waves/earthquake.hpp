// How far faults raise the ground, at once or in time.
#pragma once

#include <undular/grid/surrounded_field.hpp>
#include <undular/waves/fault_field.hpp>

namespace undular {
namespace detail {

/// A bed's slopes along x, and then along y, at this rank's nodes. Gaps count as flat.
UNDULAR_ON_DEMAND
std::vector<double> slopes_of(const Grid& grid, const HostField<>& bed) {
  using Host = Kokkos::DefaultHostExecutionSpace;
  const SurroundedField<double, Host> around(Host(), grid, bed, 1);
  const Box owned = grid.owned();
  std::vector<double> slopes(2 * owned.size());
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    const Axis& along = grid.axis(axis);
    for_each_in(owned, owned, [&](int i, int j, Index n) {
      const int own = axis == 0 ? i : j;
      const int before = along.is_periodic() || own > 0 ? 1 : 0;
      const int after = along.is_periodic() || own + 1 < along.nodes() ? 1 : 0;
      const auto at = [&](int m) {
        const int node = wrap(own + m, along.nodes());
        return axis == 0 ? around(node, j) : around(i, node);
      };
      const double slope = (at(after) - at(-before)) / ((before + after) * grid.spacing(axis) *
                                                        (axis == 0 ? grid.narrowing(j) : 1));
      slopes[axis * owned.size() + n] = std::isnan(slope) ? 0 : slope;
    });
  }
  return slopes;
}

/// to += the upward part of a FaultField's sum, less the horizontal parts times any slopes.
inline void add_lift(const std::vector<double>& parts, const std::vector<double>& slopes,
                     std::span<double> to) {
  const std::size_t size = to.size();
  for (std::size_t n = 0; n < size; ++n) {
    to[n] += slopes.empty()
                 ? parts[n]
                 : parts[n] - parts[size + n] * slopes[n] - parts[2 * size + n] * slopes[size + n];
  }
}

UNDULAR_ON_DEMAND
void write_uplift(const Grid& grid, std::span<const Fault> faults,
                  const std::vector<double>& slopes, std::span<double> to) {
  constexpr std::size_t at_once = 512;
  std::ranges::fill(to, 0);
  for (std::size_t first = 0; first < faults.size(); first += at_once) {
    FaultField<> some(grid, faults.subspan(first, std::min(at_once, faults.size() - first)),
                      !slopes.empty());
    add_lift(some.sum([](std::size_t /*fault*/) { return 1.0; }), slopes, to);
  }
}

}  // namespace detail

/// How far some faults raise the ground in the end, in m, as a mean over the cell of each of this
/// rank's nodes. Add it to both the bed and the surface. Given a `bed`, it has the lift of slopes
/// that move sideways too, -u·∇b, and every rank must call. Throws InputError for a fault that has
/// no size or reaches above the ground.
UNDULAR_ON_DEMAND
HostField<> uplift(const Grid& grid, const std::vector<Fault>& faults,
                   const std::optional<HostField<>>& bed = {}) {
  HostField<> field("undular::uplift", grid.owned().y.size(), grid.owned().x.size());
  detail::write_uplift(grid, faults, bed ? detail::slopes_of(grid, *bed) : std::vector<double>(),
                       {field.data(), field.size()});
  return field;
}

/// The same as a motion, in which each fault slips from its rupture time over its rise time. Throws
/// InputError as uplift() does, or if there is no fault.
UNDULAR_ON_DEMAND
BedMotion rupture(const Grid& grid, const std::vector<Fault>& faults,
                  const std::optional<HostField<>>& bed = {}) {
  detail::require(!faults.empty(), "A rupture has no fault; give one or more.");
  const auto field = std::make_shared<detail::FaultField<>>(grid, faults, bed.has_value());
  const auto slopes = std::make_shared<std::vector<double>>();
  if (bed) *slopes = detail::slopes_of(grid, *bed);
  BedMotion motion{grid.all(), INFINITY, -INFINITY,
                   [field, slopes, faults](double t, std::span<double> heights) {
                     std::ranges::fill(heights, 0);
                     detail::add_lift(
                         field->sum([&](std::size_t n) { return faults[n].share_at(t); }), *slopes,
                         heights);
                   }};
  double moment = 0, timed = 0;
  for (const Fault& fault : faults) {
    motion.from = std::min(motion.from, std::nextafter(fault.rupture_time, -INFINITY));
    motion.until = std::max(motion.until, fault.rupture_time + fault.rise_time);
    moment += fault.length * fault.width * std::abs(fault.slip);
    timed += fault.length * fault.width * std::abs(fault.slip) * fault.rise_time;
  }
  motion.duration = moment > 0 ? timed / moment : 0;
  return motion;
}

/// Mw = 2/3 (log₁₀ M0 - 9.1), with the moment M0 = rigidity × Σ area × slip, and the rigidity in
/// Pa.
inline double moment_magnitude(const std::vector<Fault>& faults, double rigidity = 4e10) {
  double moment = 0;
  for (const Fault& fault : faults)
    moment += rigidity * fault.length * fault.width * std::abs(fault.slip);
  return 2.0 / 3 * (std::log10(moment) - 9.1);
}

}  // namespace undular
