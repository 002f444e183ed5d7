// The sea, lakes and polders: which ground starts wet, and which water is the sea's.
#pragma once

#include <undular/grid/spill.hpp>
#include <undular/study/site/shapes.hpp>

namespace undular::detail::study {

/// So far under the ground that nothing that is added to the water's level brings it up.
inline void dry_out(const Site& site, const HostField<>& surface, std::size_t n) {
  if (!std::isnan(site.elevation.data()[n])) surface.data()[n] = site.elevation.data()[n] - 1e3;
}

inline HostField<char> mask_at(const Grid& grid, const std::vector<Position>& places) {
  HostField<char> mask = mask_of(grid, [](std::size_t /*n*/) { return false; });
  const Box owned = grid.owned();
  for (const Position& at : places) {
    const int i = grid.x().nearest(at.x), j = grid.y().nearest(at.y);
    if (owned.contains(i, j)) mask(j - owned.y.begin, i - owned.x.begin) = 1;
  }
  return mask;
}

inline bool is_anywhere(const Site& site, const HostField<char>& mask) {
  return largest(site, [&](std::size_t n) { return mask.data()[n]; }) > 0;
}

inline std::vector<Position> sea_points(const Settings& settings, const Site& site) {
  const Section initial = settings["initial"];
  if (!initial.has("sea")) return {};
  const Given& given = initial.given("sea");
  std::vector<Position> points;
  const std::size_t each = site.grid.dimensions() == 2 || given.whole != 0 ? 2 : 1;
  initial.require(given.numbers.size() == each || given.whole != 0 || each == 1, "sea",
                  "give a point as [x, y], or a list of those.");
  for (std::size_t n = 0; n < given.numbers.size(); n += each)
    points.push_back({given.numbers[n], given.numbers[n + each - 1]});
  std::vector<Position> places = on_grid(settings, site, "initial.sea", points, false);
  const auto is_inside = [&](const Position& at) { return lies_on(site.grid, at); };
  if (initial.words("coordinates") == "degrees" ||
      (site.projection && std::ranges::none_of(places, is_inside)))
    places = on_grid(settings, site, "initial.sea", points, true);
  initial.require(std::ranges::all_of(places, is_inside), "sea",
                  "it lies outside the grid, which has ", extent_of(site.grid),
                  "; give a point in the sea.");
  return places;
}

/// The nodes of the lowest bed among those that pass a test.
template <class Test>
HostField<char> deepest_among(const Site& site, const Test& test) {
  const double lowest =
      -largest(site, [&](std::size_t n) { return test(n) ? -site.elevation.data()[n] : NAN; });
  const Box owned = site.grid.owned();
  const auto number = [&](std::size_t n) {
    const auto columns = static_cast<std::size_t>(owned.x.size());
    return (owned.y.begin + static_cast<int>(n / columns)) *
               static_cast<double>(site.grid.x().nodes()) +
           owned.x.begin + static_cast<int>(n % columns);
  };
  const auto is_lowest = [&](std::size_t n) {
    return site.elevation.data()[n] == lowest && test(n);
  };
  const double first =
      -largest(site, [&](std::size_t n) { return is_lowest(n) ? -number(n) : NAN; });
  return mask_of(site.grid, [&](std::size_t n) { return is_lowest(n) && number(n) == first; });
}

inline void fill_lakes(const Settings& settings, Site& site, const HostField<>& surface) {
  const std::vector<Section> lakes = settings["initial"].tables("lake");
  if (lakes.empty()) return;
  const Grid& grid = site.grid;
  const double* bed = site.elevation.data();
  const auto is_wet = [&](std::size_t n) { return surface.data()[n] > bed[n]; };
  std::vector<Position> places;
  for (const Section& lake : lakes) {
    places.push_back(point_of(settings, site, lake));
    lake.require(lies_on(grid, places.back()), "", "it lies outside the grid, which has ",
                 extent_of(grid), "; give a point in the lake.");
  }
  const HostField<char> own = joined_to(grid, mask_at(grid, places), is_wet);
  const HostField<char> sea =
      settings.has("initial.sea")
          ? mask_at(grid, sea_points(settings, site))
          : deepest_among(site, [&](std::size_t n) { return is_wet(n) && own.data()[n] == 0; });
  for (std::size_t n = 0; n < surface.size(); ++n) {
    if (own.data()[n] != 0) dry_out(site, surface, n);
  }
  for (std::size_t k = 0; k < lakes.size(); ++k) {
    const double level = lakes[k].needed("level");
    const HostField<char> lake =
        joined_to(grid, mask_at(grid, {places[k]}), [&](std::size_t n) { return bed[n] < level; });
    lakes[k].require(is_anywhere(site, lake), "level", "it is ", level,
                     ", and the ground there is at ",
                     settings.still_level - site.still_depth(settings, places[k]),
                     " or above; raise it, or move the point into the lake.");
    lakes[k].require(
        largest(site, [&](std::size_t n) { return lake.data()[n] * sea.data()[n]; }) == 0, "level",
        "at ", level,
        " the lake is joined to the sea; lower it, or close its outlet with a [[structure]].");
    for (std::size_t n = 0; n < surface.size(); ++n)
      surface.data()[n] = lake.data()[n] != 0 ? level : surface.data()[n];
    site.report.fact(lakes[k].full_name(""),
                     100 * share_of_nodes(site, [&](std::size_t n) { return lake.data()[n] != 0; }),
                     "% of the nodes, at ", level, " m");
  }
}

/// Leaves only the water that `initial.sea` reaches, and adds the lakes.
inline void fill_bodies(const Settings& settings, Site& site, const HostField<>& surface) {
  const std::vector<Position> points = sea_points(settings, site);
  const auto is_wet = [&](std::size_t n) { return surface.data()[n] > site.elevation.data()[n]; };
  for (const Position& at : points) {
    const HostField<char> point = mask_at(site.grid, {at});
    settings.require(
        largest(site, [&](std::size_t n) { return point.data()[n] != 0 && is_wet(n) ? 1 : 0; }) > 0,
        "initial.sea", "the ground at ", place(site.grid, at.x, at.y),
        " is dry; give a point in the sea.");
  }
  if (!points.empty()) {
    const HostField<char> sea = joined_to(site.grid, mask_at(site.grid, points), is_wet);
    const auto is_cut_off = [&](std::size_t n) { return is_wet(n) && sea.data()[n] == 0; };
    site.report.fact("sea", 100 * share_of_nodes(site, is_cut_off),
                     "% of the nodes lie lower but are cut off from it, and start dry");
    for (std::size_t n = 0; n < surface.size(); ++n) {
      if (is_cut_off(n)) dry_out(site, surface, n);
    }
  }
  fill_lakes(settings, site, surface);
}

/// Calls visit(n) for this rank's nodes on a line across the grid.
template <class Visit>
void for_each_across(const Grid& grid, int axis, int index, const Visit& visit) {
  Box line = grid.all();
  (axis == 0 ? line.x : line.y) = {index, index + 1};
  for_each_in(grid.owned(), line,
              [&](int /*i*/, int /*j*/, Index n) { visit(static_cast<std::size_t>(n)); });
}
template <class Visit>
void for_each_on(const Grid& grid, Side side, const Visit& visit) {
  if (axis_of(side) < grid.dimensions())
    for_each_across(grid, axis_of(side), is_lower(side) ? 0 : grid.axis(axis_of(side)).nodes() - 1,
                    visit);
}

/// Without `initial.sea`, the sea is the deepest water. So is water near still level where waves
/// are made or come in, and deep water on an open side, which may join it beyond the grid.
inline HostField<char> find_sea(const Settings& settings, const Site& site,
                                const HostField<>& surface) {
  const Grid& grid = site.grid;
  const auto depth = [&](std::size_t n) { return settings.still_level - site.elevation.data()[n]; };
  const auto is_wet = [&](std::size_t n) {
    return site.land.data()[n] == 0 && surface.data()[n] > site.elevation.data()[n];
  };
  if (settings.has("initial.sea"))
    return joined_to(grid, mask_at(grid, sea_points(settings, site)), is_wet);
  std::vector<Position> lakes;
  for (const Section& lake : settings["initial"].tables("lake"))
    lakes.push_back(point_of(settings, site, lake));
  const HostField<char> own =
      lakes.empty() ? mask_at(grid, {}) : joined_to(grid, mask_at(grid, lakes), is_wet);
  const auto may_be_sea = [&](std::size_t n) {
    return is_wet(n) && depth(n) > 0 && own.data()[n] == 0;
  };
  const HostField<char> seeds = deepest_among(site, may_be_sea);
  const double deep = std::min(
      10.0, 0.8 * largest(site, [&](std::size_t n) { return may_be_sea(n) ? depth(n) : 0; }));
  const auto seed_under = [&](double least) {
    return [&, least](std::size_t n) {
      if (may_be_sea(n) && depth(n) > least &&
          std::abs(surface.data()[n] - settings.still_level) < 0.2 * depth(n))
        seeds.data()[n] = 1;
    };
  };
  for (const Side side : all_sides) {
    const bool lets_in = settings.side(side) == SideKind::parent ||
                         std::ranges::count(settings.incoming, side, &IncomingSettings::side) > 0;
    const bool has_sponge = std::ranges::count(settings.sponges, side, &SpongeLayer::side) > 0;
    if (lets_in || has_sponge || settings.side(side) == SideKind::open)
      for_each_on(grid, side, seed_under(lets_in ? 0 : deep));
  }
  for (const WavemakerSettings& maker : settings.wavemakers) {
    const int axis = maker.placement.x ? 0 : 1;
    const double at = maker.placement.x.value_or(maker.placement.y.value_or(0));
    if (grid.axis(axis).contains(at))
      for_each_across(grid, axis, grid.axis(axis).nearest(at), seed_under(0));
  }
  return joined_to(grid, seeds, is_wet);
}

/// Low ground behind a dike starts full, unless the case says where the sea is.
inline void warn_of_cut_off_water(const Settings& settings, Site& site,
                                  const HostField<>& surface) {
  const InitialSettings& initial = settings.initial;
  if (settings.has("initial.sea") || initial.surface || initial.surface_file ||
      site.has_parents_inland)
    return;
  const Grid& grid = site.grid;
  const auto is_sea = [&](std::size_t n) { return site.sea.data()[n] != 0; };
  const auto is_cut_off = [&](std::size_t n) {
    const double lift = site.lift.size() == 0 ? 0 : site.lift.data()[n];
    return site.land.data()[n] == 0 && !is_sea(n) && surface.data()[n] > site.elevation.data()[n] &&
           std::abs(surface.data()[n] - lift - settings.still_level) < 1e-6;
  };
  const double share = share_of_nodes(site, is_cut_off),
               nodes = share * static_cast<double>(grid.nodes());
  if (share < 0.005 * share_of_nodes(site, is_sea) || nodes < 4) return;
  const HostField<char> deepest = deepest_among(site, is_cut_off),
                        sea = deepest_among(site, is_sea);
  const auto where = [&](const HostField<char>& mask) {
    std::array<double, 2> at{};
    for_each_in(grid.owned(), grid.owned(), [&](int i, int j, Index n) {
      if (mask.data()[n] != 0) at = {grid.x().coordinate(i), grid.y().coordinate(j)};
    });
    grid.ranks().sum(at);
    return at;
  };
  const auto [x, y] = where(deepest);
  const auto [sea_x, sea_y] = where(sea);
  const bool is_flat = grid.dimensions() == 1;
  site.report.warn("about ",
                   std::llround(nodes * grid.spacing(0) * grid.narrowing(grid.y().nodes() / 2) *
                                grid.spacing(1)),
                   is_flat ? " m" : " m2",
                   " of low ground is cut off from the sea and starts under water, as at ",
                   place(grid, x, y),
                   "; to start it dry, give a point in the sea, as in initial.sea = ",
                   is_flat ? text(std::setprecision(9), sea_x)
                           : text(std::setprecision(9), '[', sea_x, ", ", sea_y, ']'),
                   ". To keep it, give a list with a point in each.");
}

/// Tells the sea from other water, once the first state is complete.
inline void sort_bodies(const Settings& settings, Site& site) {
  const HostField<> surface = on_host_nodes(site.grid, *site.initial.surface);
  site.sea = find_sea(settings, site, surface);
  if (!is_anywhere(site, site.sea)) return;
  site.lakes = mask_of(site.grid, [&](std::size_t n) {
    return site.land.data()[n] == 0 && site.sea.data()[n] == 0 &&
           surface.data()[n] > std::max(site.elevation.data()[n], settings.still_level + 1e-6);
  });
  if (!is_anywhere(site, site.lakes)) site.lakes = {};
  if (!settings.is_nest() || !site.context.is_check) warn_of_cut_off_water(settings, site, surface);
}

}  // namespace undular::detail::study
