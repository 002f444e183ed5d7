#pragma once

#include <functional>
#include <span>
#include <string>
#include <undular/grid/box.hpp>
#include <undular/io/units.hpp>
#include <vector>

namespace undular {

namespace detail {

/// Values that files use for "no data" without saying so: 9999, and anything from 32000 on.
inline bool is_no_data(double metres_or_feet) {
  const double size = std::abs(metres_or_feet);
  return !(size < 32000) || size == 9999;
}

/// A file of values at the points of a lattice, in the file's own units, read a window at a time.
struct Raster {
  /// Takes row j of a window, west to east, with NaN for no data. Rows come in any order.
  using RowSink = std::function<void(int j, std::span<const double> values)>;

  /// Where the values stand, rising: the centres of cells. Empty for a bare matrix, and y for a
  /// profile.
  std::vector<double> x{}, y{};
  int columns = 0;
  int rows = 0;
  std::string format{};
  std::string crs{};  ///< as WKT, if the file has one
  Unit coordinates = Unit::unknown;
  std::string unknown_unit{};  ///< one that the file names, but that is not known here
  Unit heights = Unit::unknown;
  bool says_depth = false;   ///< whether the file calls its values depths
  double largest_value = 0;  ///< in magnitude, if the whole file has been read
  std::function<void(const Box& window, const RowSink& sink)> read{};
};

inline std::vector<double> evenly_spaced(double first, double spacing, int count) {
  std::vector<double> values(count);
  for (int n = 0; n < count; ++n) values[n] = first + n * spacing;
  return values;
}

/// Rasters may have this many points along an axis.
inline constexpr int max_raster_side = 10'000'000;

}  // namespace detail
}  // namespace undular
