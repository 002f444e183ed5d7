// A site's wavemakers, and how well its grid carries their waves.
#pragma once

#include <undular/analysis/sea_state.hpp>
#include <undular/study/site/crossing.hpp>
#include <undular/study/site/series.hpp>
#include <undular/waves/replay.hpp>

namespace undular::detail::study {

inline constexpr double two_pi = 2 * std::numbers::pi;

/// Reports a wave's nodes per wavelength, and warns below the count at which its speed is 1 to 2%
/// off.
inline void check_resolution(const Settings& settings, Site& site, const std::string& key,
                             double wavelength, double direction,
                             std::optional<double> in_the_shallows = {}) {
  const auto [cosine, sine] = unit_vector(direction);
  const double spacing = std::max(std::abs(cosine) * site.grid.x().spacing(),
                                  std::abs(sine) * site.grid.y().spacing());
  const double nodes = wavelength / spacing;
  const double enough = std::array{20, 8, 6, 5}[settings.order / 2 - 1];
  site.report.fact(key, nodes, " nodes per wavelength",
                   in_the_shallows ? text(std::setprecision(4), "; ", *in_the_shallows / spacing,
                                          " in the shallowest water")
                                   : "");
  if (nodes < enough) {
    site.report.warn(settings.where(key), ": the wave has too few nodes: ", nodes,
                     " per wavelength, where order ", settings.order, " needs ", enough,
                     "; refine the grid or raise the order.");
  } else if (in_the_shallows.value_or(wavelength) / spacing < enough) {
    site.report.warn(settings.where(key), ": the wave has too few nodes in the shallowest water: ",
                     *in_the_shallows / spacing, " per wavelength, where order ", settings.order,
                     " needs ", enough, "; refine the grid or raise bed.min_depth.");
  }
}

/// The regular wave that stands for a line's waves.
struct Typical {
  double period, amplitude;
  std::optional<double> direction{};
};

/// The mean direction and the spread, in words.
inline std::string heading_of(const MeasuredSpectrum& spectrum) {
  double east = 0, north = 0, all = 0;
  for (std::size_t n = 0; n < spectrum.directions.size(); ++n) {
    const Curve& shares = spectrum.directions[n];
    const double total = std::accumulate(shares.y.begin(), shares.y.end(), 0.0);
    const double band = spectrum.density.x[std::min(n + 1, spectrum.density.size() - 1)] -
                        spectrum.density.x[std::max<std::size_t>(n, 1) - 1];
    for (std::size_t d = 0; d < shares.size() && total > 0; ++d) {
      const double weight = band * spectrum.density.y[n] * shares.y[d] / total;
      east += weight * cosine_of(shares.x[d]);
      north += weight * sine_of(shares.x[d]);
      all += weight;
    }
  }
  if (all == 0) return "";
  return text(", towards ", std::lround(std::atan2(north, east) / radians_a_degree),
              " degrees with a spread of ",
              std::lround(std::sqrt(2 * positive_part(1 - std::hypot(east, north) / all)) /
                          radians_a_degree));
}

inline Typical add_line(const Settings& settings, Site& site, const std::string& key,
                        const WavemakerSettings& maker, const Paddle& paddle) {
  if (maker.regular) {
    site.lines.push_back(paddle.regular(*maker.regular));
    const double asked = maker.regular->direction.value_or(paddle.direction(*maker.regular));
    if (std::abs(std::remainder(paddle.direction(*maker.regular) - asked, 360)) > 0.5) {
      site.report.warn(
          settings.where(key + ".direction"),
          ": a whole number of crests must fit the periodic axis, so the waves travel at ",
          paddle.direction(*maker.regular), " degrees; change that axis's length to have ", asked,
          ".");
    }
    return {maker.regular->period, maker.regular->amplitude, paddle.direction(*maker.regular)};
  }
  if (maker.spectrum || maker.measured) {
    Paddle::Sea sea = maker.spectrum ? paddle.sea(*maker.spectrum) : paddle.sea(*maker.measured);
    site.lines.push_back(std::move(sea.line));
    const double peak =
        maker.spectrum ? maker.spectrum->peak_period : maker.measured->peak_period();
    if (maker.measured)
      site.report.fact(key, "Hm0 ", maker.measured->height(), " m, peak period ", peak, " s",
                       heading_of(*maker.measured));
    site.report.fact(key, 100 * sea.share_too_short, "% of the spectrum has periods under the ",
                     sea.shortest_period,
                     " s made here, and is left out; the rest is scaled to the full height");
    if (sea.share_too_short > 0.2) {
      site.report.warn(settings.where(key), ": ", 100 * sea.share_too_short,
                       "% of the spectrum is too short to be made "
                       "on this grid and depth; refine the grid or raise the order.");
    }
    if (sea.share_astray > 0.02) {
      site.report.warn(settings.where(key), ": ", 100 * sea.share_astray,
                       "% of the sea runs along the line or against "
                       "the rest, and is left out; the rest is scaled to the full height.");
    }
    return {peak,
            (maker.spectrum ? maker.spectrum->height : maker.measured->height()) / std::sqrt(8),
            maker.spectrum ? maker.spectrum->direction : std::nullopt};
  }
  Replay record = replay(paddle, maker.series->series.curve);
  site.lines.push_back(std::move(record.line));
  site.report.fact(key, 100 * record.share_dropped,
                   "% of the record has periods too short to be made");
  const auto [lowest, highest] = std::ranges::minmax(maker.series->series.curve.y);
  return {record.mean_period, (highest - lowest) / 2};
}

/// A line's waves are as high as its strength over their radiation speed, which the tide changes.
inline void ride_tide(const Settings& settings, Site& site, const Placement& placement,
                      const LinearWaves& made, double period) {
  if (!site.tide.level) return;
  const Grid& grid = site.grid;
  const Position at{
      placement.x.value_or(grid.x().lower() + grid.x().length() / 2),
      grid.dimensions() == 1 ? 0 : placement.y.value_or(grid.y().lower() + grid.y().length() / 2)};
  const LocalTheory theory = local_theory(grid, std::get<Coastal>(site.equations(settings)),
                                          sbp(settings.order), site.bed(settings));
  const auto speed = [theory, omega = two_pi / period](double depth) {
    return depth > 0 ? theory(depth, 0, 0).radiation_speed(omega) : 0;
  };
  WaveLine& line = site.lines.back();
  line.signal = [signal = line.signal, tide = site.tide.level, speed, at, depth = made.depth,
                 still = speed(made.depth)](double t, std::span<double> strength) {
    signal(t, strength);
    const double gain = speed(depth + tide(t, at.x, at.y)) / still;
    for (double& value : strength) value *= gain;
  };
}

/// A JONSWAP sea has about 1.2 waves in a peak period, as EurOtop counts them.
inline void note_waves(Site& site, const WavemakerSettings& maker, const Typical& wave) {
  double height = std::sqrt(8) * wave.amplitude;
  if (maker.series) height = sea_state(maker.series->series.curve.y, 1).height;
  if (height > site.waves.height) {
    site.waves.period = wave.period;
    site.waves.mean_period = wave.period / (maker.spectrum || maker.measured ? 1.2 : 1);
  }
  if (height > 0) site.waves.height = std::hypot(site.waves.height, height);
}

inline void add_wavemaker(const Settings& settings, Site& site, std::size_t index) {
  const WavemakerSettings& maker = settings.wavemakers[index];
  const std::string key = item("wavemaker", index);
  const Paddle paddle = settings.blame(key + (maker.placement.x ? ".x" : ".y"), [&] {
    return std::visit(
        [&](const auto& equations) {
          return Paddle(site.grid, equations, sbp(settings.order), site.bed(settings),
                        maker.placement);
        },
        site.equations(settings));
  });
  const double asked = maker.regular    ? maker.regular->period
                       : maker.spectrum ? maker.spectrum->peak_period
                                        : 0;
  const char* cause = maker.measured                      ? ".spectrum_file"
                      : maker.series                      ? ".series"
                      : asked >= paddle.shortest_period() ? ""
                      : maker.regular                     ? ".period"
                                                          : ".peak_period";
  const double height = maker.measured   ? maker.measured->height()
                        : maker.spectrum ? maker.spectrum->height
                                         : 0;
  settings.require(height < paddle.theory().depth,
                   key + (maker.measured ? ".spectrum_file" : ".height"), std::setprecision(4),
                   "an Hm0 of ", height, " m cannot be made in ", paddle.theory().depth,
                   " m of water; check its units, or move the line into deeper water.");
  if (maker.series) check_series(settings, site, *maker.series, paddle.theory().depth);
  const auto [period, amplitude, direction] =
      settings.blame(key + cause, [&] { return add_line(settings, site, key, maker, paddle); });

  ride_tide(settings, site, maker.placement, paddle.theory(), period);
  note_waves(site, maker, {period, amplitude});

  LinearWaves shallows = paddle.theory();
  shallows.depth = std::min(shallows.depth, site.shallowest);
  check_resolution(settings, site, key, two_pi / paddle.theory().wavenumber(two_pi / period),
                   maker.placement.x ? 0 : 90,
                   site.shallowest > 0
                       ? std::optional(two_pi / shallows.wavenumber(two_pi / period))
                       : std::nullopt);
  const int across = maker.placement.x ? 0 : 1;
  report_crossing(settings, site, key,
                  {across,
                   maker.placement.x.value_or(maker.placement.y.value_or(0)),
                   {-1, 1},
                   period,
                   amplitude,
                   unit_vector(direction.value_or(90 * across))[1 - across]});
  for (const SpongeLayer& sponge : site.sponges) {
    const bool along_x = sponge.side == Side::west || sponge.side == Side::east;
    const auto position = along_x ? maker.placement.x : maker.placement.y;
    const Axis& axis = site.grid.axis(along_x ? 0 : 1);
    const double side =
        sponge.side == Side::west || sponge.side == Side::south ? axis.lower() : axis.upper();
    if (position && std::abs(*position - side) < sponge.width) {
      site.report.warn(settings.where(key),
                       ": it lies in a sponge, which will weaken its waves; move it further in.");
    }
  }
}

/// On the sphere a width is in degrees if it fits the grid as that, and else in metres.
inline void add_sponges(const Settings& settings, Site& site) {
  const Grid& grid = site.grid;
  for (SpongeLayer sponge : settings.sponges) {
    const int axis = axis_of(sponge.side);
    const Position metres = metres_a_unit(grid, grid.y().lower() + grid.y().length() / 2);
    if (grid.is_sphere() && sponge.width > grid.axis(axis).length())
      sponge.width /= axis == 0 ? metres.x : metres.y;
    settings.blame(item("sponge", site.sponges.size()), [&] { return Sponge(grid, {sponge}); });
    site.sponges.push_back(sponge);
  }
}

// NOLINTNEXTLINE(misc-definitions-in-headers)
UNDULAR_ENTRY void add_waves(const Settings& settings, Site& site) {
  add_sponges(settings, site);
  for (std::size_t n = 0; n < site.solitary_waves.size(); ++n) {
    const SolitaryWave& wave = site.solitary_waves[n];
    check_resolution(settings, site, item("initial.solitary", n), 4 / wave.kappa(),
                     wave.direction);  // its width at 7% of its height
    const auto heading = unit_vector(wave.direction);
    const int axis = std::abs(heading[0]) >= std::abs(heading[1]) ? 0 : 1;
    // A regular wave with the wavenumber 1.53 κ loses its energy as fast.
    const double period = two_pi / (1.53 * wave.kappa() * std::sqrt(settings.gravity * wave.depth));
    report_crossing(settings, site, item("initial.solitary", n),
                    {axis,
                     axis == 0 ? wave.x : wave.y,
                     {heading[axis] > 0 ? 1 : -1},
                     period,
                     wave.amplitude / 2,
                     heading[1 - axis],
                     false});
  }

  for (std::size_t n = 0; n < settings.wavemakers.size(); ++n) add_wavemaker(settings, site, n);
}

}  // namespace undular::detail::study
