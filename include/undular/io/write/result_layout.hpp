// What a result file holds: formats 1 and 2, in CF-1.8. Needs the `io` component.
#pragma once

#include <span>
#include <undular/io/dates.hpp>
#include <undular/io/netcdf.hpp>
#include <undular/io/projection.hpp>
#include <undular/io/read/raster.hpp>
#include <undular/time/stepper.hpp>
#include <undular/version.hpp>

namespace undular {

struct NamedGauge {
  std::string name;
  Position position;
};

/// All that a result file must know before its first record.
struct ResultPlan {
  std::filesystem::path path;
  std::string title{};
  std::string case_text{};
  std::optional<Projection> projection{};
  std::vector<NamedGauge> gauges{};
  /// Gauges are sampled at gauge_start + n gauge_interval, n = 0, ..., gauge_samples - 1.
  double gauge_start = 0;
  double gauge_interval = 0;
  std::size_t gauge_samples = 0;
  /// What t = 0 is, in seconds since 1970 in UTC. With it, times are CF dates.
  std::optional<double> origin{};

  /// Of the gauges.
  std::vector<Position> positions() const {
    std::vector<Position> result(gauges.size());
    std::transform(gauges.begin(), gauges.end(), result.begin(),
                   [](const NamedGauge& gauge) { return gauge.position; });
    return result;
  }

  /// NAME_gauges.csv, beside NAME.nc.
  std::filesystem::path gauge_path() const {
    return path.parent_path() / (path.stem().string() + "_gauges.csv");
  }
};

namespace detail {

inline constexpr double result_fill = NC_FILL_FLOAT;  // one number in both precisions

struct ResultVariable {
  const char* name;
  const char* units;
  const char* long_name;
  Quantity quantity = Quantity::bed;
};

// QGIS pairs the parts of a vector by these long names.
inline constexpr std::array<ResultVariable, 4> record_variables{
    {{"surface", "m", "level of the water surface", Quantity::surface},
     {"h", "m", "water depth", Quantity::h},
     {"u", "m s-1", "x-component of the depth-averaged velocity", Quantity::u},
     {"v", "m s-1", "y-component of the depth-averaged velocity", Quantity::v}}};
inline constexpr std::array<ResultVariable, 3> gauge_variables{
    {{"gauge_surface", "m", "level of the water surface at the gauge", Quantity::surface},
     {"gauge_u", "m s-1", "depth-averaged velocity along x at the gauge", Quantity::u},
     {"gauge_v", "m s-1", "depth-averaged velocity along y at the gauge", Quantity::v}}};
/// In the order of Statistic.
inline constexpr std::array<ResultVariable, 9> statistic_variables{
    {{"max_surface", "m", "highest level of the water surface"},
     {"max_speed", "m s-1", "highest depth-averaged speed"},
     {"wave_height", "m", "Hm0: four standard deviations of the surface"},
     {"max_depth", "m", "greatest water depth"},
     {"arrival_time", "s", "time at which the wave first arrived"},
     {"mean_surface", "m", "mean level of the water surface"},
     {"mean_u", "m s-1", "x-component of the mean depth-averaged velocity"},
     {"mean_v", "m s-1", "y-component of the mean depth-averaged velocity"},
     {"breaking_share", "1", "share of the time for which waves broke"}}};

/// What a result file must know of its model.
struct ResultModel {
  bool single;
  double still_level;
  std::optional<double> wet_depth;  ///< of the coastal model, whose results are format 2

  std::span<const ResultVariable> statistics() const {
    return std::span(statistic_variables).first(wet_depth ? statistic_variables.size() : 3);
  }
};

class ResultDefinition {
 public:
  ResultDefinition(const NetCdf& file, const ResultPlan& plan, const Grid& grid,
                   const ResultModel& model)
      : file_(file),
        plan_(plan),
        grid_(grid),
        model_(model),
        real_(model.single ? NC_FLOAT : NC_DOUBLE) {}

  void write() const {
    const int time = dimension("time", NC_UNLIMITED);
    const int y = dimension("y", grid_.y().nodes());
    const int x = dimension("x", grid_.x().nodes());
    define_axis("x", 0, x);
    define_axis("y", 1, y);
    file_.set(define_time({"time", "s", "time"}, time), "axis", "T");
    if (plan_.projection) define_crs();
    define_field({"bed", "m", "level of the bed"}, {y, x});
    for (const ResultVariable& variable : model_.statistics()) define_field(variable, {y, x});
    if (!plan_.gauges.empty()) define_gauges();
    for (const ResultVariable& variable : record_variables) define_field(variable, {time, y, x});
    const bool flat = grid_.dimensions() == 1;
    define({"mass", flat ? "m2" : "m3", "total mass over density"}, NC_DOUBLE, {time});
    define({"energy", flat ? "m4 s-2" : "m5 s-2", "total energy over density"}, NC_DOUBLE, {time});

    file_.set(NC_GLOBAL, "Conventions", "CF-1.8");
    file_.set(NC_GLOBAL, "title", plan_.title.empty() ? "Undular result" : plan_.title);
    file_.set(NC_GLOBAL, "history", text("Written by undular ", version));
    file_.set(NC_GLOBAL, "case", plan_.case_text);
    file_.set(NC_GLOBAL, "undular_version", version);
    file_.set(NC_GLOBAL, "format_version", model_.wet_depth ? 2 : 1, NC_INT);
    if (model_.wet_depth) {
      file_.set(NC_GLOBAL, "still_level", model_.still_level);
      file_.set(NC_GLOBAL, "wet_depth", *model_.wet_depth);
      set_flood(file_, 0, 0);
    }
    set_progress(file_, "running", {}, grid_.ranks().size());
    file_.check(
        nc__enddef(file_.id(), 256, 4, 0, 4));  // room for the status to grow without moving data
    write_coordinates();
  }

  static void set_flood(const NetCdf& file, double max_runup, double area) {
    file.set(NC_GLOBAL, "max_runup", max_runup);
    file.set(NC_GLOBAL, "flooded_area", area);
  }

  /// In define mode.
  static void set_progress(const NetCdf& file, const std::string& status,
                           const Statistics& statistics, int ranks) {
    for (const auto& [name, count] :
         {std::pair{"steps", statistics.steps}, {"rhs_evaluations", statistics.rhs_evaluations}}) {
      file.set(NC_GLOBAL, name, static_cast<double>(count),
               count <= NC_MAX_INT ? NC_INT : NC_DOUBLE);
    }
    file.set(NC_GLOBAL, "stepping_seconds", statistics.seconds);
    file.set(NC_GLOBAL, "ranks", ranks, NC_INT);
    file.set(NC_GLOBAL, "status", status);
  }

 private:
  int dimension(const char* name, std::size_t length) const {
    int id = 0;
    file_.check(nc_def_dim(file_.id(), name, length, &id));
    return id;
  }

  int define(const ResultVariable& variable, nc_type type,
             const std::vector<int>& dimensions) const {
    int id = 0;
    file_.check(nc_def_var(file_.id(), variable.name, type, static_cast<int>(dimensions.size()),
                           dimensions.data(), &id));
    file_.set(id, "units", variable.units);
    file_.set(id, "long_name", variable.long_name);
    return id;
  }

  const char* place_unit(int axis) const {
    return !grid_.is_sphere() ? "m" : axis == 0 ? "degrees_east" : "degrees_north";
  }

  void define_axis(const char* name, int axis, int dimension) const {
    const char* angle = axis == 0 ? "longitude" : "latitude";
    const char* length = axis == 0 ? "x, eastward" : "y, northward";
    const int id = define({name, place_unit(axis), grid_.is_sphere() ? angle : length}, NC_DOUBLE,
                          {dimension});
    file_.set(id, "standard_name",
              grid_.is_sphere() ? angle : text("projection_", name, "_coordinate"));
    // VTK takes these for longitude and latitude whatever the units, and wraps them on to a globe.
    if (grid_.is_sphere()) file_.set(id, "axis", axis == 0 ? "X" : "Y");
  }

  int define_time(const ResultVariable& variable, int dimension) const {
    const int id = define(variable, NC_DOUBLE, {dimension});
    if (!plan_.origin) return id;
    file_.set(id, "units", "seconds since " + date_text(*plan_.origin));
    file_.set(id, "calendar", "proleptic_gregorian");
    file_.set(id, "standard_name", "time");
    return id;
  }

  void define_field(const ResultVariable& variable, const std::vector<int>& dimensions) const {
    const int id = define(variable, real_, dimensions);
    file_.set(id, "_FillValue", result_fill, real_);
    if (plan_.projection) file_.set(id, "grid_mapping", "crs");
  }

  void define_crs() const {
    const int id = define({"crs", "1", "coordinate reference system"}, NC_INT, {});
    const auto [name, parameters] = plan_.projection->cf_mapping();
    if (!name.empty()) file_.set(id, "grid_mapping_name", name);
    for (const auto& [parameter, values] : parameters) {
      file_.check(nc_put_att_double(file_.id(), id, parameter.c_str(), NC_DOUBLE, values.size(),
                                    values.data()));
    }
    file_.set(id, "crs_wkt", plan_.projection->wkt());
  }

  void define_gauges() const {
    std::size_t longest = 1;
    for (const NamedGauge& gauge : plan_.gauges) longest = std::max(longest, gauge.name.size());
    // CF wants a dimension of dates after the gauges'. As an auxiliary coordinate they may come
    // first.
    const int time = dimension(plan_.origin ? "gauge_sample" : "gauge_time", plan_.gauge_samples);
    const int gauge = dimension("gauge", plan_.gauges.size());
    define_time({"gauge_time", "s", "time of the gauge samples"}, time);
    const int names = define({"gauge_name", "1", "name of the gauge"}, NC_CHAR,
                             {gauge, dimension("gauge_name_length", longest)});
    file_.set(names, "_Encoding", "utf-8");
    define({"gauge_x", place_unit(0), "x of the gauge"}, NC_DOUBLE, {gauge});
    define({"gauge_y", place_unit(1), "y of the gauge"}, NC_DOUBLE, {gauge});
    for (const ResultVariable& variable : gauge_variables) {
      const int id = define(variable, real_, {time, gauge});
      file_.set(id, "_FillValue", result_fill, real_);
      file_.set(id, "coordinates",
                text(plan_.origin ? "gauge_time " : "", "gauge_name gauge_x gauge_y"));
    }
  }

  void write_coordinates() const {
    const auto put_even = [&](const char* name, double first, double spacing, std::size_t count) {
      file_.put(name, {0}, {count}, evenly_spaced(first, spacing, static_cast<int>(count)).data());
    };
    put_even("x", grid_.x().lower(), grid_.x().spacing(), grid_.x().nodes());
    put_even("y", grid_.y().lower(), grid_.y().spacing(), grid_.y().nodes());
    if (plan_.gauges.empty()) return;
    put_even("gauge_time", plan_.gauge_start, plan_.gauge_interval, plan_.gauge_samples);
    for (std::size_t n = 0; n < plan_.gauges.size(); ++n) {
      const NamedGauge& gauge = plan_.gauges[n];
      file_.put("gauge_x", {n}, {1}, &gauge.position.x);
      file_.put("gauge_y", {n}, {1}, &gauge.position.y);
      const NetCdf::Indices start{n, 0}, count{1, gauge.name.size()};
      file_.check(nc_put_vara_text(file_.id(), file_.variable("gauge_name"), start.data(),
                                   count.data(), gauge.name.data()));
    }
  }

  const NetCdf& file_;
  const ResultPlan& plan_;
  const Grid& grid_;
  ResultModel model_;
  nc_type real_;
};

}  // namespace detail
}  // namespace undular
