// The highest water near a case's marks, and how it compares with what was measured there.
#pragma once

#include <undular/output/gauge_table.hpp>
#include <undular/study/site/places.hpp>

namespace undular::detail::study {

struct MarkValue {
  double level = NAN, distance = NAN;  ///< in m; NaN if no water came near
  double spacing = never;              ///< of the grid that it is from
  std::string grid{};
};

/// The highest of the nodes around each mark. Where those stayed dry, the ring widens to the first
/// water, for up to ten nodes. Every rank must call.
inline std::vector<MarkValue> measure_marks(const Site& site, const HostField<>& highest) {
  constexpr int rings = 10;
  const Grid& grid = site.grid;
  const Box owned = grid.owned();
  std::vector<double> tops(site.marks.size() * rings, -never), distances = tops;
  const auto sweep = [&](const auto& visit) {
    for (std::size_t m = 0; m < site.marks.size(); ++m) {
      const Position at = site.marks[m];
      if (!lies_on(grid, at)) continue;
      const int column = grid.x().nearest(at.x), row = grid.y().nearest(at.y);
      const Box around{Range{column, column + 1}.grown(rings), Range{row, row + 1}.grown(rings)};
      for_each_in(owned, around, [&](int i, int j, Index n) {
        const int ring = std::max({std::abs(i - column), std::abs(j - row), 1}) - 1;
        const double east = (grid.x().coordinate(i) - at.x) / grid.x().spacing() * grid.spacing(0) *
                            grid.narrowing(j);
        const double north = (grid.y().coordinate(j) - at.y) / grid.y().spacing() * grid.spacing(1);
        visit(m * rings + ring, highest.data()[n], std::hypot(east, north));
      });
    }
  };
  sweep([&](std::size_t k, double level, double /*distance*/) {
    tops[k] = std::fmax(tops[k], level);
  });
  grid.ranks().max(tops);
  sweep([&](std::size_t k, double level, double distance) {
    if (level == tops[k]) distances[k] = std::max(distances[k], -distance);
  });
  grid.ranks().max(distances);
  std::vector<MarkValue> values(site.marks.size());
  for (std::size_t m = 0; m < values.size(); ++m) {
    if (!lies_on(grid, site.marks[m])) continue;
    values[m] = {.spacing = grid.spacing(0)};
    for (std::size_t k = (m + 1) * rings; k-- > m * rings;) {
      if (tops[k] == -never) continue;
      values[m].level = tops[k];
      values[m].distance = -distances[k];
    }
  }
  return values;
}

/// Writes the table, and works out Aida's K and κ from the ratios of measured to computed heights.
inline MarkFit write_marks(const Settings& settings, const std::vector<MarkValue>& values,
                           const Ranks& ranks) {
  MarkFit fit{.path = settings.marks_path(), .marks = values.size()};
  const auto cell = [](double value) {
    return std::isnan(value) ? "," : text(',', std::setprecision(10), value);
  };
  std::string table = settings.marks.in_degrees ? "name,lon,lat" : "name,x,y";
  table += ",measured,height,level,distance,grid\n";
  std::vector<double> logarithms;
  for (std::size_t m = 0; m < values.size(); ++m) {
    const Mark& mark = settings.marks.marks[m];
    const double height = values[m].level - settings.still_level;
    table += text(csv_text(mark.name), cell(mark.x), cell(mark.y), cell(mark.height), cell(height),
                  cell(values[m].level), cell(values[m].distance), ',', values[m].grid, '\n');
    fit.reached += std::isnan(height) ? 0 : 1;
    if (mark.height > 0 && height > 0) logarithms.push_back(std::log(mark.height / height));
  }
  on_first_rank(ranks, [&] {
    const Replacement replacement(fit.path);
    OutputFile(replacement.draft(), O_WRONLY | O_CREAT | O_TRUNC).append(table);
    replacement.commit();
  });
  fit.compared = logarithms.size();
  const auto count = static_cast<double>(logarithms.size());
  double mean = 0, variance = 0;
  for (const double value : logarithms) mean += value / count;
  for (const double value : logarithms) variance += square(value - mean) / count;
  if (count > 0) fit.k = std::exp(mean);
  if (count > 0) fit.kappa = std::exp(std::sqrt(variance));
  return fit;
}

}  // namespace undular::detail::study
