// A bed or a surface from a file. Needs the `io` component.
#pragma once

#include <iomanip>
#include <undular/io/projection.hpp>
#include <undular/io/resample.hpp>
#include <undular/io/text_raster.hpp>

namespace undular {

/// What a file may not say of itself.
struct SurveyOptions {
  std::string variable{};  ///< in a NetCDF file with several
  Unit coordinates =
      Unit::unknown;             ///< by default as the file says, or else as its numbers suggest
  Unit heights = Unit::unknown;  ///< by default as the file says, or else metres
  /// The map that the values are wanted on. For a file in degrees it is by default
  /// one with its origin at the file's south-west point.
  std::optional<Projection> projection{};
};

/// GeoTIFF, NetCDF, ESRI ASCII, GeoClaw topography, an XYZ table, two columns or a bare matrix.
/// The content tells which, not the name.
class Survey {
 public:
  explicit Survey(const std::filesystem::path& path, const SurveyOptions& options = {})
      : name_(path.string()), raster_(open(path, options.variable)), x_(raster_.x), y_(raster_.y) {
    if (options.heights != Unit::unknown) raster_.heights = options.heights;
    detail::require(raster_.heights != Unit::unknown || raster_.unknown_unit.empty(), name_,
                    ": its values are in ", detail::excerpt(raster_.unknown_unit),
                    ", which is not a known unit of length; give the units.");
    if (is_matrix()) return;
    detail::require(x_.size() > 1, name_, ": all values lie at one x; give at least two.");
    if (y_.size() == 1) y_.clear();
    if (!raster_.crs.empty()) projection_.emplace(raster_.crs);
    Unit unit = options.coordinates;
    if (unit == Unit::unknown && projection_)
      unit = projection_->is_geographic() ? Unit::degrees : Unit::unknown;
    if (unit == Unit::unknown && !projection_)
      unit = raster_.coordinates == Unit::unknown ? guess_unit() : raster_.coordinates;
    if (unit == Unit::degrees) {
      project(options.projection);
      return;
    }
    if (projection_ && projection_->is_geographic()) projection_.reset();
    const double scale =
        unit == Unit::unknown ? projection_->metres_per_unit() : detail::metres_in(unit);
    for (auto* points : {&x_, &y_}) {
      for (double& point : *points) point *= scale;
    }
    if (scale != 1) notes_ += detail::text(", coordinates in units of ", scale, " m");
    if (!projection_ || y_.empty()) return;
    detail::require(!options.projection || options.projection->is_same_as(*projection_), name_,
                    ": its coordinate system is not the bed's; warp it to that with gdalwarp.");
    distortion_ = std::abs(projection_->scale_at({x_[x_.size() / 2], y_[y_.size() / 2]}) - 1);
  }

  /// A bare matrix has no coordinates: its values belong to the grid's nodes.
  bool is_matrix() const { return raster_.x.empty(); }
  int columns() const { return raster_.columns; }
  int rows() const { return raster_.rows; }
  /// Where the values stand, in metres, rising. A profile has no y.
  const std::vector<double>& points(int axis) const { return axis == 0 ? x_ : y_; }
  const std::optional<Projection>& projection() const { return projection_; }
  /// How far lengths on the map are from those on the ground, relative to them.
  double distortion() const { return distortion_; }
  /// Whether the file calls its values depths.
  bool says_depth() const { return raster_.says_depth; }

  /// How the file was understood, in a line.
  std::string description() const {
    return detail::text(
        raster_.format, ", ", columns(), " x ", rows(), notes_,
        detail::metres_in(raster_.heights) != 1
            ? detail::text(", values in units of ", detail::metres_in(raster_.heights), " m")
            : "");
  }

  /// The values in metres at this rank's nodes, cropped, and interpolated or averaged.
  /// A node is NaN if more than the share `tolerated` of its value would come from cells with no
  /// data.
  HostField<> on(const Grid& grid, double tolerated = 0) const {
    HostField<> values;
    grid.ranks().together([&] {
      require_cover(grid);
      const auto nodes = [&](const Axis& axis) {
        return detail::evenly_spaced(axis.lower(), axis.spacing(), axis.nodes());
      };
      values = detail::resample(raster_, is_matrix() ? nodes(grid.x()) : x_,
                                is_matrix() ? nodes(grid.y()) : y_, grid, tolerated);
    });
    for (double& value : std::span(values.data(), values.size()))
      value *= detail::metres_in(raster_.heights);
    return values;
  }

 private:
  static detail::Raster open(const std::filesystem::path& path, const std::string& variable) {
    std::string head(4, '\0');
    detail::open_input(path, UINTMAX_MAX).read(head.data(), 4);
    using namespace std::string_view_literals;
    if (head.starts_with("CDF") || head == "\x89HDF")
      return detail::gdal_raster(path, true, variable);
    detail::require(variable.empty(), path.string(),
                    " is not a NetCDF file, so it has no variables; leave the variable out.");
    if (head == "II*\0"sv || head == "MM\0*"sv || head == "II+\0"sv || head == "MM\0+"sv)
      return detail::gdal_raster(path, false, variable);
    detail::Raster raster = detail::text_raster(detail::TextSource::of(path));
    const auto sidecar = std::filesystem::path(path).replace_extension(".prj");
    if (std::error_code error; std::filesystem::exists(sidecar, error)) {
      std::ifstream file = detail::open_input(sidecar, 1U << 16U);
      detail::LineReader lines(file, sidecar.string());
      for (std::string line; lines.next(line);) raster.crs += line;
    }
    return raster;
  }

  bool fits_the_globe() const {
    return !y_.empty() && x_.front() >= -360 && x_.back() <= 360 && x_.back() - x_.front() < 180 &&
           y_.front() > -89 && y_.back() < 89;
  }

  /// Read as metres, a survey in degrees would be far deeper than it is wide.
  Unit guess_unit() const {
    if (!fits_the_globe()) return Unit::metres;
    const double cell = x_[1] - x_[0];
    const double width = std::max(x_.back() - x_.front(), y_.back() - y_.front());
    if (cell >= 1 || std::min(std::abs(x_.front()), std::abs(y_.front())) <= cell)
      return Unit::metres;
    double largest = raster_.largest_value;
    if (largest == 0) {
      detail::Raster middle;
      raster_.read({{0, columns()}, {rows() / 2, rows() / 2 + 1}}, detail::measure_into(middle));
      largest = middle.largest_value;
    }
    detail::require(
        largest < width || largest > 10 * width, name_, ": x from ", x_.front(), " to ", x_.back(),
        " and y from ", y_.front(), " to ", y_.back(),
        " could be metres or degrees; say which, as coordinates = \"metres\" or \"degrees\".");
    return largest < width ? Unit::metres : Unit::degrees;
  }

  void project(const std::optional<Projection>& given) {
    detail::require(fits_the_globe(), name_, ": x from ", x_.front(), " to ", x_.back(),
                    " cannot be mapped as degrees; give a grid "
                    "under 180 degrees wide, with longitude first, that keeps off the poles.");
    const Position origin{x_.front(), y_.front()};
    const double middle = (y_.front() + y_.back()) / 2;
    projection_ = given ? *given : Projection::local(origin, middle);
    const auto cosine = [](double degrees) { return std::cos(degrees * std::numbers::pi / 180); };
    distortion_ = std::max(std::abs(cosine(middle) / cosine(y_.front()) - 1),
                           std::abs(cosine(middle) / cosine(y_.back()) - 1));
    std::vector<Position> edges{{x_.back(), y_.back()}};
    for (const double x : x_) edges.push_back({x, origin.y});
    for (const double y : y_) edges.push_back({origin.x, y});
    edges = projection_->from_degrees(edges);
    const auto tidy = [](double metres) { return std::abs(metres) < 1e-6 ? 0 : metres; };
    for (std::size_t n = 0; n < x_.size(); ++n) x_[n] = tidy(edges[1 + n].x);
    for (std::size_t n = 0; n < y_.size(); ++n) y_[n] = tidy(edges[1 + x_.size() + n].y);
    detail::require(
        std::hypot(edges[0].x - x_.back(), edges[0].y - y_.back()) < (x_[1] - x_[0]) / 10, name_,
        ": its lines of longitude and latitude are not straight on the bed's map; warp it to that "
        "map with gdalwarp.");
    notes_ +=
        given ? ", in degrees"
              : detail::text(std::setprecision(9), ", in degrees, mapped to metres from longitude ",
                             origin.x, ", latitude ", origin.y);
  }

  void require_cover(const Grid& grid) const {
    if (is_matrix()) {
      const bool turned = columns() == grid.y().nodes() && rows() == grid.x().nodes();
      detail::require(
          columns() == grid.x().nodes() && rows() == grid.y().nodes(), name_, ": the matrix has ",
          rows(), " rows of ", columns(), " values, but the grid has ny = ", grid.y().nodes(),
          " and nx = ", grid.x().nodes(),
          turned ? "; transpose it, so that a row runs along x." : "; make them agree.");
      return;
    }
    detail::require(y_.empty() || grid.dimensions() == 2, name_,
                    " is a 2D survey; give a 2D grid, or a file of two columns.");
    for (int index = 0; index < (y_.empty() ? 1 : 2); ++index) {
      const std::vector<double>& at = points(index);
      const Axis& axis = grid.axis(index);
      const double slack = std::min(at[1] - at[0], at.back() - at.end()[-2]);
      const double edge = std::min(slack, raster_.format == "profile" ? axis.spacing() : slack) *
                          0.501;  // a cell's own half
      detail::require(axis.lower() >= at.front() - edge &&
                          axis.coordinate(axis.nodes() - 1) <= at.back() + edge,
                      std::setprecision(10), name_, " covers ", index == 0 ? "x" : "y", " from ",
                      at.front(), " to ", at.back(), " m, but the grid runs from ", axis.lower(),
                      " to ", axis.upper(), "; keep the grid within the file.");
    }
  }

  std::string name_;
  detail::Raster raster_;
  std::vector<double> x_, y_;
  std::optional<Projection> projection_;
  double distortion_ = 0;
  std::string notes_;
};

}  // namespace undular
