// One-way nests: a parent run records the water along the sides of a finer grid, and the record
// drives the child's open sides. Needs the `io` component.
#pragma once

#include <map>
#include <undular/io/read/netcdf.hpp>
#include <undular/io/read/projection.hpp>
#include <undular/output/file.hpp>
#include <undular/output/slabs.hpp>
#include <undular/sources/open_sides.hpp>
#include <undular/time/observers.hpp>

namespace undular {

/// A grid, and what its x and y mean on the Earth if that is known.
struct MappedGrid {
  Grid grid;
  std::optional<Projection> map{};
};

/// A place on a side of the child's grid.
struct NestPoint {
  Side side;
  double along;                   ///< the child's coordinate along that side
  Position place;                 ///< in the parent's coordinates
  std::array<double, 2> outward;  ///< a unit vector in the parent's directions
};

/// Named texts that a program stores with a record, to tell later whether it is the right one.
using NestLabels = std::map<std::string, std::string>;

/// Points along some sides of a child, half as far apart as the parent's nodes or as its own. Grids
/// with no map share their coordinates. Throws InputError if a side leaves the parent's grid.
inline std::vector<NestPoint> nest_points(const MappedGrid& parent, const MappedGrid& child,
                                          const std::vector<Side>& sides) {
  const Grid &coarse = parent.grid, &fine = child.grid;
  detail::require(coarse.dimensions() == fine.dimensions() &&
                      ((parent.map && child.map) || coarse.is_sphere() == fine.is_sphere()),
                  "The nest cannot be placed in its parent; give both the same number of axes, and "
                  "where one is on the sphere, give the other a georeferenced bed.");
  std::vector<NestPoint> points;
  std::vector<Position> places;  // for each point: itself, then a node's spacing further in
  for (const Side side : sides) {
    const int axis = detail::axis_of(side);
    const Axis &across = fine.axis(axis), &along = fine.axis(1 - axis);
    const double at = detail::is_lower(side) ? across.lower() : across.upper();
    const double inside = at + across.spacing() * (detail::is_lower(side) ? 1 : -1);
    const double ratio = std::min(
        1.0, 2 * fine.spacing(1 - axis) / std::min(coarse.least_spacing(0), coarse.spacing(1)));
    const int gaps = static_cast<int>(std::ceil((along.nodes() - 1) * ratio));
    for (int n = 0; n <= gaps; ++n) {
      const double s = std::lerp(along.lower(), along.coordinate(along.nodes() - 1),
                                 gaps == 0 ? 0 : 1.0 * n / gaps);
      points.push_back({side, s, {}, {}});
      for (const double c : {at, inside})
        places.push_back(axis == 0 ? Position{c, s} : Position{s, c});
    }
  }
  if (parent.map && child.map && !child.map->is_same_as(*parent.map))
    child.map->map_onto(*parent.map, places);
  const double middle = (coarse.x().lower() + coarse.x().upper()) / 2;
  for (std::size_t n = 0; n < points.size(); ++n) {
    Position& here = points[n].place = places[2 * n];
    const Position inside = places[2 * n + 1];
    const auto [east, north] = coarse.is_sphere()
                                   ? detail::east_and_north(here.x, here.y, inside.x, inside.y)
                                   : std::array{inside.x - here.x, inside.y - here.y};
    points[n].outward = {-east / std::hypot(east, north), -north / std::hypot(east, north)};
    if (coarse.is_sphere()) here.x = detail::longitude_near(here.x, middle);
    detail::require(coarse.x().contains(here.x) && coarse.y().contains(here.y), "The nest's ",
                    detail::name_of(points[n].side), " side leaves its parent's grid at ",
                    detail::place(coarse, here.x, here.y),
                    "; keep it inside, or make that side a wall.");
  }
  return points;
}

/// Writes a nest's record. Use it as an observer, every(times, recorder), on every rank.
template <class Real = double, class Space = DefaultSpace>
class NestRecorder {
 public:
  /// Replaces the file, unless it `resumes` the run that wrote it. Throws OutputError if it cannot.
  NestRecorder(const std::filesystem::path& path, const Snapshot<Real, Space>& state,
               std::vector<NestPoint> points, const Interval& times, const NestLabels& labels,
               bool resumes = false)
      : path_(path),
        ranks_(state.grid().ranks()),
        points_(std::move(points)),
        times_(times),
        probe_(state, places(), {Quantity::surface, Quantity::u, Quantity::v}) {
    detail::on_first_rank(ranks_, [&] {
      if (!resumes) create();
      file_.emplace(path, detail::NetCdf::Mode::update);
      file_->check(nc_redef(file_->id()));
      for (const auto& [name, value] : labels) file_->set(NC_GLOBAL, name, value);
      file_->check(nc_enddef(file_->id()));
    });
  }

  /// Writes the sample that is due at this time. Throws OutputError if it cannot.
  void operator()(const Snapshot<Real, Space>& state) {
    const std::vector<double> values = probe_(state);
    detail::on_first_rank(ranks_, [&] {
      const auto index =
          static_cast<std::size_t>(std::llround((state.time() - times_.from) / times_.interval));
      std::vector<double> surface, velocity;
      for (std::size_t n = 0; n < points_.size(); ++n) {
        surface.push_back(values[3 * n]);
        velocity.push_back(values[3 * n + 1] * points_[n].outward[0] +
                           values[3 * n + 2] * points_[n].outward[1]);
      }
      const double t = times_.from + static_cast<double>(index) * times_.interval;
      file_->put("surface", {index, 0}, {1, points_.size()}, surface.data());
      file_->put("velocity", {index, 0}, {1, points_.size()}, velocity.data());
      file_->put("time", {index}, {1}, &t);
    });
  }

  /// For the library's own use, on the first rank.
  const detail::NetCdf& file() const { return *file_; }

  /// Makes sure that all samples so far are on the disk.
  void flush() {
    detail::on_first_rank(ranks_, [&] {
      file_->check(nc_sync(file_->id()));
      detail::OutputFile(path_, O_RDWR).sync();
    });
  }

 private:
  std::vector<Position> places() const {
    std::vector<Position> result(points_.size());
    std::transform(points_.begin(), points_.end(), result.begin(),
                   [](const NestPoint& point) { return point.place; });
    return result;
  }

  void create() const {
    const detail::NetCdf file(path_, detail::NetCdf::Mode::create);
    std::array<int, 2> shape{};
    file.check(nc_def_dim(file.id(), "time", NC_UNLIMITED, shape.data()));
    file.check(nc_def_dim(file.id(), "point", points_.size(), &shape[1]));
    const auto define = [&](const char* name, const char* meaning, nc_type type, int first,
                            int count) {
      int id = 0;
      file.check(nc_def_var(file.id(), name, type, count, &shape[first], &id));
      file.set(id, "long_name", meaning);
    };
    define("side", "0 west, 1 east, 2 south, 3 north", NC_INT, 1, 1);
    define("along", "the nest's coordinate along that side", NC_DOUBLE, 1, 1);
    define("time", "time in s", NC_DOUBLE, 0, 1);
    define("surface", "level of the water surface in m; NaN where dry", NC_FLOAT, 0, 2);
    define("velocity", "velocity out of the nest in m/s; NaN where dry", NC_FLOAT, 0, 2);
    file.set(NC_GLOBAL, "nest_format", "1");
    file.check(nc__enddef(file.id(), 4096, 4, 0, 4));  // room for the labels
    for (std::size_t n = 0; n < points_.size(); ++n) {
      const auto side = static_cast<double>(points_[n].side);
      file.put("side", {n}, {1}, &side);
      file.put("along", {n}, {1}, &points_[n].along);
    }
  }

  std::filesystem::path path_;
  Ranks ranks_;
  std::vector<NestPoint> points_;
  Interval times_;
  Probe<Real, Space> probe_;
  std::optional<detail::NetCdf> file_;
};

/// A record that a NestRecorder wrote.
class NestRecord {
 public:
  /// Throws InputError if the file is no such record, or is damaged.
  explicit NestRecord(const std::filesystem::path& path) : file_(path, detail::NetCdf::Mode::read) {
    detail::require(
        label("nest_format") == "1", path.string(),
        " is not a nest's record that this Undular can read; run the parent case again.");
    file_.require_whole();
    const auto shape = file_.dimensions(file_.variable("surface"));
    times_ = file_.get("time", {0}, {shape.at(0).length});
    sides_ = file_.get("side", {0}, {shape.at(1).length});
    along_ = file_.get("along", {0}, {shape.at(1).length});
  }

  /// Empty if there is no such label.
  std::string label(const char* name) const { return file_.attribute(NC_GLOBAL, name); }
  /// For the library's own use.
  const detail::NetCdf& file() const { return file_; }
  /// Of the samples, in the parent's time.
  const std::vector<double>& times() const { return times_; }

  /// The water outside a side of the child's grid; where the parent was dry, still water. `delay`
  /// is the parent's time at the child's t = 0. Throws InputError if the side was not recorded.
  /// At the nodes where `is_polder` is 1, the sea does not stand in for a parent that is dry.
  OpenSide open_side(const Grid& grid, Side side, double still_level, double delay = 0,
                     const std::vector<double>& is_polder = {}) const {
    const auto first = std::find(sides_.begin(), sides_.end(), static_cast<double>(side));
    const auto count = static_cast<std::size_t>(
        std::count(sides_.begin(), sides_.end(), static_cast<double>(side)));
    detail::require(count > 0 && times_.size() >= 2, "The record has no water for the ",
                    detail::name_of(side), " side; run the parent case again.");
    const auto start = static_cast<std::size_t>(first - sides_.begin());
    const auto signal = [&](const char* name, double at_rest, bool tells_dry = false) {
      auto values = std::make_shared<std::vector<double>>(
          file_.get(name, {0, start}, {times_.size(), count}));
      if (tells_dry) mark_dry(*values, count);
      for (std::size_t n = 0; n < times_.size(); ++n)
        fill_dry(std::span(*values).subspan(n * count, count), at_rest);
      return Playback{values,
                      grid.axis(1 - detail::axis_of(side)),
                      along_[start],
                      along_[start + count - 1],
                      times_.front() - delay,
                      (times_.back() - times_.front()) / static_cast<double>(times_.size() - 1),
                      std::vector<double>(count)};
    };
    OpenSide open{side, signal("surface", still_level), signal("velocity", 0)};
    if (std::ranges::count(is_polder, 1) == 0) return open;
    open.elevation = [surface = open.elevation, dry = signal("surface", 0, true), is_polder,
                      is_dry = is_polder](double t, std::span<double> out) mutable {
      surface(t, out);
      dry(t, is_dry);
      for (std::size_t n = 0; n < out.size(); ++n)
        out[n] = is_polder[n] != 0 && std::abs(is_dry[n]) > 1e-3 ? Tide::dry : out[n];
    };
    return open;
  }

 private:
  /// Interpolates cubically in time, and linearly along the side.
  struct Playback {
    std::shared_ptr<const std::vector<double>> values;
    Axis along;
    double first_place, last_place, first_time, interval;
    std::vector<double> now;

    void operator()(double t, std::span<double> out) {
      const int count = static_cast<int>(now.size());
      const int samples = static_cast<int>(values->size() / now.size());
      const int points = std::min(4, samples);
      const double at = (t - first_time) / interval;
      const int first = std::clamp(static_cast<int>(at) - 1, 0, samples - points);
      std::fill(now.begin(), now.end(), 0.0);
      for (int n = first; n < first + points; ++n) {
        double weight = 1;
        for (int m = first; m < first + points; ++m) weight *= m == n ? 1 : (at - m) / (n - m);
        for (int p = 0; p < count; ++p) now[p] += weight * (*values)[detail::Index{n} * count + p];
      }
      for (int n = 0; n < std::ssize(out); ++n) {
        const double p =
            count == 1
                ? 0
                : std::clamp((along.coordinate(n) - first_place) / (last_place - first_place), 0.0,
                             1.0) *
                      (count - 1);
        const int before = static_cast<int>(p);
        out[n] = std::lerp(now[before], now[std::min(before + 1, count - 1)], p - before);
      }
    }
  };

  /// Makes them 1 where the parent is dry, or within two points of its first water, and else 0.
  static void mark_dry(std::vector<double>& values, std::size_t count) {
    std::vector<double> first(values.begin(), values.begin() + static_cast<std::ptrdiff_t>(count));
    fill_dry(first, -INFINITY);
    for (std::size_t n = 0; n < values.size(); ++n)
      values[n] = std::isnan(values[n]) || first[n % count] != 0 ? 1 : 0;
  }

  /// Takes the values from their rest. The two grids' shores differ, so the parent's water is
  /// carried two points on to its dry ground.
  static void fill_dry(std::span<double> values, double at_rest) {
    const std::vector<double> given(values.begin(), values.end());
    for (int n = 0; n < std::ssize(given); ++n) {
      for (const int m : {n - 1, n + 1, n - 2, n + 2}) {
        if (std::isnan(values[n]) && 0 <= m && m < std::ssize(given)) values[n] = given[m];
      }
      values[n] = std::isnan(values[n]) ? 0 : values[n] - at_rest;
    }
  }

  detail::NetCdf file_;
  std::vector<double> times_, sides_, along_;
};

}  // namespace undular
