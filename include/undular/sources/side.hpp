#pragma once

#include <array>

namespace undular {

/// A side of the grid. West and east end the x axis, and south and north the y axis.
enum class Side { west, east, south, north };

namespace detail {

inline constexpr std::array all_sides{Side::west, Side::east, Side::south, Side::north};

inline int axis_of(Side side) { return static_cast<int>(side) / 2; }
inline bool is_lower(Side side) { return static_cast<int>(side) % 2 == 0; }
inline const char* name_of(Side side) {
  return std::array{"west", "east", "south", "north"}[static_cast<int>(side)];
}

}  // namespace detail
}  // namespace undular
