// A bed or a surface from a file. Needs the `io` component.
#pragma once

#include <iomanip>
#include <undular/io/read/crop.hpp>
#include <undular/io/read/open_raster.hpp>
#include <undular/io/read/projection.hpp>
#include <undular/io/read/soundings.hpp>
#include <undular/io/read/spikes.hpp>
#include <undular/io/read/warp.hpp>

namespace undular {

/// Longitudes and latitudes, in degrees, each pair rising.
struct Region {
  std::array<double, 2> longitudes, latitudes;
};

/// What a file may not say of itself.
struct SurveyOptions {
  std::string variable{};  ///< in a NetCDF file with several
  Unit coordinates =
      Unit::unknown;             ///< by default as the file says, or else as its numbers suggest
  Unit heights = Unit::unknown;  ///< by default as the file says, or else metres
  /// The map that the values are wanted on; Projection::globe() for a sphere. For a file in degrees
  /// it is by default one with its origin at the south-west point of the file, or of the region.
  std::optional<Projection> projection{};
  /// The part that is wanted of a file in degrees.
  std::optional<Region> region{};
  /// A value that marks missing data, in the file's own units. A mark given here or in the file
  /// replaces the guessed ones.
  std::optional<double> no_data_value{};
  /// Whether a NetCDF variable may have a first dimension of time. A dtopo file always may.
  bool has_times = false;
  /// The lowest and highest corner of what is wanted on that map. A file with no unit that lies
  /// there as degrees is taken as those.
  std::optional<std::array<Position, 2>> extent{};
};

/// What the nodes beyond a survey's edge get.
enum class Beyond {
  error,
  edge,     ///< the values at the edge
  no_data,  ///< NaN
  zero      ///< 0, and a node whose cell the survey partly covers gets that part of its value
};

/// A survey does not reach over the whole of a grid.
class CoverError : public InputError {
 public:
  using InputError::InputError;
};

/// A GeoTIFF, NetCDF or text file of values on a lattice; docs/input-files.md lists the formats.
/// The content tells which, not the name.
class Survey {
 public:
  /// Throws InputError for a file that is damaged, or whose units or coordinates are in doubt.
  explicit Survey(const std::filesystem::path& path, const SurveyOptions& options = {})
      : name_(path.string()),
        raster_(detail::open_raster(path, options.variable, options.has_times)) {
    if (options.heights != Unit::unknown) raster_.heights = options.heights;
    detail::require(raster_.heights != Unit::unknown || raster_.unknown_unit.empty(), name_,
                    ": its values are in ", detail::excerpt(raster_.unknown_unit),
                    ", which is not a known unit of length; give the units.");
    if (raster_.heights == Unit::unknown && !raster_.stray_unit.empty())
      warn(" mentions ", detail::excerpt(raster_.stray_unit),
           ", but not as its values' unit, so they are taken as metres; set units to settle it.");
    is_missing_ = detail::NoData::of(raster_, options.no_data_value);
    if (raster_.soundings) warn(detail::grid_soundings(raster_, is_missing_, name_));
    if (is_matrix()) require_no_coordinates(options);
    if (is_matrix()) return;
    detail::require(raster_.x.size() > 1, name_, ": all values lie at one x; give at least two.");
    if (raster_.y.size() == 1) raster_.y.clear();
    if (!raster_.crs.empty()) projection_.emplace(raster_.crs);
    const Unit unit = coordinate_unit(options);
    unit == Unit::degrees ? place_degrees(options) : place_lengths(options, unit);
  }

  /// A bare matrix has no coordinates: its values belong to the grid's nodes.
  bool is_matrix() const { return raster_.x.empty(); }
  int columns() const { return raster_.columns; }
  int rows() const { return raster_.rows; }
  /// Whether a matrix is one profile: a single row, or several equal ones, as flumes are often
  /// kept.
  bool is_profile() const { return is_matrix() && (rows() == 1 || raster_.has_equal_rows); }
  /// Whether the file's lines tell its rows and columns. If not, the grid must.
  bool knows_its_shape() const { return raster_.doubt.empty(); }
  /// Where the values stand on the map, rising. A profile has no y. Both are empty if the file's
  /// rows and columns are not those of the map that was asked for.
  const std::vector<double>& points(int axis) const { return warp_ ? none_ : axis == 0 ? x_ : y_; }
  const std::optional<Projection>& projection() const { return projection_; }
  /// How far lengths on the map are from those on the ground, relative to them.
  double distortion() const { return distortion_; }
  /// Whether the file calls its values depths.
  bool says_depth() const { return raster_.says_depth; }
  /// What was assumed and may be wrong, and after on(), any lone spike among the values.
  const std::vector<std::string>& warnings() const { return warnings_; }

  /// Of a file with frames: their times in s, and the date from which they count, in seconds since
  /// 1970.
  const std::vector<double>& times() const { return raster_.times; }
  const std::optional<double>& time_origin() const { return raster_.time_origin; }
  /// Makes on() read one of those frames, and not the last. Throws InputError if there is no such
  /// one.
  void choose_frame(std::size_t n) const {
    detail::require(n < times().size(), name_, " has ", times().size(),
                    " frames; choose one of those.");
    raster_.choose_frame(n);
  }

  /// How the file was understood, in a line.
  std::string description() const {
    const double metres = detail::metres_in(raster_.heights);
    return detail::text(raster_.format, ", ", columns(), " x ", rows(), notes_,
                        metres != 1 ? detail::text(", values in units of ", metres, " m") : "");
  }

  /// The values in metres at this rank's nodes, cropped, and interpolated or averaged.
  /// A node is NaN if more than the share `tolerated` of its value would come from cells with no
  /// data. Every rank must call. Throws InputError if the file does not fit the grid or is damaged,
  /// and CoverError if it is too small.
  HostField<> on(const Grid& grid, double tolerated = 0, Beyond beyond = Beyond::error) const {
    HostField<> values;
    detail::SpikeWatch spikes(20 / detail::metres_in(raster_.heights));
    require_fit(grid);
    if (beyond == Beyond::error && !is_matrix() && !warp_) require_cover(grid);
    double uncovered = 0;
    grid.ranks().together([&] {
      const detail::Resampled found = sample(grid, tolerated, spikes);
      values = found.values;
      for (std::size_t n = 0; n < values.size(); ++n) {
        const double cover = found.cover.data()[n];
        double& value = values.data()[n];
        value *= detail::metres_in(raster_.heights);
        uncovered += warp_ && beyond == Beyond::error && !(cover > 0) ? 1 : 0;
        if (beyond == Beyond::zero) value = cover > 0 ? value * cover : 0;
        if (beyond == Beyond::no_data && cover < 0.499) value = NAN;
      }
    });
    if (grid.ranks().sum(uncovered) > 0)
      throw CoverError(name_ + " does not cover the whole grid; keep the grid within it.");
    report_spike(grid.ranks(), spikes.worst());
    return values;
  }

  /// The share of each node's cell in which a test of the value in metres holds; NaN without data.
  /// Nothing if the grid has a node for nearly each value. Every rank must call.
  HostField<> share_where(const Grid& grid, const std::function<bool(double)>& test) const {
    const auto is_finer = [&](int axis) {
      const std::vector<double>& at = axis == 0 ? x_ : y_;
      const double scale =
          !warp_ ? 1 : (projection_->is_geographic() ? 1e-5 : 1) * (fits_the_globe() ? 1e5 : 1);
      return std::ranges::adjacent_find(at, [&](double a, double b) {
               return 1.3 * scale * (b - a) < grid.axis(axis).spacing();
             }) != at.end();
    };
    if (is_matrix() || !(is_finer(0) || is_finer(1))) return {};
    detail::Raster tested = raster_;
    detail::mark_no_data(tested, is_missing_);
    tested.read = [&, read = tested.read](const Box& window, const detail::Raster::RowSink& sink) {
      std::vector<double> row;
      const double metres = detail::metres_in(raster_.heights);
      read(window, [&](int j, std::span<const double> values) {
        row.assign(values.begin(), values.end());
        for (double& value : row) value = std::isnan(value) ? NAN : test(value * metres) ? 1 : 0;
        sink(j, row);
      });
    };
    HostField<> shares;
    grid.ranks().together([&] {
      shares = (warp_ ? detail::resample_warped(tested, x_, y_, warp_, grid, 0.5)
                      : detail::resample(tested, x_, y_, grid, 0.5, true))
                   .values;
    });
    return shares;
  }

 private:
  template <class... Parts>
  void warn(const Parts&... message) const {
    warnings_.push_back(detail::text(name_, message...));
  }

  detail::Resampled sample(const Grid& grid, double tolerated, detail::SpikeWatch& spikes) const {
    detail::Raster marked = raster_;
    if (is_matrix()) {
      marked.columns = grid.x().nodes();
      marked.rows = grid.y().nodes();
      if (marked.columns != columns()) marked.read = raster_.reshaped(marked.columns, marked.rows);
    }
    detail::mark_no_data(marked, is_missing_);
    detail::Raster watched = marked;
    watched.read = [&](const Box& window, const auto& sink) { spikes.read(marked, window, sink); };
    if (warp_) return detail::resample_warped(watched, x_, y_, warp_, grid, tolerated);
    const auto nodes = [&](const Axis& axis) {
      return detail::evenly_spaced(axis.lower(), axis.spacing(), axis.nodes());
    };
    return detail::resample(watched, is_matrix() ? nodes(grid.x()) : x_,
                            is_matrix() ? nodes(grid.y()) : y_, grid, tolerated);
  }

  void report_spike(const Ranks& ranks, const detail::SpikeWatch::Spike& own) const {
    const double jump = ranks.max(own.jump);
    if (jump == 0) return;
    const bool is_mine = ranks.max(own.jump == jump ? ranks.rank() : -1) == ranks.rank();
    std::array<double, 3> found{};
    if (is_mine) found = {own.value, static_cast<double>(own.i), static_cast<double>(own.j)};
    ranks.sum(found);
    const auto i = static_cast<std::size_t>(found[1]), j = static_cast<std::size_t>(found[2]);
    warn(std::setprecision(10), " has the lone value ", found[0], " at ",
         is_matrix() ? detail::text("column ", i + 1, " of row ", j + 1)
                     : detail::text(std::setprecision(10), "x = ", raster_.x[i]),
         raster_.y.empty() ? "" : detail::text(std::setprecision(10), ", y = ", raster_.y[j]),
         ", far from all around it; if it marks missing data, set no_data_value = ", found[0], ".");
  }

  void require_no_coordinates(const SurveyOptions& options) const {
    const bool is_sphere = options.projection && options.projection->is_geographic();
    detail::require(
        options.coordinates == Unit::unknown ||
            options.coordinates == (is_sphere ? Unit::degrees : Unit::metres),
        name_,
        " is a bare matrix, whose values stand on the grid's own nodes, so it has no coordinates; "
        "remove "
        "that key and give the grid in metres, or for degrees set geometry = \"sphere\".");
  }

  bool fits_the_globe() const {
    const std::vector<double>&x = raster_.x, &y = raster_.y;
    return !y.empty() && x.front() >= -361 && x.back() <= 361 && y.front() >= -90 && y.back() <= 90;
  }

  /// Unit::unknown is that of the file's own map.
  Unit coordinate_unit(const SurveyOptions& options) const {
    if (options.coordinates != Unit::unknown) return options.coordinates;
    if (projection_ && projection_->is_geographic()) return Unit::degrees;
    if (raster_.coordinates != Unit::unknown &&
        (!projection_ || raster_.coordinates != Unit::degrees))
      return raster_.coordinates;
    if (projection_) return Unit::unknown;
    detail::require(raster_.unknown_coordinate_unit.empty(), name_, ": its coordinates are in ",
                    detail::excerpt(raster_.unknown_coordinate_unit),
                    ", which is not a known unit; say what they are, as coordinates = \"metres\".");
    const bool wants_degrees =
        options.region || (options.projection && options.projection->is_geographic());
    return fits_the_globe() && (wants_degrees || lies_there_as_degrees(options)) ? Unit::degrees
                                                                                 : guess_unit();
  }

  bool lies_there_as_degrees(const SurveyOptions& options) const {
    if (!options.extent || !options.projection) return false;
    std::vector<Position> ends{{raster_.x.front(), raster_.y.front()},
                               {raster_.x.back(), raster_.y.back()}};
    try {
      Projection::globe().map_onto(*options.projection, ends);
    } catch (const InputError&) {
      return false;  // the map is not tied to the Earth
    }
    const auto& [lower, upper] = *options.extent;
    const bool covers_as_metres = raster_.x.back() - raster_.x.front() > (upper.x - lower.x) / 100;
    return !covers_as_metres && ends[0].x < upper.x && ends[1].x > lower.x && ends[0].y < upper.y &&
           ends[1].y > lower.y;
  }

  /// Moves degrees of another datum to WGS 84, along the file's middle row and column. A shift of a
  /// few metres is within what WGS 84 itself is known to.
  void shift_datum() {
    if (!projection_ || !projection_->is_geographic() || !fits_the_globe()) return;
    std::vector<double>&x = raster_.x, &y = raster_.y;
    const Position middle{x[x.size() / 2], y[y.size() / 2]};
    const std::vector<Position> given{
        {x.front(), middle.y}, {x.back(), middle.y}, {middle.x, y.front()}, {middle.x, y.back()}};
    std::vector<Position> moved = given;
    projection_->map_onto(Projection::globe(), moved);
    const std::array shifts{std::remainder(moved[0].x - given[0].x, 360),
                            std::remainder(moved[1].x - given[1].x, 360), moved[2].y - given[2].y,
                            moved[3].y - given[3].y};
    if (std::isnan(shifts[0] + shifts[1] + shifts[2] + shifts[3]) ||
        std::hypot(shifts[0], shifts[2]) < 3e-5)
      return;
    for (double& at : x)
      at += std::lerp(shifts[0], shifts[1], (at - given[0].x) / (given[1].x - given[0].x));
    for (double& at : y)
      at += std::lerp(shifts[2], shifts[3], (at - given[2].y) / (given[3].y - given[2].y));
    notes_ += ", moved from its own datum to WGS 84";
  }

  /// Read as metres, a survey in degrees would be far deeper than it is wide.
  Unit guess_unit() const {
    const std::vector<double>&x = raster_.x, &y = raster_.y;
    if (!fits_the_globe() || x.back() - x.front() >= 180) return Unit::metres;
    const double cell = x[1] - x[0];
    const double width = std::max(x.back() - x.front(), y.back() - y.front());
    if (cell >= 1 || std::min(std::abs(x.front()), std::abs(y.front())) <= cell)
      return Unit::metres;
    double largest = 0;
    const Range band = raster_.is_text ? Range{0, rows()} : Range{rows() / 2, rows() / 2 + 1};
    raster_.read({{0, columns()}, band}, [&](int /*j*/, std::span<const double> values) {
      for (const double value : values) largest = std::fmax(largest, std::abs(value));
    });
    detail::require(
        largest < width || largest > 10 * width, name_, ": x from ", x.front(), " to ", x.back(),
        " and y from ", y.front(), " to ", y.back(),
        " could be metres or degrees; say which, as coordinates = \"metres\" or \"degrees\".");
    return largest < width ? Unit::metres : Unit::degrees;
  }

  void place_lengths(const SurveyOptions& options, Unit unit) {
    if (projection_ && projection_->is_geographic()) projection_.reset();
    double scale = unit == Unit::unknown ? projection_->metres_per_unit() : detail::metres_in(unit);
    if (projection_ && std::abs(scale / projection_->metres_per_unit() - 1) < 1e-5)
      scale = projection_->metres_per_unit();  // "feet" on a map in survey feet
    x_ = raster_.x;
    y_ = raster_.y;
    for (auto* points : {&x_, &y_}) {
      for (double& point : *points) point *= scale;
    }
    if (scale != 1) notes_ += detail::text(", coordinates in units of ", scale, " m");
    if (std::abs(scale - 0.3048) < 1e-4 && raster_.heights == Unit::unknown)
      warn(
          " has its coordinates in feet, but does not say what its values are in, so they are "
          "taken as metres; set units to settle it.");
    const bool wants_degrees = options.projection && options.projection->is_geographic();
    detail::require(!wants_degrees || (projection_ && !y_.empty()), name_,
                    " is not tied to the Earth, so it cannot lie on a sphere; give it in degrees, "
                    "or with a .prj file.");
    if (!projection_ || y_.empty()) return;
    distortion_ = std::abs(projection_->scale_at({x_[x_.size() / 2], y_[y_.size() / 2]}) - 1);
    if (!options.projection || options.projection->is_same_as(*projection_)) return;
    warp_ = [from = *options.projection, to = *projection_](std::vector<Position>& places) {
      from.map_onto(to, places);
    };
    projection_ = options.projection;
  }

  void place_degrees(const SurveyOptions& options) {
    const std::optional<Projection>& given = options.projection;
    const bool stays_in_degrees = given && given->is_geographic();
    shift_datum();
    if (options.region && fits_the_globe())
      raster_ = detail::cropped(raster_, options.region->longitudes, options.region->latitudes);
    x_ = raster_.x;
    y_ = raster_.y;
    detail::require(
        !y_.empty() && std::abs(x_.front()) < 721 && std::abs(x_.back()) < 721 &&
            y_.front() >= -90 && y_.back() <= 90 &&
            (given || (x_.back() - x_.front() < 180 && y_.front() > -89 && y_.back() < 89)),
        name_, ": x from ", x_.front(), " to ", x_.back(),
        " cannot be mapped as degrees; give a grid under 180 degrees wide, with longitude "
        "first, that keeps off the poles, or crop it with lon and lat.");
    notes_ += ", in degrees";
    if (stays_in_degrees) {
      projection_ = given;
      return;
    }
    const Position origin =
        options.region ? Position{options.region->longitudes[0], options.region->latitudes[0]}
                       : Position{x_.front(), y_.front()};
    const double middle = (y_.front() + y_.back()) / 2;
    projection_ = given ? *given : Projection::local(origin, middle);
    distortion_ = std::max(std::abs(detail::cosine_of(middle) / detail::cosine_of(y_.front()) - 1),
                           std::abs(detail::cosine_of(middle) / detail::cosine_of(y_.back()) - 1));
    if (!given) {
      notes_ += detail::text(std::setprecision(9), ", mapped to metres from longitude ", origin.x,
                             ", latitude ", origin.y);
    }
    if (map_straight_lines()) return;
    warp_ = [map = *projection_,
             centre = (x_.front() + x_.back()) / 2](std::vector<Position>& places) {
      map.map_onto(Projection::globe(), places);
      for (Position& place : places) place.x = detail::longitude_near(place.x, centre);
    };
  }

  /// Turns the points into metres, if the lines of longitude and latitude are straight on the map.
  bool map_straight_lines() {
    std::vector<Position> edges{{x_.back(), y_.back()}};
    for (const double x : x_) edges.push_back({x, y_.front()});
    for (const double y : y_) edges.push_back({x_.front(), y});
    Projection::globe().map_onto(*projection_, edges);
    const auto tidy = [](double metres) { return std::abs(metres) < 1e-6 ? 0 : metres; };
    std::vector<double> x, y;
    for (std::size_t n = 0; n < x_.size(); ++n) x.push_back(tidy(edges[1 + n].x));
    for (std::size_t n = 0; n < y_.size(); ++n) y.push_back(tidy(edges[1 + x_.size() + n].y));
    const bool is_straight =
        std::hypot(edges[0].x - x.back(), edges[0].y - y.back()) < (x[1] - x[0]) / 1000;
    if (!is_straight || !std::is_sorted(x.begin(), x.end())) return false;
    x_ = std::move(x);
    y_ = std::move(y);
    return true;
  }

  void require_fit(const Grid& grid) const {
    const int nx = grid.x().nodes(), ny = grid.y().nodes();
    const bool is_turned = columns() == ny && rows() == nx;
    const bool is_wrapped = grid.nodes() == detail::Index{columns()} * rows() &&
                            (!knows_its_shape() || (!is_turned && (columns() < nx || rows() == 1)));
    const bool fits = !is_matrix() || is_wrapped ||
                      (columns() == nx && (rows() == ny || (ny == 1 && is_profile())));
    detail::require(fits || knows_its_shape(), raster_.doubt);
    detail::require(
        fits, name_, ": the matrix has ", rows(), " rows of ", columns(),
        " values, but the grid has ny = ", ny, " and nx = ", nx,
        is_turned ? "; transpose it, so that a row runs along x." : "; make them agree.",
        columns() <= 8 ? " If it is a table of points, add a header that names x, y and z." : "");
    detail::require(is_matrix() || y_.empty() || grid.dimensions() == 2, name_,
                    " is a 2D survey; give a 2D grid, or a file of two columns.");
  }

  void require_cover(const Grid& grid) const {
    for (int index = 0; index < (y_.empty() ? 1 : 2); ++index) {
      const std::vector<double>& at = points(index);
      const Axis& axis = grid.axis(index);
      const double slack = std::min(at[1] - at[0], at.back() - at.end()[-2]);
      const double edge = std::min(slack, raster_.format == "profile" ? axis.spacing() : slack) *
                          0.501;  // a cell's own half
      if (axis.lower() >= at.front() - edge &&
          axis.coordinate(axis.nodes() - 1) <= at.back() + edge)
        continue;
      throw CoverError(detail::text(
          std::setprecision(10), name_, " covers ", index == 0 ? "x" : "y", " from ", at.front(),
          " to ", at.back(), grid.is_sphere() ? " degrees" : " m", ", but the grid runs from ",
          axis.lower(), " to ", axis.upper(), "; keep the grid within the file."));
    }
  }

  std::string name_;
  detail::Raster raster_;
  detail::NoData is_missing_{};
  std::vector<double> x_, y_, none_;
  detail::Warp warp_;  // if set, x_ and y_ are in the file's own coordinates
  std::optional<Projection> projection_;
  double distortion_ = 0;
  std::string notes_;
  mutable std::vector<std::string> warnings_;
};

}  // namespace undular
