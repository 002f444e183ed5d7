// What a result file holds: formats 1 and 2, in CF-1.8. Needs the `io` component.
#pragma once

#include <set>
#include <undular/analysis/statistic_list.hpp>
#include <undular/io/read/dates.hpp>
#include <undular/io/read/netcdf.hpp>
#include <undular/io/read/raster.hpp>
#include <undular/output/result_plan.hpp>
#include <undular/time/stepper.hpp>
#include <undular/version.hpp>

namespace undular::detail {

inline constexpr double result_fill = NC_FILL_FLOAT;  // one number in both precisions

/// The model's own and the user's. Throws InputError for a name that cannot be used.
inline std::vector<RecordedField> recorded_fields(const ResultPlan& plan,
                                                  const ResultModel& model) {
  std::vector<RecordedField> fields = fields_of(model, FieldEntry::in_records);
  std::set<std::string> taken{"x", "y", "time", "crs", "bed", "mass", "energy"};
  for (const FieldEntry& entry : field_table) taken.insert(entry.name);
  for (const About& statistic : all_statistics) taken.insert(statistic.name);
  for (const RecordedField& own : plan.fields) {
    const auto is_plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
    require(std::ranges::all_of(own.name, is_plain) && own.name.size() <= 200 &&
                std::isalpha(static_cast<unsigned char>(own.name[0])) != 0,
            "A recorded field is called ", excerpt(own.name),
            "; start its name with a letter, and use only letters, digits and underscores.");
    for (const PlaceList& list : plan.lists) {
      if (own.name.starts_with(list.dimension)) taken.insert(own.name);
    }
    require(taken.insert(own.name).second && !own.name.starts_with("gauge"),
            "A result file has a variable called ", own.name, " already; choose another name.");
    require(own.value.index() == 0 || std::get<1>(own.value), "The recorded field ", own.name,
            " has no value; give it a Quantity, or a function of the Water.");
    fields.push_back(own);
  }
  return fields;
}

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
    for (const About& statistic : statistics_of(model_.traits.floods))
      define_field({statistic.name, statistic.units, statistic.meaning}, {y, x});
    if (plan_.has_samples()) define_samples();
    for (const RecordedField& field : recorded_fields(plan_, model_))
      define_field({field.name, field.units, field.meaning}, {time, y, x});
    const bool flat = grid_.dimensions() == 1;
    define({"mass", flat ? "m2" : "m3", "total mass over density"}, NC_DOUBLE, {time});
    define({"energy", flat ? "m4 s-2" : "m5 s-2", "total energy over density"}, NC_DOUBLE, {time});

    file_.set(NC_GLOBAL, "Conventions", "CF-1.8");
    file_.set(NC_GLOBAL, "title", plan_.title.empty() ? "Undular result" : plan_.title);
    file_.set(NC_GLOBAL, "history", text("Written by undular ", version));
    file_.set(NC_GLOBAL, "case", plan_.case_text);
    for (const auto& [name, value] : plan_.attributes) file_.set(NC_GLOBAL, name, value);
    file_.set(NC_GLOBAL, "undular_version", version);
    file_.set(NC_GLOBAL, "format_version", model_.traits.format, NC_INT);
    if (model_.traits.floods) {
      file_.set(NC_GLOBAL, "still_level", model_.still_level);
      file_.set(NC_GLOBAL, "wet_depth", model_.wet_depth);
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
    file_.check(nc_def_var(file_.id(), variable.name.c_str(), type,
                           static_cast<int>(dimensions.size()), dimensions.data(), &id));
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

  std::vector<std::string> gauge_names() const {
    std::vector<std::string> names;
    for (const NamedGauge& gauge : plan_.gauges) names.push_back(gauge.name);
    return names;
  }

  /// Returns their dimension.
  int define_names(const std::string& kind, const std::vector<std::string>& names) const {
    std::size_t longest = 1;
    for (const std::string& name : names) longest = std::max(longest, name.size());
    const int places = dimension(kind.c_str(), names.size());
    const int id = define({kind + "_name", "1", "name of the " + kind}, NC_CHAR,
                          {places, dimension((kind + "_name_length").c_str(), longest)});
    file_.set(id, "_Encoding", "utf-8");
    return places;
  }

  void define_samples() const {
    // CF wants a dimension of dates after the gauges'. As an auxiliary coordinate they may come
    // first.
    const int time = dimension(plan_.origin ? "gauge_sample" : "gauge_time", plan_.gauge_samples);
    define_time({"gauge_time", "s", "time of the gauge samples"}, time);
    const auto define_at = [&](const ResultVariable& variable, const std::vector<int>& along,
                               const std::string& coordinates) {
      const int id = define(variable, real_, along);
      file_.set(id, "_FillValue", result_fill, real_);
      file_.set(id, "coordinates",
                text(plan_.origin && along.size() > 1 ? "gauge_time " : "", coordinates));
    };
    for (const PlaceList& list : plan_.lists) {
      const int places = define_names(list.dimension, list.names);
      define_at(list.sampled, {time, places}, list.dimension + "_name");
      for (const ResultVariable& total : list.totals)
        define_at(total, {places}, list.dimension + "_name");
    }
    if (plan_.gauges.empty()) return;
    const int gauge = define_names("gauge", gauge_names());
    define({"gauge_x", place_unit(0), "x of the gauge"}, NC_DOUBLE, {gauge});
    define({"gauge_y", place_unit(1), "y of the gauge"}, NC_DOUBLE, {gauge});
    const char* coordinates = "gauge_name gauge_x gauge_y";
    for (const RecordedField& field : fields_of(model_, FieldEntry::at_gauges))
      define_at({field.name, field.units, field.meaning}, {time, gauge}, coordinates);
    for (const ResultVariable& total : plan_.gauge_totals) define_at(total, {gauge}, coordinates);
  }

  void write_names(const std::string& kind, const std::vector<std::string>& names) const {
    for (std::size_t n = 0; n < names.size(); ++n) {
      const NetCdf::Indices start{n, 0}, count{1, names[n].size()};
      file_.check(nc_put_vara_text(file_.id(), file_.variable(kind + "_name"), start.data(),
                                   count.data(), names[n].data()));
    }
  }

  void write_coordinates() const {
    const auto put_even = [&](const char* name, double first, double spacing, std::size_t count) {
      file_.put(name, {0}, {count}, evenly_spaced(first, spacing, static_cast<int>(count)).data());
    };
    put_even("x", grid_.x().lower(), grid_.x().spacing(), grid_.x().nodes());
    put_even("y", grid_.y().lower(), grid_.y().spacing(), grid_.y().nodes());
    if (!plan_.has_samples()) return;
    put_even("gauge_time", plan_.gauge_start, plan_.gauge_interval, plan_.gauge_samples);
    for (const PlaceList& list : plan_.lists) write_names(list.dimension, list.names);
    write_names("gauge", gauge_names());
    for (std::size_t n = 0; n < plan_.gauges.size(); ++n) {
      file_.put("gauge_x", {n}, {1}, &plan_.gauges[n].position.x);
      file_.put("gauge_y", {n}, {1}, &plan_.gauges[n].position.y);
    }
  }

  const NetCdf& file_;
  const ResultPlan& plan_;
  const Grid& grid_;
  ResultModel model_;
  nc_type real_;
};

}  // namespace undular::detail
