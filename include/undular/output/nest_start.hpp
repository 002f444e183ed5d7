// What a nest's record holds of the parent's nodes under the child: the water from which the child
// starts, and the ground that moves. Needs the `io` component.
#pragma once

#include <undular/output/lattice.hpp>
#include <undular/output/nest.hpp>

namespace undular::detail {

/// Where a child lies among its parent's nodes.
struct NestChart {
  static constexpr int points = 17;

  Box box{};  ///< of the parent's nodes around the child
  /// Over the child's extent: the place in that box, and the angle from the parent's x to the
  /// child's.
  Lattice column{}, row{}, turn{};

  static NestChart of(const MappedGrid& parent, const MappedGrid& child) {
    const Grid &coarse = parent.grid, &fine = child.grid;
    const int rows = fine.dimensions() == 2 ? points : 1;
    std::vector<Position> places;  // for each point: itself, then a little further along x
    for (int n = 0; n < rows * points; ++n) {
      const int i = n % points, j = n / points;
      const Position at{fine.x().lower() + fine.x().length() * i / (points - 1),
                        fine.y().lower() + fine.y().length() * j / (points - 1)};
      places.insert(places.end(), {at, {at.x + fine.x().spacing(), at.y}});
    }
    if (parent.map && child.map && !child.map->is_same_as(*parent.map))
      child.map->map_onto(*parent.map, places);
    NestChart chart{{}, {points, rows}, {points, rows}, {points, rows}};
    for (std::size_t n = 0; n < places.size(); n += 2) {
      Position at = places[n];
      const Position on = places[n + 1];
      const auto [east, north] = coarse.is_sphere() ? east_and_north(at.x, at.y, on.x, on.y)
                                                    : std::array{on.x - at.x, on.y - at.y};
      if (coarse.is_sphere())
        at.x = longitude_near(at.x, coarse.x().lower() + coarse.x().length() / 2);
      chart.column.values.push_back((at.x - coarse.x().lower()) / coarse.x().spacing());
      chart.row.values.push_back((at.y - coarse.y().lower()) / coarse.y().spacing());
      chart.turn.values.push_back(std::atan2(north, east));
    }
    const auto cover = [](Lattice& along, const Axis& axis) {
      const auto [least, most] = std::ranges::minmax(along.values);
      const auto node = [&](double at) {
        return static_cast<int>(std::clamp(at, 0.0, axis.nodes() - 1.0));
      };
      const Range nodes{node(least - 3), node(most + 4) + 1};
      for (double& at : along.values) at -= nodes.begin;
      return nodes;
    };
    chart.box = {cover(chart.column, coarse.x()), cover(chart.row, coarse.y())};
    return chart;
  }

  /// Of one of those lattices, at a node of the child.
  static double at(const Lattice& lattice, const Grid& child, int i, int j) {
    const auto place = [](const Axis& axis, int n) {
      return n * axis.spacing() / axis.length() * (points - 1);
    };
    return lattice.at(place(child.x(), i), place(child.y(), j));
  }
};

/// The level of the surface, u and v, with NaN where it is dry.
struct NestWater {
  double time = 0;
  std::array<Lattice, 3> fields{};
};

/// A fault or a slide of the parent's.
struct NestEvent {
  std::string signature;  ///< by which a child knows one of its own for the same
  bool lifts_water;
  double duration, until;
  std::vector<double> times{};  ///< of its frames; none if the child was known to have it
};

class NestStart {
 public:
  NestChart chart;
  /// At the parent's start, less what its faults have lifted; and at the child's, if that is later.
  NestWater first;
  std::optional<NestWater> later;
  std::vector<NestEvent> events;

  /// Adds all to a record that has no samples yet, but for the frames and the later water.
  void define(const NetCdf& file) const {
    file.check(nc_redef(file.id()));
    const auto dimension = [&](const std::string& name, std::size_t length) {
      int id = 0;
      file.check(nc_def_dim(file.id(), name.c_str(), length, &id));
      return id;
    };
    const auto variable = [&](const std::string& name, std::vector<int> along,
                              const char* meaning) {
      int id = 0;
      file.check(nc_def_var(file.id(), name.c_str(), NC_DOUBLE, static_cast<int>(along.size()),
                            along.data(), &id));
      file.set(id, "long_name", meaning);
      return id;
    };
    const int y = dimension("parent_y", chart.box.y.size()),
              x = dimension("parent_x", chart.box.x.size());
    variable("chart",
             {dimension("chart_part", 3), dimension("chart_y", chart.row.ny),
              dimension("chart_x", chart.row.nx)},
             "the parent's column and row, and the turn from its x, over the nest's extent");
    const int part = dimension("water_part", 3);
    file.set(variable("first", {part, y, x}, "surface less the faults' lift, u and v"), "time",
             first.time);
    if (later) file.set(variable("later", {part, y, x}, "surface, u and v"), "time", later->time);
    for (std::size_t n = 0; n < events.size(); ++n) {
      const NestEvent& event = events[n];
      std::vector<int> along;
      if (!event.times.empty())
        along = {dimension(name_of(n) + "_frame", event.times.size()), y, x};
      const int id = variable(name_of(n), along, "height of a fault's or a slide's ground in m");
      file.set(id, "signature", event.signature);
      file.set(id, "lifts_water", event.lifts_water ? 1 : 0);
      file.set(id, "duration", event.duration);
      file.set(id, "until", event.until);
      file.check(nc_put_att_double(file.id(), id, "times", NC_DOUBLE, event.times.size(),
                                   event.times.data()));
    }
    file.check(nc__enddef(file.id(), 4096, 4, 0, 4));
    put_all(file, "chart", {chart.column, chart.row, chart.turn});
    put_all(file, "first", first.fields);
  }

  /// The time at which a record wants the later water, if it does.
  static std::optional<double> later_time(const NetCdf& file) {
    if (!file.find("later")) return std::nullopt;
    return number(file, file.variable("later"), "time");
  }
  static void put_later(const NetCdf& file, const NestWater& water) {
    put_all(file, "later", water.fields);
  }
  static void put_frame(const NetCdf& file, std::size_t event, std::size_t frame,
                        const Lattice& heights) {
    put(file, name_of(event), frame, heights);
  }

  /// Nothing for a record of release 1.1.0, which has none.
  static std::optional<NestStart> read(const NetCdf& file) {
    if (!file.find("first")) return std::nullopt;
    const auto water = [&](const char* name) {
      return NestWater{number(file, file.variable(name), "time"),
                       {get(file, name, 0), get(file, name, 1), get(file, name, 2)}};
    };
    NestStart start{{{}, get(file, "chart", 0), get(file, "chart", 1), get(file, "chart", 2)},
                    water("first"),
                    {},
                    {}};
    if (file.find("later")) start.later = water("later");
    if (start.later && start.later->fields[2].values.back() == NC_FILL_DOUBLE) start.later.reset();
    while (const auto id = file.find(name_of(start.events.size()))) {
      start.events.push_back({file.attribute(*id, "signature"),
                              number(file, *id, "lifts_water") != 0, number(file, *id, "duration"),
                              number(file, *id, "until"), file.numbers(*id, "times")});
    }
    return start;
  }
  static Lattice frame(const NetCdf& file, std::size_t event, std::size_t n) {
    return get(file, name_of(event), n);
  }

 private:
  static std::string name_of(std::size_t event) { return text("event", event + 1); }

  static double number(const NetCdf& file, int variable, const char* name) {
    const std::vector<double> values = file.numbers(variable, name);
    file.check(values.size() == 1 ? NC_NOERR : NC_ENOTATT);
    return values[0];
  }
  static void put(const NetCdf& file, const std::string& name, std::size_t n,
                  const Lattice& values) {
    file.put(name, {n, 0, 0},
             {1, static_cast<std::size_t>(values.ny), static_cast<std::size_t>(values.nx)},
             values.values.data());
  }
  static void put_all(const NetCdf& file, const char* name, const std::array<Lattice, 3>& parts) {
    for (std::size_t n = 0; n < parts.size(); ++n) put(file, name, n, parts[n]);
  }
  static Lattice get(const NetCdf& file, const std::string& name, std::size_t n) {
    const auto shape = file.dimensions(file.variable(name));
    file.check(shape.size() == 3 ? NC_NOERR : NC_EBADDIM);
    return {static_cast<int>(shape[2].length), static_cast<int>(shape[1].length),
            file.get(name, {n, 0, 0}, {1, shape[1].length, shape[2].length})};
  }
};

}  // namespace undular::detail
