#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <undular/grid/box.hpp>
#include <undular/io/table_reader.hpp>
#include <vector>

namespace undular {

namespace detail {

/// A header and its values often give the same single-precision mark to different digits.
inline bool is_marked(double value, std::optional<double> mark) {
  return mark && (value == *mark ||
                  (std::isfinite(*mark) && std::abs(value - *mark) <= 1e-6 * std::abs(*mark)));
}

/// Opens a text anew each time.
struct TextSource {
  std::string name;
  std::function<std::unique_ptr<std::istream>()> open;

  static TextSource of(const std::filesystem::path& path) {
    return {path.string(),
            [path] { return std::make_unique<std::ifstream>(open_input(path, max_table_bytes)); }};
  }

  /// Calls use(reader) with a new Sheet or TableReader.
  template <class Reader, class Use>
  auto with(const Use& use) const {
    const auto stream = open();
    Reader reader(*stream, name);
    return use(reader);
  }
};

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
  Unit heights = Unit::unknown;
  /// Units of the values and the coordinates that the file names, but that are not known here.
  std::string unknown_unit{}, unknown_coordinate_unit{};
  std::string stray_unit{};  ///< one that the file mentions, without saying what for
  bool says_depth = false;   ///< whether the file calls its values depths
  bool declares_no_data = false;
  bool is_text = false;  ///< so that any window costs as much as the whole
  std::function<void(const Box& window, const RowSink& sink)> read{};
};

/// Makes a raster give NaN for a mark. Only if neither it nor the caller declares one are the usual
/// marks guessed: 9999 or 99999 of either sign, and 32767. What no depth on Earth can be is never a
/// value.
inline void mark_no_data(Raster& raster, std::optional<double> mark) {
  const bool guesses = !mark && !raster.declares_no_data;
  raster.read = [read = raster.read, mark, guesses, metres = metres_in(raster.heights)](
                    const Box& window, const Raster::RowSink& sink) {
    std::vector<double> row;
    read(window, [&](int j, std::span<const double> values) {
      row.assign(values.begin(), values.end());
      for (double& value : row) {
        const double size = std::abs(value);
        // In small units, a mark cannot be told from a depth unless it is negative nines.
        const bool is_usual = metres >= 0.1
                                  ? size == 9999 || size == 99999 || size == 32767 || size == 32768
                                  : value == -99999 || value == -999999;
        if (!(size * metres < 32000) || is_marked(value, mark) || (guesses && is_usual))
          value = NAN;
      }
      sink(j, row);
    });
  };
}

inline std::vector<double> evenly_spaced(double first, double spacing, int count) {
  std::vector<double> values(count);
  for (int n = 0; n < count; ++n) values[n] = first + n * spacing;
  return values;
}

/// Rasters may have this many points along an axis.
inline constexpr int max_raster_side = 10'000'000;

}  // namespace detail
}  // namespace undular
