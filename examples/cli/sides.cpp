// A site's open sides, and the waves that come in through them.
#include <numeric>
#include <undular/analysis/harmonics.hpp>

#include "nests.hpp"

namespace {

using namespace undular;
using Elevation = std::function<double(double t, double x, double y)>;

struct DeepestPoint {
  Position place;
  double depth;
};

DeepestPoint deepest_on(const Case& settings, const Site& site, Side side) {
  const Grid& grid = site.grid;
  const Box owned = grid.owned();
  const int axis = tools::axis_of(side);
  const int edge = tools::is_lower(side) ? 0 : grid.axis(axis).nodes() - 1;
  const auto index = [&](std::size_t n, int along) {
    const int local = static_cast<int>(along == 0 ? n % owned.x.size() : n / owned.x.size());
    return local + (along == 0 ? owned.x.begin : owned.y.begin);
  };
  const auto depth = [&](std::size_t n) {
    return index(n, axis) == edge && site.land.data()[n] == 0
               ? settings.still_level - site.elevation.data()[n]
               : NAN;
  };
  const double deepest = largest(site, depth);
  const double along = largest(site, [&](std::size_t n) {
    return depth(n) == deepest ? grid.axis(1 - axis).coordinate(index(n, 1 - axis)) : NAN;
  });
  const double across = grid.axis(axis).coordinate(edge);
  return {axis == 0 ? Position{across, along} : Position{along, across}, deepest};
}

/// An open side lets a wave in too high, and reflects it, once it is not long.
void check_periods(const Case& settings, Site& site, const std::string& key, const Elevation& wave,
                   const DeepestPoint& at) {
  constexpr double longest_kd = 0.3;
  const double omega = std::sqrt(settings.gravity * longest_kd * std::tanh(longest_kd) / at.depth);
  const double span = settings.end - settings.start;
  const int count = static_cast<int>(std::clamp(span * omega * 8, 256.0, 1e6));
  std::vector<double> samples(count);
  for (int n = 0; n < count; ++n) {
    const double t = settings.start + span * n / count;
    const double height = wave(t, at.place.x, at.place.y);
    settings.require(std::isfinite(height), key, "its elevation is ", height, " at t = ", t,
                     "; keep it finite.");
    // The window keeps the run's two ends from looking like a short wave.
    samples[n] = height * std::sin(std::numbers::pi * n / count);
  }
  // One harmonic more is let pass, as the window spreads each over its neighbours.
  const double harmonics = 1.05 * omega * span / (2 * std::numbers::pi) + 1;
  const std::vector<double> amplitudes = harmonic_amplitudes(samples, 1, count / 2 - 1);
  double all = std::pow(2 * std::accumulate(samples.begin(), samples.end(), 0.0) / count, 2),
         too_short = 0;
  for (std::size_t n = 0; n < amplitudes.size(); ++n) {
    all += amplitudes[n] * amplitudes[n];
    too_short += static_cast<double>(n + 1) > harmonics ? amplitudes[n] * amplitudes[n] : 0;
  }
  if (too_short <= 0.2 * all) return;
  site.report.warn(settings.where(key), ": ", std::round(100 * too_short / all),
                   "% of the wave has periods under ", 2 * std::numbers::pi / omega,
                   " s, which are too short for an open side in ", at.depth,
                   " m of water; make them with a wavemaker and a sponge instead.");
}

Elevation incoming_wave(const Case& settings, Site& site, std::size_t index) {
  const IncomingSettings& given = settings.incoming[index];
  const std::string key = item("incoming", index);
  const DeepestPoint deepest = deepest_on(settings, site, given.side);
  settings.require(deepest.depth > 0, key + ".side", "there is no still water along the ",
                   tools::name_of(given.side), " side; choose a side that lies in the sea.");
  Elevation wave = given.elevation;
  if (given.series) {
    check_series(settings, site, *given.series, deepest.depth);
    wave = [curve = given.series->series.curve](double t, double /*x*/, double /*y*/) {
      return curve.x.front() <= t && t <= curve.x.back() ? curve(t) : 0;
    };
  }
  check_periods(settings, site, key, wave, deepest);
  return wave;
}

}  // namespace

void open_sides(const Case& settings, Site& site) {
  for (const Side side : tools::all_sides) {
    const std::string name = tools::name_of(side);
    settings.require(
        settings.side(side) <= SideKind::periodic || tools::axis_of(side) < site.grid.dimensions(),
        settings.settings.contains("boundary." + name) ? "boundary." + name : "boundary.y",
        "a 1D grid has no ", name, " side; remove it, or give the grid a y.");
    if (settings.side(side) != SideKind::open) continue;
    std::vector<Elevation> waves;
    for (std::size_t n = 0; n < settings.incoming.size(); ++n) {
      if (settings.incoming[n].side == side) waves.push_back(incoming_wave(settings, site, n));
    }
    site.open_sides.push_back(
        waves.empty() ? OpenSide{side}
                      : incoming(site.grid, side, [waves](double t, double x, double y) {
                          double sum = 0;
                          for (const Elevation& wave : waves) sum += wave(t, x, y);
                          return sum;
                        }));
  }
  add_parent_sides(settings, site);
}
