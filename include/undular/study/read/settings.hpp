// A case, once its keys have been read and checked.
#pragma once

#include <set>
#include <undular/io/read/marks.hpp>
#include <undular/io/read/projection.hpp>
#include <undular/io/read/series.hpp>
#include <undular/study/read/equation_kinds.hpp>
#include <undular/study/read/section.hpp>
#include <undular/time/stepper.hpp>
#include <undular/waves/earthquake.hpp>
#include <undular/waves/paddle.hpp>

namespace undular::detail::study {

struct AxisSettings {
  std::optional<std::array<double, 2>> bounds;
  std::optional<int> nodes;
  std::optional<double> spacing;
  Boundary boundary = Boundary::wall;
};

enum class SideKind { wall, periodic, open, parent };

struct FileSettings {
  std::string key{};  ///< that names it
  fs::path path{};
  std::string variable{};
  Unit coordinates = Unit::unknown;
  Unit heights = Unit::unknown;
  std::optional<bool> positive_down{};
  std::optional<double> no_data_value{};
};

struct BedSettings {
  enum class NoData { error, land, fill };

  std::optional<FieldInput> elevation;
  std::vector<FileSettings> files;  ///< later ones lie on top
  bool extends = false;
  std::optional<double> min_depth;
  NoData no_data = NoData::error;
};

struct SolitarySettings {
  double amplitude = 0;
  std::optional<double> x, y;
  double direction = 0;
  std::optional<double> depth;
};

struct InitialSettings {
  std::optional<FieldInput> surface;
  std::optional<FileSettings> surface_file;
  std::optional<FieldInput> displacement;
  std::optional<FileSettings> displacement_file;
  FieldInput u, v;
  std::optional<FileSettings> u_file, v_file;
  std::vector<SolitarySettings> solitary;
};

struct SeriesSettings {
  std::string key;
  fs::path path;
  Series series;
};

/// Has one of `regular`, `spectrum`, `measured` and `series`.
struct WavemakerSettings {
  Placement placement{};
  std::optional<Wave> regular{};
  std::optional<Spectrum> spectrum{};
  std::optional<MeasuredSpectrum> measured{};
  std::optional<SeriesSettings> series{};
};

/// Has an `elevation` in t, x and y, or a `series`.
struct IncomingSettings {
  Side side;
  Timed elevation;
  std::optional<SeriesSettings> series;
};

/// Has `faults`, or a `raster` of the uplift.
struct FaultSettings {
  std::string section;
  bool is_timed;  ///< or else it has slipped when the run starts
  std::vector<Fault> faults{};
  bool in_degrees = false;
  std::optional<FileSettings> raster{};
  std::string format{};  ///< of a file of subfaults
};

/// Has a `file`, or a copy of its `thickness` for each thread.
struct SlideSettings {
  std::string section;
  std::optional<FileSettings> file;
  std::vector<Timed> thickness{};
};

/// The typed shape of a table, or a file's with their properties; none if the table has another
/// way to say where it lies.
struct ShapeSettings {
  std::string table;
  std::vector<std::pair<Shape, std::map<std::string, std::string>>> parts{};
  std::optional<Projection> map{};  ///< of a file's coordinates
};

struct TideSettings {
  Timed level{};
  bool is_uniform = true;
  std::optional<SeriesSettings> series{};
};

struct InflowSettings {
  ShapeSettings shape;
  std::function<double(double)> discharge;
};

/// Has a `name` within the case file, or a `file` of its own.
struct NestSettings {
  std::string key, name;
  fs::path file;
};

/// How a nest within a case file came by its keys.
struct Descent {
  std::string name{};  ///< empty for the case's own grid
  std::string place{};
  std::set<std::string> own{};  ///< the keys and lists that it did not inherit
  std::size_t gauges = 0;       ///< that it did
  bool has_left_sphere = false;
};

/// Where the record that drives a case's "parent" sides lies: NAME.boundary.nc, beside NAME.toml.
inline fs::path boundary_path(const fs::path& child) {
  return fs::path(child).replace_extension(".boundary.nc");
}

struct GaugeSettings {
  std::string name;
  double x = 0;  ///< or the longitude
  std::optional<double> y;
  bool in_degrees = false;
};

/// What many parts of a study need. The others ask for a key by name, as in
/// settings["output"].number("interval").
struct Settings : Givens {
  Case source;
  Descent descent;
  std::string case_text;  ///< as run: with changes, the TOML that results
  std::array<AxisSettings, 2> axes;
  bool is_sphere = false;
  std::optional<std::array<double, 2>> longitudes, latitudes;  ///< to crop to
  std::array<SideKind, 4> sides{};

  const EquationKind* kind = nullptr;
  bool dispersive = true;
  double gravity = 0;
  double still_level = 0;
  std::optional<FieldInput> manning;  ///< unless it is given by sea and land
  std::optional<FileSettings> manning_file;

  BedSettings bed;
  InitialSettings initial;
  std::vector<WavemakerSettings> wavemakers;
  std::vector<SpongeLayer> sponges;
  std::vector<IncomingSettings> incoming;
  std::optional<TideSettings> tide;
  std::vector<InflowSettings> inflows;
  std::vector<ShapeSettings> structures, sections, runups;
  std::vector<FaultSettings> faults;
  std::vector<SlideSettings> slides;
  std::vector<NestSettings> nests;  ///< those that lie right inside this grid

  int order = 0;
  Stepping stepping;
  double damping = 0;
  bool single = false;

  double start = 0;
  double end = 0;
  std::optional<double> origin;  ///< in seconds since 1970

  fs::path output;
  double statistics_from = 0;
  std::vector<GaugeSettings> gauges;
  MarkTable marks;
  std::vector<std::string> warnings;

  bool floods() const { return kind->floods; }
  SideKind side(Side which) const { return sides[static_cast<int>(which)]; }
  bool is_nest() const { return std::ranges::count(sides, SideKind::parent) > 0; }
  /// Whether a key or a list is not inherited, so that a warning of it has not been given already.
  bool is_own(const std::string& key) const {
    return descent.name.empty() || descent.own.contains(key.substr(0, key.find('[')));
  }
  /// Of x and y.
  const char* unit() const { return is_sphere ? "degrees" : "m"; }
  fs::path checkpoint() const { return fs::path(output).replace_extension(".checkpoint"); }
  fs::path record() const { return boundary_path(descent.name.empty() ? path : output); }
  fs::path marks_path() const {
    return output.parent_path() / (output.stem().string() + "_marks.csv");
  }
};

/// Of the case's own grid, or of a nest within its file.
UNDULAR_ENTRY Settings read_settings(const Case& source, const std::string& nest);
/// A checksum of a case file's keys, but for those that change no wave.
UNDULAR_ENTRY std::string content_of(const Case& source, const std::string& nest);

}  // namespace undular::detail::study
