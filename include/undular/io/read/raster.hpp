#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <undular/grid/box.hpp>
#include <undular/io/read/table_reader.hpp>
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

inline constexpr std::string_view east_words = "x east easting eastings lon long longitude xcoord";
inline constexpr std::string_view north_words = "y north northing northings lat latitude ycoord";

/// Points that lie on no lattice.
struct Soundings {
  std::vector<double> x, y, z;

  void add(double east, double north, double value) {
    x.push_back(east);
    y.push_back(north);
    z.push_back(value);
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
  /// In place of the lattice and `read`, until grid_soundings() gives those.
  std::shared_ptr<const Soundings> soundings{};

  // Of one that changes in time. It reads its last frame until another is chosen.
  std::vector<double> times{};          ///< in s
  std::optional<double> time_origin{};  ///< in seconds since 1970, if they count from a date
  std::function<void(std::size_t frame)> choose_frame{};

  // Of a bare matrix.
  bool has_equal_rows = false;
  /// If its lines do not tell where its rows end: what is wrong with it unless the grid does.
  std::string doubt{};
  /// Gives the `read` that takes the same values in other rows and columns.
  std::function<decltype(read)(int columns, int rows)> reshaped{};
};

inline void name_height_unit(Raster& raster, const std::string& unit) {
  raster.heights = unit_named(unit);
  if (raster.heights == Unit::unknown && !is_only_a_datum(unit)) raster.unknown_unit = unit;
}

inline void name_coordinate_units(Raster& raster, const std::string& file, const std::string& of_x,
                                  const std::string& of_y) {
  const Unit along = unit_named(of_x), across = unit_named(of_y);
  require(along == across || along == Unit::unknown || across == Unit::unknown, file,
          ": its x and y are in different units; give both in one.");
  raster.coordinates = along == Unit::unknown ? across : along;
  if (along == Unit::unknown && !is_only_a_datum(of_x)) raster.unknown_coordinate_unit = of_x;
}

/// Tells the marks for missing data. Only if neither the file nor the caller declares one are the
/// usual ones guessed: 9999, 99999 or 32767 of either sign. What no depth on Earth can be is never
/// a value.
struct NoData {
  std::optional<double> mark;
  bool guesses;
  double metres;  ///< in the values' unit

  static NoData of(const Raster& raster, std::optional<double> mark) {
    return {mark, !mark && !raster.declares_no_data, metres_in(raster.heights)};
  }

  bool operator()(double value) const {
    const double size = std::abs(value);
    // In small units, a mark cannot be told from a depth unless it is negative nines.
    const bool is_usual = metres >= 0.1
                              ? size == 9999 || size == 99999 || size == 32767 || size == 32768
                              : value == -99999 || value == -999999;
    return !(size * metres < 32000) || is_marked(value, mark) || (guesses && is_usual);
  }
};

/// Makes a raster give NaN for them.
inline void mark_no_data(Raster& raster, const NoData& is_missing) {
  raster.read = [read = raster.read, is_missing](const Box& window, const Raster::RowSink& sink) {
    std::vector<double> row;
    read(window, [&](int j, std::span<const double> values) {
      row.assign(values.begin(), values.end());
      std::replace_if(row.begin(), row.end(), is_missing, NAN);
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
