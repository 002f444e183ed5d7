// A case file, read and checked key by key. docs/case-files.md describes the keys.
#pragma once

#include <filesystem>
#include <map>
#include <undular/tools.hpp>

struct AxisSettings {
  std::optional<std::array<double, 2>> bounds;
  std::optional<int> nodes;
  std::optional<double> spacing;
  undular::Boundary boundary = undular::Boundary::wall;
};

enum class SideKind { wall, periodic, open, parent };

struct FileSettings {
  std::string key{};  ///< that names it
  std::filesystem::path path{};
  std::string variable{};
  undular::Unit coordinates = undular::Unit::unknown;
  undular::Unit heights = undular::Unit::unknown;
  std::optional<bool> positive_down{};
  std::optional<double> no_data_value{};
};

struct BedSettings {
  enum class NoData { error, land, fill };

  std::optional<undular::FieldInput> elevation;
  std::vector<FileSettings> files;  ///< later ones lie on top
  bool extends = false;
  std::optional<double> min_depth;
  NoData no_data = NoData::error;
  double smooth = 0;
};

struct SolitarySettings {
  double amplitude = 0;
  std::optional<double> x, y;
  double direction = 0;
  std::optional<double> depth;
};

struct InitialSettings {
  std::optional<undular::FieldInput> surface;
  std::optional<FileSettings> surface_file;
  std::optional<undular::FieldInput> displacement;
  std::optional<FileSettings> displacement_file;
  undular::FieldInput u, v;
  std::optional<FileSettings> u_file, v_file;
  std::vector<SolitarySettings> solitary;
};

struct SeriesSettings {
  std::string key;
  std::filesystem::path path;
  undular::Series series;
};

/// Has one of `regular`, `spectrum`, `measured` and `series`.
struct WavemakerSettings {
  undular::Placement placement{};
  std::optional<undular::Wave> regular{};
  std::optional<undular::Spectrum> spectrum{};
  std::optional<undular::MeasuredSpectrum> measured{};
  std::optional<SeriesSettings> series{};
};

/// Has an `elevation` in t, x and y, or a `series`.
struct IncomingSettings {
  undular::Side side;
  std::function<double(double, double, double)> elevation;
  std::optional<SeriesSettings> series;
};

/// Has `faults`, or a `dtopo` file.
struct FaultSettings {
  std::vector<undular::Fault> faults{};
  bool in_degrees = false;
  std::optional<FileSettings> dtopo{};
};

struct GaugeSettings {
  std::string name;
  double x = 0;  ///< or the longitude
  std::optional<double> y;
  bool in_degrees = false;
};

struct Case {
  std::filesystem::path path;
  std::string text;  ///< as run: with overrides, the TOML that results
  std::string title;
  std::array<AxisSettings, 2> axes;
  bool is_sphere = false;
  std::optional<std::array<double, 2>> longitudes, latitudes;  ///< to crop to
  std::array<SideKind, 4> sides{};

  bool coastal = false;
  bool dispersive = true;
  bool breaking = true;
  double gravity = undular::standard_gravity;
  double still_level = 0;
  std::optional<double> lambda;
  double lambda_factor = 100;
  undular::FieldInput manning = 0;
  std::optional<FileSettings> manning_file;
  std::optional<double> latitude;

  BedSettings bed;
  InitialSettings initial;
  std::vector<WavemakerSettings> wavemakers;
  std::vector<undular::SpongeLayer> sponges;
  std::vector<IncomingSettings> incoming;
  std::vector<FaultSettings> faults;
  std::vector<std::filesystem::path> nests;  ///< their case files

  int order = 4;
  undular::Stepping stepping;
  double damping = 0;
  bool single = false;

  double start = 0;
  double end = 0;
  std::optional<double> origin;  ///< in seconds since 1970

  std::filesystem::path output;
  std::optional<double> interval, gauge_interval, checkpoint_interval;
  double statistics_from = 0;
  std::optional<double> wet_depth, arrival_height;
  std::vector<GaugeSettings> gauges;

  std::vector<std::filesystem::path> inputs;  ///< the case file, and all that it names
  std::vector<std::string> warnings;

  /// The value of each key that was given, by its full name, as in "wavemaker[1].period".
  std::map<std::string, std::string> settings;
  /// "file:line" for each of those, for each table, and under "" for the file.
  std::map<std::string, std::string> places;

  SideKind side(undular::Side which) const { return sides[static_cast<int>(which)]; }
  /// Of x and y.
  const char* unit() const { return is_sphere ? "degrees" : "m"; }

  /// "file:line: key", by the nearest table if the key was not given.
  std::string where(const std::string& key) const;

  /// Runs `work`, and blames `key` for an InputError from it.
  template <class Work>
  auto blame(const std::string& key, const Work& work) const {
    try {
      return work();
    } catch (const undular::InputError& error) {
      throw undular::InputError(where(key) + ": " + error.what());
    }
  }

  template <class... Parts>
  void require(bool condition, const std::string& key, const Parts&... message) const {
    if (!condition) throw undular::InputError(undular::tools::text(where(key), ": ", message...));
  }

  std::filesystem::path checkpoint() const {
    return std::filesystem::path(output).replace_extension(".checkpoint");
  }
};

/// `overrides` are KEY=VALUE.
Case read_case(const std::filesystem::path& path, const std::vector<std::string>& overrides);

/// As in "gauge[2]": people count from 1.
inline std::string item(const std::string& array, std::size_t index) {
  return undular::tools::text(array, '[', index + 1, ']');
}
