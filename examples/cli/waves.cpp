#include <undular/waves/replay.hpp>

#include "site.hpp"

namespace {

using namespace undular;
constexpr double two_pi = 2 * std::numbers::pi;

/// Reports a wave's nodes per wavelength, and warns below the count at which its speed is 1 to 2%
/// off.
void check_resolution(const Case& settings, Site& site, const std::string& key, double wavelength,
                      double direction, std::optional<double> in_the_shallows = {}) {
  const auto [cosine, sine] = tools::unit_vector(direction);
  const double spacing = std::max(std::abs(cosine) * site.grid.x().spacing(),
                                  std::abs(sine) * site.grid.y().spacing());
  const double nodes = wavelength / spacing;
  const double enough = std::array{20, 8, 6, 5}[settings.order / 2 - 1];
  site.report.fact(key, nodes, " nodes per wavelength",
                   in_the_shallows
                       ? tools::text(std::setprecision(4), "; ", *in_the_shallows / spacing,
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

/// Returns the waves' typical period.
double add_line(const Case& settings, Site& site, const std::string& key,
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
    return maker.regular->period;
  }
  if (maker.spectrum || maker.measured) {
    Paddle::Sea sea = maker.spectrum ? paddle.sea(*maker.spectrum) : paddle.sea(*maker.measured);
    site.lines.push_back(std::move(sea.line));
    const double peak =
        maker.spectrum ? maker.spectrum->peak_period : maker.measured->peak_period();
    if (maker.measured)
      site.report.fact(key, "Hm0 ", maker.measured->height(), " m, peak period ", peak, " s");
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
    return peak;
  }
  Replay record = replay(paddle, maker.series->series.curve);
  site.lines.push_back(std::move(record.line));
  site.report.fact(key, 100 * record.share_dropped,
                   "% of the record has periods too short to be made");
  return record.mean_period;
}

void add_wavemaker(const Case& settings, Site& site, std::size_t index) {
  const WavemakerSettings& maker = settings.wavemakers[index];
  const std::string key = item("wavemaker", index);
  const Paddle paddle = settings.blame(key + (maker.placement.x ? ".x" : ".y"), [&] {
    return with_equations(settings, site, [&](const auto& equations) {
      return Paddle(site.grid, equations, sbp(settings.order), site.bed(settings), maker.placement);
    });
  });
  const double asked = maker.regular    ? maker.regular->period
                       : maker.spectrum ? maker.spectrum->peak_period
                                        : 0;
  const char* cause = maker.measured                      ? ".spectrum_file"
                      : maker.series                      ? ".series"
                      : asked >= paddle.shortest_period() ? ""
                      : maker.regular                     ? ".period"
                                                          : ".peak_period";
  if (maker.series) check_series(settings, site, *maker.series, paddle.theory().depth);
  const double period =
      settings.blame(key + cause, [&] { return add_line(settings, site, key, maker, paddle); });

  LinearWaves shallows = paddle.theory();
  shallows.depth = std::min(shallows.depth, site.shallowest);
  check_resolution(settings, site, key, two_pi / paddle.theory().wavenumber(two_pi / period),
                   maker.placement.x ? 0 : 90,
                   site.shallowest > 0
                       ? std::optional(two_pi / shallows.wavenumber(two_pi / period))
                       : std::nullopt);
  for (const SpongeLayer& sponge : settings.sponges) {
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

}  // namespace

void check_series(const Case& settings, Site& site, const SeriesSettings& given, double depth) {
  const auto& [times, heights] = given.series.curve;
  settings.require(times.front() < settings.end && times.back() > settings.start, given.key,
                   std::setprecision(13), "the record runs from t = ", times.front(), " to ",
                   times.back(),
                   ", outside the run; shift its times, or set time.start or time.origin.");
  const auto [lowest, highest] = std::minmax_element(heights.begin(), heights.end());
  const auto extreme = -*lowest > *highest ? lowest : highest;
  settings.require(
      std::abs(*extreme) < depth, given.key, given.path.string(), ":",
      given.series.rows[extreme - heights.begin()], ": a height of ", *extreme,
      " m cannot be made in ", depth,
      " m of water; set units if it is not in metres, or take the still level off it.");
  if (std::abs(*lowest + *highest) > 4 * (*highest - *lowest)) {
    site.report.warn(settings.where(given.key), ": its heights stay between ", *lowest, " and ",
                     *highest, " m; if they are levels, take the still level off them.");
  }
}

void add_waves(const Case& settings, Site& site) {
  for (std::size_t n = 0; n < site.solitary_waves.size(); ++n) {
    const SolitaryWave& wave = site.solitary_waves[n];
    check_resolution(settings, site, item("initial.solitary", n), 4 / wave.kappa(),
                     wave.direction);  // its width at 7% of its height
  }
  for (std::size_t n = 0; n < settings.sponges.size(); ++n) {
    settings.blame(item("sponge", n), [&] { return Sponge(site.grid, {settings.sponges[n]}); });
  }
  for (std::size_t n = 0; n < settings.wavemakers.size(); ++n) add_wavemaker(settings, site, n);
}
