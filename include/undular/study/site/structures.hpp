// A site's structures, and the walls of its survey that its grid has lost.
#pragma once

#include <undular/study/site/shapes.hpp>

namespace undular::detail::study {

inline std::vector<Placed> place_structure(const Settings& settings, const Site& site,
                                           const ShapeSettings& given) {
  const Section table = Placed{{}, &settings, given.table}.keys();
  const auto side = table.choice<Side>("side");
  if (!side) return place_shapes(settings, site, given);
  if (!settings.is_own(given.table)) return {};
  table.require(axis_of(*side) < site.grid.dimensions() &&
                    (table.has("crest") || settings.side(*side) == SideKind::wall),
                "side", "the grid has no wall there; name a side that is one.");
  return {{shape_of(site.grid, *side), &settings, given.table}};
}

inline void build_structures(const Settings& settings, Site& site) {
  for (const ShapeSettings& given : settings.structures) {
    double raised = 0;
    bool has_crest = false;
    for (const Placed& placed : place_structure(settings, site, given)) {
      const Structure structure{placed.shape, placed.number("crest"), *placed.number("width"),
                                *placed.number("reflection"), placed.number("period").value_or(0)};
      placed.keys().require(structure.crest || placed.keys().has("reflection") ||
                                placed.properties.contains("reflection"),
                            "", placed.keys().has("file") ? "a feature has" : "it has",
                            " no crest and no reflection, so it does nothing; give one or both.");
      raised += raise_bed(site.grid, structure, site.elevation);
      has_crest |= structure.crest.has_value();
      site.structures.emplace_back(given.table, structure);
      site.attributes["structures"] += outlines_of(structure.shape);
    }
    if (has_crest)
      site.report.fact(given.table, "it raises the bed at ", std::llround(raised), " nodes");
    if (has_crest && raised == 0 && settings.is_own(given.table))
      site.report.warn(settings.where(given.table + ".crest"),
                       ": the ground is nowhere lower, so it does nothing; a crest is a level, and "
                       "not a height above the ground.");
  }
}

/// The flux at a step in the bed is that of the deep water beside it, so a crest needs nodes of its
/// own.
inline void warn_of_narrow_weirs(const Settings& settings, Site& site) {
  const double cell =
      std::max(site.grid.least_spacing(0), site.grid.least_spacing(site.grid.dimensions() - 1));
  for (const auto& [table, structure] : site.structures) {
    if (structure.shape.is_polygon || structure.width >= 1.99 * cell || !settings.is_own(table) ||
        !(structure.crest > settings.still_level && structure.crest < site.highest_tide))
      continue;
    site.report.warn(settings.where(table),
                     ": the tide will flow over it, and a crest under three nodes wide passes up "
                     "to twice as much as a weir does; give it a width of ",
                     2 * cell, " m, or refine the grid.");
    return;
  }
}

/// Once the wavemakers are made.
inline void add_bands(const Settings& settings, Site& site) {
  std::vector<Structure> absorbing;
  std::vector<std::string> tables;
  for (auto [table, structure] : site.structures) {
    if (structure.period == 0) structure.period = site.waves.period;
    // A nest's sides let only long waves in, and those come back whole.
    if (structure.reflection == 1 || (structure.period == 0 && !settings.is_own(table))) continue;
    settings.require(structure.period > 0, table + ".period",
                     "it is missing, and there is no wavemaker to take it from; give the period at "
                     "which the reflection holds.");
    absorbing.push_back(structure);
    tables.push_back(table);
  }
  if (absorbing.empty()) return;
  const Bands bands = settings.blame("structure", [&] {
    return absorbing_bands(site.grid, std::get<Coastal>(site.equations(settings)),
                           sbp(settings.order), site.bed(settings), absorbing);
  });
  site.drag = bands.rates;
  for (std::size_t first = 0, n = 0; first < tables.size(); first = n) {
    double width = 0, excess = 0;
    for (; n < tables.size() && tables[n] == tables[first]; ++n) {
      width = std::max(width, bands.widest[n].width);
      excess = std::max(excess, bands.widest[n].reflection - absorbing[n].reflection);
    }
    const std::string key = tables[first] + ".reflection";
    settings.require(width > 0 || !settings.is_own(key), key,
                     absorbing[first].crest ? "the structure does not stand out of the water, or "
                                              "stands on dry land; remove it, or raise the crest."
                                            : "no shore or wall lies along the shape; draw it on "
                                              "the water's edge, or give it a crest.");
    site.report.fact(tables[first], "it absorbs waves of ", absorbing[first].period,
                     " s in a band up to ", width, " m wide");
    if (excess > 0.05)
      site.report.warn(settings.where(key), ": no band absorbs so much, and up to ", excess,
                       " more will come back; use a sponge, or a beach.");
  }
}

/// Such a wall leaves wet nodes whose cells are partly dry in the survey, with open water on both
/// sides. In 2D they must make a row, or they are a rock.
inline std::vector<NodeIndex> lost_walls(const Settings& settings, Site& site) {
  if (site.emerged.size() == 0) return {};
  using Host = Kokkos::DefaultHostExecutionSpace;
  const Grid& grid = site.grid;
  enum : int { open, shoal, partly_dry, dry };
  // The survey's noise makes strips of dry ground on a flat shore, between mere puddles.
  const double deepest =
      largest(site, [&](std::size_t n) { return settings.still_level - site.elevation.data()[n]; });
  const double floor = settings.still_level - std::min(0.1, deepest / 20);
  const HostField<char> kinds("undular::mask", site.emerged.extent(0), site.emerged.extent(1));
  for (std::size_t n = 0; n < kinds.size(); ++n)
    kinds.data()[n] = !(site.elevation.data()[n] < settings.still_level) ? dry
                      : site.emerged.data()[n] > 1e-3                    ? partly_dry
                      : site.elevation.data()[n] > floor                 ? shoal
                                                                         : open;
  site.emerged = on_host_nodes(grid, kinds);
  const SurroundedField<double, Host> around(Host(), grid, std::exchange(site.emerged, {}), 8);
  const auto kind = [&](int i, int j) {
    return grid.all().contains(i, j) ? static_cast<int>(around(i, j)) : dry;
  };
  const auto is_lost = [&](int i, int j) {
    const auto leads_to_water = [&](int di, int dj) {
      return kind(i + di, j + dj) != dry && kind(i + 2 * di, j + 2 * dj) != dry &&
             (kind(i + di, j + dj) == open || kind(i + 2 * di, j + 2 * dj) == open);
    };
    return kind(i, j) == partly_dry && ((leads_to_water(1, 0) && leads_to_water(-1, 0)) ||
                                        (leads_to_water(0, 1) && leads_to_water(0, -1)));
  };
  std::vector<NodeIndex> lost;
  for_each_in(grid.owned(), grid.owned(), [&](int i, int j, Index /*n*/) {
    if (!is_lost(i, j)) return;
    int furthest = 0, others = 0;
    for_each_in({{i - 4, i + 5}, {j - 4, j + 5}}, grid.all(), [&](int k, int l, Index /*n*/) {
      if (!is_lost(k, l)) return;
      furthest = std::max({furthest, std::abs(k - i), std::abs(l - j)});
      ++others;
    });
    if (grid.dimensions() == 2 && (furthest < 3 || others < 4)) return;
    lost.push_back({i, j});
  });
  return lost;
}

/// Within a finer nest, it is that nest which must have them.
inline void warn_of_lost_walls(const Settings& settings, Site& site,
                               const std::vector<NodeIndex>& lost) {
  const Grid& grid = site.grid;
  double count = 0, first = never;
  for (const NodeIndex& at : lost) {
    const auto covers = [&](const Nest& nest) {
      const Box& around = nest.start.chart.box;  // it reaches up to four nodes beyond the nest
      return nest.is_finer && around.x.grown(-4).contains(at.i) &&
             (grid.dimensions() == 1 || around.y.grown(-4).contains(at.j));
    };
    if (std::ranges::any_of(site.nests, covers)) continue;
    ++count;
    first = std::min(first, 1.0 * at.j * grid.x().nodes() + at.i);
  }
  count = grid.ranks().sum(count);
  if (count == 0) return;
  const auto node = static_cast<Index>(grid.ranks().min(first));
  site.report.warn(settings.where("bed.file"), ": at ",
                   place_of_node(grid, static_cast<int>(node % grid.x().nodes()),
                                 static_cast<int>(node / grid.x().nodes())),
                   count > 1 ? text(" and ", count - 1, " more nodes") : "",
                   ", ground that is above still water in the file is under water on the grid, so "
                   "waves will pass there; "
                   "refine the grid, or ",
                   settings.floods() ? "draw the wall as a [[structure]]." : "widen the wall.");
}

}  // namespace undular::detail::study
