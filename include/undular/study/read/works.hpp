// The tables of a case that have shapes or signals: structures, the tide, inflows and lines.
#pragma once

#include <undular/io/read/shape_file.hpp>
#include <undular/study/read/files.hpp>
#include <undular/study/read/formula.hpp>

namespace undular::detail::study {

inline Path path_of(const std::vector<double>& numbers) {
  Path path;
  for (std::size_t n = 0; n + 1 < numbers.size(); n += 2)
    path.push_back({numbers[n], numbers[n + 1]});
  return path;
}

inline ShapeSettings read_shape(const Section& table, Settings& result) {
  ShapeSettings shape{table.full_name("")};
  if (table.has("file")) {
    const std::string key = table.full_name("file");
    Features file = result.blame(key, [&] {
      return read_features(*table.words("file"), table.words("layer").value_or(""));
    });
    if (file.points > 0)
      result.warnings.push_back(text(result.where(key), ": ", file.points,
                                     " of its features are no line or polygon, and are left out."));
    for (Feature& feature : file.all)
      shape.parts.emplace_back(std::move(feature.shape), std::move(feature.properties));
    shape.map = file.projection;
    return shape;
  }
  if (table.has("line"))
    shape.parts.push_back({Shape::line(path_of(table.given("line").numbers)), {}});
  if (table.has("polygon")) {
    const Path ring = path_of(table.given("polygon").numbers);
    table.require(ring.size() >= 3, "polygon",
                  "it has only two points; give three or more, or call it a line.");
    shape.parts.push_back({Shape::polygon(ring), {}});
  }
  return shape;
}

/// Straight between a record's samples, or if they are many and evenly spaced, by Steffen's (1990)
/// cubics, which are smooth and never overshoot.
inline std::function<double(double)> signal_through(const Curve& curve, bool may_be_smooth) {
  const std::size_t count = curve.size();
  const auto gap = [&](std::size_t n) { return curve.x[n + 1] - curve.x[n]; };
  const auto slope = [&](std::size_t n) { return (curve.y[n + 1] - curve.y[n]) / gap(n); };
  std::size_t even = 0;
  for (std::size_t n = 0; n + 2 < count; ++n)
    even += std::abs(gap(n + 1) / gap(n) - 1) < 0.01 ? 1 : 0;
  std::vector<double> slopes;
  if (may_be_smooth && count >= 8 && 10 * even >= 9 * (count - 2)) {
    for (std::size_t n = 0; n < count; ++n) {
      const double before = slope(std::max<std::size_t>(n, 1) - 1),
                   after = slope(std::min(n, count - 2));
      const double size =
          std::min({2 * std::abs(before), 2 * std::abs(after), std::abs(before + after) / 2});
      slopes.push_back(before * after > 0 ? std::copysign(size, after) : 0);
    }
  }
  return [curve, slopes](double t) {
    if (curve.size() == 1) return curve.y[0];
    t = std::clamp(t, curve.x.front(), curve.x.back());
    const auto n =
        std::upper_bound(curve.x.begin() + 1, curve.x.end() - 1, t) - curve.x.begin() - 1;
    const double span = curve.x[n + 1] - curve.x[n], s = (t - curve.x[n]) / span,
                 rise = curve.y[n + 1] - curve.y[n];
    const double bend =
        slopes.empty() ? 0
                       : (1 - s) * (span * slopes[n] - rise) - s * (span * slopes[n + 1] - rise);
    return curve.y[n] + s * (rise + (1 - s) * bend);
  };
}

inline void require_cover(const Settings& result, const SeriesSettings& given, bool whole) {
  const std::vector<double>& times = given.series.curve.x;
  const double slack = 1e-9 * (result.end - result.start);
  result.require(
      whole ? times.front() <= result.start + slack && times.back() >= result.end - slack
            : times.front() < result.end && times.back() > result.start,
      given.key, std::setprecision(13), "the record runs from t = ", times.front(), " to ",
      times.back(), ", and the run from ", result.start, " to ", result.end,
      "; give a record that covers the run, or set time.start, time.end or time.origin.");
}

/// The sea starts at the tide's level, so that is still water unless the case says otherwise.
inline void read_tide(const Section& tide, Settings& result) {
  if (!result.has("tide")) return;
  TideSettings settings{.series = read_series_keys(tide, result)};
  if (settings.series) {
    require_cover(result, *settings.series, true);
    settings.level = [signal = signal_through(settings.series->series.curve, true)](
                         double t, double /*x*/, double /*y*/) { return signal(t); };
  } else {
    tide.require_key("level");
    const Given& given = tide.given("level");
    settings.level = given.timed;
    settings.is_uniform = given.words ? !uses_place(*given.words) : given.number.has_value();
  }
  if (settings.is_uniform && !result.has("physics.still_level")) {
    result.still_level = settings.level(result.start, 0, 0);
    tide.require(std::isfinite(result.still_level), "level", "it is ", result.still_level,
                 " at the start; keep it finite.");
  }
  result.tide = settings;
}

inline InflowSettings read_inflow(const Section& inflow, Settings& result) {
  InflowSettings settings{read_shape(inflow, result), {}};
  if (inflow.has("series")) {
    constexpr std::array scales{1.0, 1.0, 1e-3, 1e-3, cubic_foot};
    const auto unit = inflow.choice<std::size_t>("units");
    const SeriesSettings record = *read_series_keys(
        inflow, result,
        {.is_discharge = true, .scale = unit ? std::optional(scales[*unit]) : std::nullopt});
    require_cover(result, record, false);
    const Curve& curve = record.series.curve;
    if (curve.x.back() < result.end && curve.y.back() != 0) {
      result.warnings.push_back(
          text(result.where(record.key), ": the record ends at t = ", curve.x.back(),
               " with a discharge of ", curve.y.back(),
               ", and the inflow stops there; lengthen it, or end it with 0."));
    }
    settings.discharge = [signal = signal_through(curve, false), from = curve.x.front(),
                          to = curve.x.back()](double t) {
      return from <= t && t <= to ? signal(t) : 0;
    };
    return settings;
  }
  inflow.require_key("discharge");
  const Given& given = inflow.given("discharge");
  inflow.require(!given.words || !uses_place(*given.words), "discharge",
                 "it is that of the whole inflow; give a formula in t alone.");
  settings.discharge = [formula = given.timed](double t) { return formula(t, 0, 0); };
  return settings;
}

inline void read_works(Settings& result) {
  const Section root = result[""];
  read_tide(result["tide"], result);
  for (const Section& inflow : root.tables("inflow"))
    result.inflows.push_back(read_inflow(inflow, result));
  for (const auto& [key, shapes] : {std::pair{"structure", &result.structures},
                                    {"section", &result.sections},
                                    {"runup", &result.runups}}) {
    for (const Section& table : root.tables(key)) shapes->push_back(read_shape(table, result));
  }
  for (const Section& structure : root.tables("structure")) {
    structure.require(*structure.number("reflection") <= 1, "reflection", "it is ",
                      *structure.number("reflection"),
                      "; give the share of the height that comes back, from 0 to 1.");
  }
}

}  // namespace undular::detail::study
