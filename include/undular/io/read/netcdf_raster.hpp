// NetCDF beds, by their own coordinate variables. Needs the `io` component.
#pragma once

#include <undular/io/read/cf_mapping.hpp>
#include <undular/io/read/frames.hpp>
#include <undular/io/read/netcdf.hpp>

namespace undular::detail {

/// One horizontal dimension of a variable, and the variable that gives its coordinates.
struct NetCdfAxis {
  std::string name, units;
  std::vector<double> points;  ///< rising
  bool falls = false;          ///< in the file
  int eastness = 0;            ///< 1 if the file says that it runs east, and -1 if north
  bool is_angle = false;

  /// Where some of the points start in the file.
  std::size_t start(Range part) const { return falls ? points.size() - part.end : part.begin; }
};

/// How stored values turn into real ones, as in sections 2.5.1 and 8.1 of the CF conventions.
class NetCdfPacking {
 public:
  NetCdfPacking(const NetCdf& file, int variable) : marks_(file.numbers(variable, "_FillValue")) {
    const auto first = [&](const char* name, double otherwise) {
      const std::vector<double> values = file.numbers(variable, name);
      return values.empty() ? otherwise : values[0];
    };
    const nc_type type = file.type(variable);
    const bool has_fill = !marks_.empty();
    for (const double mark : file.numbers(variable, "missing_value")) marks_.push_back(mark);
    declares_ =
        std::any_of(marks_.begin(), marks_.end(), [](double mark) { return !std::isnan(mark); });
    if (const auto fill = NetCdf::default_fill(type); fill && !has_fill) marks_.push_back(*fill);
    scale_ = first("scale_factor", 1);
    offset_ = first("add_offset", 0);
    valid_ = {first("valid_min", -INFINITY), first("valid_max", INFINITY)};
    if (const auto range = file.numbers(variable, "valid_range"); range.size() == 2)
      valid_ = {range[0], range[1]};
    if (lower_case(file.attribute(variable, "_Unsigned")) == "true")
      wrap_ = type == NC_BYTE ? 256 : type == NC_SHORT ? 65536 : 0;
    is_whole_ = type != NC_FLOAT && type != NC_DOUBLE;
  }

  bool declares_no_data() const { return declares_; }

  /// NaN for no data.
  double operator()(double stored) const {
    for (const double mark : marks_) {
      if (is_whole_ ? stored == mark : is_marked(stored, mark)) return NAN;
    }
    const auto unsign = [&](double value) { return value < 0 ? value + wrap_ : value; };
    stored = unsign(stored);
    return stored < unsign(valid_[0]) || stored > unsign(valid_[1]) ? NAN
                                                                    : stored * scale_ + offset_;
  }

 private:
  std::vector<double> marks_;
  std::array<double, 2> valid_{};
  double scale_ = 1, offset_ = 0, wrap_ = 0;
  bool declares_ = false, is_whole_ = false;
};

/// 1 if a variable says that it runs east, -1 if north, and 0 if it does not say.
inline int eastness_of(const NetCdf& file, int variable) {
  for (const std::string& said :
       {file.attribute(variable, "axis"), file.attribute(variable, "standard_name"),
        file.attribute(variable, "units"), file.name(variable),
        file.attribute(variable, "long_name")}) {
    const Column words = Column::of(said);
    const bool east = words.has_word(east_words) || words.starts_with("e degreee degreese");
    const bool north = words.has_word(north_words) || words.starts_with("n degreen degreesn");
    if (east != north) return east ? 1 : -1;
  }
  return 0;
}

/// The variable of a dimension's own name, or else one along it that says which way it runs.
inline std::optional<int> coordinate_of(const NetCdf& file, const std::string& dimension) {
  std::optional<int> found;
  for (int variable = 0; variable < file.variables(); ++variable) {
    const auto along = file.dimensions(variable);
    if (along.size() != 1 || along[0].name != dimension || file.type(variable) == NC_CHAR) continue;
    if (file.name(variable) == dimension) return variable;
    if (!found && eastness_of(file, variable) != 0) found = variable;
  }
  return found;
}

/// Makes points even that are so but for their rounding.
inline void even_out(std::vector<double>& points, double precision) {
  const int count = static_cast<int>(points.size());
  const double cell = (points.back() - points.front()) / std::max(count - 1, 1);
  const double rounding = precision * std::max(std::abs(points.front()), std::abs(points.back()));
  const std::vector<double> even = evenly_spaced(points.front(), cell, count);
  if (std::equal(even.begin(), even.end(), points.begin(), [&](double a, double b) {
        return std::abs(a - b) <= std::max(1e-3 * cell, rounding);
      }))
    points = even;
}

inline NetCdfAxis netcdf_axis(const NetCdf& file, const std::string& path,
                              const NetCdf::Dimension& dimension) {
  const int variable = *coordinate_of(file, dimension.name);
  NetCdfAxis axis{file.name(variable), file.attribute(variable, "units"), {}};
  require(dimension.length > 0 && dimension.length <= max_raster_side, path, ": ", axis.name,
          " has ", dimension.length, " points; give from 1 to ", max_raster_side, ".");
  std::vector<double>& points = axis.points = file.get(axis.name, {0}, {dimension.length});
  const NetCdfPacking unpack(file, variable);
  std::transform(points.begin(), points.end(), points.begin(), unpack);
  axis.eastness = eastness_of(file, variable);
  axis.is_angle =
      unit_named(axis.units) == Unit::degrees ||
      (axis.units.empty() && Column::of(axis.name).starts_with("lon long longitude lat latitude"));
  for (std::size_t n = 1; n < points.size() && axis.is_angle; ++n)  // across the date line
    points[n] -= std::abs(points[n] - points[n - 1]) > 270
                     ? 360 * std::round((points[n] - points[n - 1]) / 360)
                     : 0;
  axis.falls = points.front() > points.back();
  if (axis.falls) std::reverse(points.begin(), points.end());
  const auto turn =
      std::adjacent_find(points.begin(), points.end(), [](double a, double b) { return !(a < b); });
  require(turn == points.end() && std::abs(points.front()) + std::abs(points.back()) < 1e12, path,
          ": ", axis.name, " does not only rise or only fall, or has gaps; sort the file by it.");
  even_out(points, file.type(variable) == NC_FLOAT ? 2.4e-7 : 0);
  return axis;
}

/// The one that is wanted, or the only one, of the variables that have coordinates.
inline int gridded_variable(const NetCdf& file, const std::string& path,
                            const std::string& wanted) {
  std::vector<int> grids;
  std::string listed;
  for (int variable = 0; variable < file.variables(); ++variable) {
    const auto along = file.dimensions(variable);
    if (along.size() < 2 || !coordinate_of(file, along.back().name) ||
        !coordinate_of(file, along.end()[-2].name))
      continue;
    listed += (listed.empty() ? "" : ", ") + file.name(variable);
    if (wanted.empty() || wanted == file.name(variable)) grids.push_back(variable);
  }
  require(
      !listed.empty(), path,
      ": no variable has two dimensions that each have a coordinate variable, such as x(x); add "
      "those, or if the grid is curved or in another convention, convert it with gdalwarp FILE "
      "bed.tif.");
  require(grids.size() == 1, path, ": the file holds ", listed,
          "; choose one of them as the variable.");
  return grids[0];
}

/// As WKT; empty if the variable names none that is known.
inline std::string netcdf_crs(const NetCdf& file, const std::string& path, int variable,
                              const NetCdfAxis& x) {
  const std::string named = file.attribute(variable, "grid_mapping");
  const auto mapping = file.find(named.substr(0, named.find_first_of(": ")));
  if (file.attribute(mapping.value_or(variable), "grid_mapping_name") ==
          "rotated_latitude_longitude" ||
      file.attribute(file.variable(x.name), "standard_name") == "grid_longitude") {
    // GDAL does not always find the pole itself.
    const auto pole = [&](const char* name, double added, const char* otherwise) {
      const std::vector<double> given = file.numbers(mapping.value_or(variable), name);
      return given.empty() ? otherwise : exact(given[0] + added);
    };
    throw InputError(
        text(path, ": its grid has a rotated pole; convert it with gdalwarp -s_srs '+proj=ob_tran ",
             "+o_proj=longlat +datum=WGS84 +o_lon_p=", pole("north_pole_grid_longitude", 0, "0"),
             " +o_lat_p=", pole("grid_north_pole_latitude", 0, "POLE_LATITUDE"),
             " +lon_0=", pole("grid_north_pole_longitude", 180, "POLE_LONGITUDE_PLUS_180"),
             "' -t_srs EPSG:4326 NETCDF:FILE:", file.name(variable), " bed.tif."));
  }
  for (const int holder : {mapping.value_or(variable), variable}) {
    for (const char* name : {"crs_wkt", "spatial_ref", "esri_pe_string"}) {
      if (std::string wkt = file.attribute(holder, name); wkt.find('[') != std::string::npos)
        return wkt;
    }
  }
  if (!mapping) return {};
  const auto numbers = [&](const char* name) {
    std::vector<double> values = file.numbers(*mapping, name);
    // CF gives a false origin in the unit of the axes.
    for (double& value : values)
      value *= std::string_view(name).starts_with("false_") ? metres_in(unit_named(x.units)) : 1;
    return values;
  };
  return from_cf({numbers, [&](const char* name) { return file.attribute(*mapping, name); }},
                 x.is_angle);
}

/// Reads a window of one variable, a band of rows at a time.
struct NetCdfWindow {
  std::shared_ptr<const NetCdf> file;
  std::string name;
  std::size_t rank;
  NetCdfAxis x, y;
  bool is_transposed;
  NetCdfPacking unpack;
  std::shared_ptr<std::size_t> frame;  ///< along the first dimension, if there are over two

  void operator()(const Box& window, const Raster::RowSink& sink) const {
    const int width = window.x.size();
    const int band = std::max(1, (4 << 20) / std::max(width, 1));
    std::vector<double> row(width);
    for (int first = window.y.begin; first < window.y.end; first += band) {
      const Range rows{first, std::min(first + band, window.y.end)};
      NetCdf::Indices start(rank, 0), count(rank, 1);
      const std::size_t x_at = rank - (is_transposed ? 2 : 1), y_at = 2 * rank - 3 - x_at;
      start[0] = *frame;
      start[x_at] = x.start(window.x);
      start[y_at] = y.start(rows);
      count[x_at] = width;
      count[y_at] = rows.size();
      const std::vector<double> values = file->get(name, start, count);
      for (int j = 0; j < rows.size(); ++j) {
        const Index l = y.falls ? rows.size() - 1 - j : j;
        for (int i = 0; i < width; ++i) {
          const Index k = x.falls ? width - 1 - i : i;
          row[i] = unpack(values[is_transposed ? k * rows.size() + l : l * width + k]);
        }
        sink(first + j, row);
      }
    }
  }
};

inline bool is_time(const NetCdf& file, const std::string& dimension) {
  const auto variable = file.find(dimension);
  return variable && (is_among(lower_case(dimension), "t time times") ||
                      file.attribute(*variable, "axis") == "T" ||
                      file.attribute(*variable, "units").find(" since ") != std::string::npos);
}

/// Gives a raster the times of its variable's first dimension. With one more dimension it is a
/// profile.
inline void add_times(Raster& raster, const NetCdfWindow& window, const std::string& path,
                      const NetCdf::Dimension& time) {
  const NetCdfAxis axis = netcdf_axis(*window.file, path, time);
  raster.times = axis.points;
  name_time_unit(raster, path, axis.units);
  const auto chosen = std::make_shared<int>();
  raster.choose_frame = [chosen, axis, frame = window.frame](std::size_t n) {
    *chosen = static_cast<int>(n);
    *frame = axis.start({*chosen, *chosen + 1});
  };
  raster.choose_frame(time.length - 1);
  if (window.rank > 2) return;
  raster.y.clear();
  raster.rows = 1;
  raster.read = [window, chosen](const Box& box, const Raster::RowSink& sink) {
    window({box.x, {*chosen, *chosen + 1}},
           [&](int /*j*/, std::span<const double> row) { sink(0, row); });
  };
}

inline Raster netcdf_raster(const std::filesystem::path& path, const std::string& wanted,
                            bool takes_times = false) {
  const auto file = std::make_shared<const NetCdf>(path, NetCdf::Mode::read);
  file->require_whole();
  const int variable = gridded_variable(*file, path.string(), wanted);
  const std::string name = file->name(variable);
  const auto along = file->dimensions(variable);
  const bool has_times = takes_times && is_time(*file, along[0].name);
  for (const auto& [other, length] : std::span(along).first(along.size() - 2)) {
    require(length == 1 || (has_times && other == along[0].name), path.string(), ": ", name,
            " has ", length, " values of ", other, "; take out one, as ncks -d ", other,
            ",0 does.");
  }
  NetCdfAxis x = netcdf_axis(*file, path.string(), along.back());
  NetCdfAxis y = netcdf_axis(*file, path.string(), along.end()[-2]);
  const bool is_transposed = x.eastness < y.eastness && !(has_times && along.size() == 2);
  if (is_transposed) std::swap(x, y);

  const NetCdfPacking unpack(*file, variable);
  Raster raster{x.points,
                y.points,
                static_cast<int>(x.points.size()),
                static_cast<int>(y.points.size()),
                "NetCDF",
                netcdf_crs(*file, path.string(), variable, x)};
  name_coordinate_units(raster, path.string(), x.is_angle ? "degrees" : x.units,
                        y.is_angle ? "degrees" : y.units);
  name_height_unit(raster, file->attribute(variable, "units"));
  const std::string positive = lower_case(file->attribute(variable, "positive"));
  raster.says_depth =
      positive == "down" || (positive.empty() && lower_case(name).starts_with("depth"));
  raster.declares_no_data = unpack.declares_no_data();
  const NetCdfWindow window{
      file,         name,          along.size(), std::move(x),
      std::move(y), is_transposed, unpack,       std::make_shared<std::size_t>(0)};
  raster.read = window;
  if (has_times) add_times(raster, window, path.string(), along[0]);
  return raster;
}

}  // namespace undular::detail
