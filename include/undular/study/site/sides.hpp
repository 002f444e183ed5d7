// A site's open sides, and the waves that come in through them.
#pragma once

#include <numeric>
#include <undular/analysis/harmonics.hpp>
#include <undular/study/site/crossing.hpp>
#include <undular/study/site/series.hpp>

namespace undular::detail::study {

struct DeepestPoint {
  Position place;
  double depth;
};

inline DeepestPoint deepest_on(const Settings& settings, const Site& site, Side side) {
  const Grid& grid = site.grid;
  const Box owned = grid.owned();
  const int axis = axis_of(side);
  const int edge = is_lower(side) ? 0 : grid.axis(axis).nodes() - 1;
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
struct Periods {
  double shortest, mean = 0;  ///< in s; the mean is 0 if nothing moves
  double share_too_short = 0;

  /// Of a wave that is sampled evenly over a span of time.
  Periods(std::vector<double> samples, double span, double depth, double gravity) {
    constexpr double longest_kd = 0.3;
    shortest =
        2 * std::numbers::pi / std::sqrt(gravity * longest_kd * std::tanh(longest_kd) / depth);
    const int count = static_cast<int>(samples.size());
    // The window keeps the span's two ends from looking like a short wave.
    for (int n = 0; n < count; ++n) samples[n] *= std::sin(std::numbers::pi * n / count);
    // One harmonic more is let pass, as the window spreads each over its neighbours.
    const double harmonics = 1.05 * span / shortest + 1;
    const std::vector<double> amplitudes = harmonic_amplitudes(samples, 1, count / 2 - 1);
    double all = std::pow(2 * std::accumulate(samples.begin(), samples.end(), 0.0) / count, 2),
           moment = 0;
    for (std::size_t n = 0; n < amplitudes.size(); ++n) {
      all += amplitudes[n] * amplitudes[n];
      moment += static_cast<double>(n + 1) * amplitudes[n] * amplitudes[n];
      share_too_short += static_cast<double>(n + 1) > harmonics ? amplitudes[n] * amplitudes[n] : 0;
    }
    if (moment > 0) mean = span * all / moment;
    if (all > 0) share_too_short /= all;
  }
};

/// The heights of an incoming wave at a place, over the run.
inline std::vector<double> sampled(const Settings& settings, const std::string& key,
                                   const Timed& wave, const DeepestPoint& at) {
  const double span = settings.end - settings.start;
  const int count =
      static_cast<int>(std::clamp(span * 2.4 * std::sqrt(settings.gravity / at.depth), 256.0, 1e6));
  std::vector<double> samples(count);
  for (int n = 0; n < count; ++n) {
    const double t = settings.start + span * n / count;
    samples[n] = wave(t, at.place.x, at.place.y);
    if (!std::isfinite(samples[n]))
      settings.require(false, key, "its elevation is ", samples[n], " at t = ", t,
                       "; keep it finite.");
  }
  return samples;
}

inline double highest_of(const std::vector<double>& samples) {
  return std::max(-std::ranges::min(samples), std::ranges::max(samples));
}

inline void check_periods(const Settings& settings, Site& site, const std::string& key,
                          const std::vector<double>& samples, Side side, const DeepestPoint& at) {
  const Periods periods(samples, settings.end - settings.start, at.depth, settings.gravity);
  const int axis = axis_of(side);
  if (periods.mean > 0) {
    report_crossing(settings, site, key,
                    {axis,
                     axis == 0 ? at.place.x : at.place.y,
                     {is_lower(side) ? 1 : -1},
                     periods.mean,
                     highest_of(samples)});
  }
  if (periods.share_too_short <= 0.2) return;
  site.report.warn(settings.where(key), ": ", std::round(100 * periods.share_too_short),
                   "% of the wave has periods under ", periods.shortest,
                   " s, which are too short for an open side in ", at.depth,
                   " m of water; make them with a wavemaker and a sponge instead.");
}

/// Warns of a wave that runs along an axis beside open sides, through which it leaks. It is as
/// strong there as share(place) says, at its start.
template <class Share>
void warn_of_open_flanks(const Settings& settings, Site& site, const std::string& key, int axis,
                         double start, const Share& share) {
  Names flanks;
  for (const Side side : all_sides) {
    if (axis_of(side) == axis || axis_of(side) >= site.grid.dimensions() ||
        settings.side(side) != SideKind::open ||
        std::ranges::count(settings.incoming, side, &IncomingSettings::side) > 0)
      continue;
    const Axis& across = site.grid.axis(1 - axis);
    const double edge = is_lower(side) ? across.lower() : across.upper();
    const Position at = axis == 0 ? Position{start, edge} : Position{edge, start};
    const double depth = site.grid.axis(axis).contains(start) ? site.still_depth(settings, at) : 0;
    if (depth > 0 && share(DeepestPoint{at, depth}) > 0.3) flanks.emplace_back(name_of(side));
  }
  if (flanks.empty()) return;
  site.report.warn(
      settings.where(key), ": the wave runs along the open ", flanks[0],
      flanks.size() == 1 ? " side" : " and " + flanks[1] + " sides",
      ", where the water outside is taken to be still, so it leaks out and gets lower; set ",
      flanks.size() == 1 ? flanks[0]
      : axis == 0        ? "y"
                         : "x",
      " = \"wall\" under [boundary].");
}

inline void check_flanks(const Settings& settings, Site& site) {
  const auto whole = [](const DeepestPoint& /*at*/) { return 1.0; };
  for (std::size_t n = 0; n < settings.wavemakers.size(); ++n) {
    const Placement& line = settings.wavemakers[n].placement;
    warn_of_open_flanks(settings, site, item("wavemaker", n), line.x ? 0 : 1,
                        line.x.value_or(line.y.value_or(0)), whole);
  }
  for (std::size_t n = 0; n < site.solitary_waves.size(); ++n) {
    const SolitaryWave& wave = site.solitary_waves[n];
    const auto heading = unit_vector(wave.direction);
    const int axis = std::abs(heading[0]) >= std::abs(heading[1]) ? 0 : 1;
    if (std::abs(heading[axis]) > 0.95)
      warn_of_open_flanks(settings, site, item("initial.solitary", n), axis,
                          axis == 0 ? wave.x : wave.y, whole);
  }
}

/// What comes in is the wave alone, and starts from the water that is there.
inline void warn_of_a_tide_as_a_wave(const Settings& settings, Site& site, const std::string& key,
                                     const std::vector<double>& samples, Side side,
                                     const DeepestPoint& at) {
  const double highest = highest_of(samples);
  const bool starts_moving = settings.initial.surface || settings.initial.surface_file ||
                             settings.initial.displacement || settings.initial.displacement_file ||
                             !settings.initial.solitary.empty();
  if (!starts_moving && std::abs(samples[0]) > std::max(0.3 * highest, 0.01 * at.depth)) {
    site.report.warn(settings.where(key), ": it starts ", std::abs(samples[0]),
                     samples[0] > 0 ? " m above" : " m below",
                     " the water, and that step will run in as a bore; if it is the sea's level, "
                     "give it as [tide], or set physics.still_level = ",
                     settings.still_level + samples[0], " and take that off it.");
    return;
  }
  const double length = site.grid.spacing(axis_of(side)) * site.grid.axis(axis_of(side)).nodes();
  const double wavelength =
      Periods(samples, settings.end - settings.start, at.depth, settings.gravity).mean *
      std::sqrt(settings.gravity * at.depth);
  if (wavelength > 40 * length && std::ranges::count(settings.sides, SideKind::open) == 1 &&
      settings.sponges.empty()) {
    site.report.warn(
        settings.where(key), ": the wave is about ", std::round(wavelength / 1000),
        " km long, far longer than the basin, so with its reflection the level will be twice what "
        "is given; if that is the level at the side, give it as [tide].");
  }
}

inline Timed incoming_wave(const Settings& settings, Site& site, std::size_t index) {
  const IncomingSettings& given = settings.incoming[index];
  const std::string key = item("incoming", index);
  const DeepestPoint deepest = deepest_on(settings, site, given.side);
  settings.require(deepest.depth > 0, key + ".side", "there is no still water along the ",
                   name_of(given.side), " side; choose a side that lies in the sea.");
  Timed wave = given.elevation;
  if (given.series) {
    check_series(settings, site, *given.series, deepest.depth);
    wave = [curve = given.series->series.curve](double t, double /*x*/, double /*y*/) {
      return curve.x.front() <= t && t <= curve.x.back() ? curve(t) : 0;
    };
  }
  const std::vector<double> samples = sampled(settings, key, wave, deepest);
  check_periods(settings, site, key, samples, given.side, deepest);
  warn_of_a_tide_as_a_wave(settings, site, key, samples, given.side, deepest);
  const int axis = axis_of(given.side);
  double highest = highest_of(samples);
  const Axis& along = site.grid.axis(1 - axis);
  for (int n = 1; n < 8 && site.grid.dimensions() == 2; ++n) {
    DeepestPoint at = deepest;
    (axis == 0 ? at.place.y : at.place.x) = along.lower() + along.length() * n / 8;
    highest = std::max(highest, highest_of(sampled(settings, key, wave, at)));
  }
  warn_of_open_flanks(settings, site, key, axis, axis == 0 ? deepest.place.x : deepest.place.y,
                      [&](const DeepestPoint& at) {
                        return highest_of(sampled(settings, key, wave, at)) / highest;
                      });
  return wave;
}

inline void open_sides(const Settings& settings, Site& site) {
  for (const Side side : all_sides) {
    const std::string name = name_of(side);
    settings.require(
        settings.side(side) <= SideKind::periodic ||
            !(settings.has("boundary." + name) || settings.has("boundary.y")) ||
            axis_of(side) < site.grid.dimensions(),
        settings.texts.contains("boundary." + name) ? "boundary." + name : "boundary.y",
        "a 1D grid has no ", name, " side; remove it, or give the grid a y.");
    if (settings.side(side) != SideKind::open) continue;
    std::vector<Timed> waves;
    for (std::size_t n = 0; n < settings.incoming.size(); ++n) {
      if (settings.incoming[n].side == side) waves.push_back(incoming_wave(settings, site, n));
    }
    site.open_sides.push_back(
        waves.empty() ? OpenSide{side}
                      : incoming(site.grid, side, [waves](double t, double x, double y) {
                          double sum = 0;
                          for (const Timed& wave : waves) sum += wave(t, x, y);
                          return sum;
                        }));
  }
  check_flanks(settings, site);
}

}  // namespace undular::detail::study
