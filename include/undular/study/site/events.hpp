// A site's faults and slides, as motions of its bed.
#pragma once

#include <undular/sources/moving_bed.hpp>
#include <undular/study/site/fault_checks.hpp>
#include <undular/study/site/fingerprints.hpp>
#include <undular/study/site/terrain.hpp>
#include <undular/waves/slide.hpp>

namespace undular::detail::study {

/// One that was over before any run began.
inline BedMotion settled(const Grid& grid, std::function<void(std::span<double>)> write) {
  return {grid.all(), -never, -never,
          [write = std::move(write)](double /*t*/, std::span<double> heights) { write(heights); }};
}

inline HostField<> without_gaps(HostField<> values) {
  for (double& value : values_of(values)) value = std::isnan(value) ? 0 : value;
  return values;
}

/// Of a file's frames, on the case's clock.
inline std::vector<double> frame_times(const Settings& settings, const FileSettings& file,
                                       const Survey& survey) {
  std::vector<double> times = survey.times();
  if (!survey.time_origin() || times.empty()) return times;
  settings.require(settings.origin ||
                       std::abs(times.front()) <= std::abs(settings.start) + std::abs(settings.end),
                   file.key, "its times are dates, from ",
                   date_text(*survey.time_origin() + times.front()),
                   "; set time.origin to the date of t = 0.");
  for (double& t : times) t += settings.origin ? *survey.time_origin() - *settings.origin : 0;
  return times;
}

inline HostField<> frame_on(const Settings& settings, const Site& site, const FileSettings& file,
                            const Survey& survey, std::optional<std::size_t> frame) {
  HostField<> values = settings.blame(file.key, [&] {
    if (frame) site.grid.ranks().together([&] { survey.choose_frame(*frame); });
    return without_gaps(survey.on(site.grid, 0.5, Beyond::zero));
  });
  for (double& value : values_of(values)) value *= file.positive_down.value_or(false) ? -1 : 1;
  return values;
}

/// Warns if a file's fault lasts for longer than a wave takes to pass a node, and is applied at
/// once.
inline void warn_of_ignored_times(const Settings& settings, Site& site, const Section& fault,
                                  double from, double until, const std::string& what) {
  const double deepest =
      largest(site, [&](std::size_t n) { return settings.still_level - site.elevation.data()[n]; });
  const double span = until - std::min(from, settings.start);
  if (fault.has("timing") || !settings.is_own(fault.full_name("")) || span <= 1.5 ||
      span * std::sqrt(settings.gravity * deepest) <= site.grid.least_spacing(0))
    return;
  site.report.warn(
      settings.where(fault.full_name("file")), ": ", what, " over ", span,
      " s are applied at once, so the waves come early and may be too high; set timing = "
      "\"kinematic\" to follow the times, or \"instant\" to keep this.");
}

inline BedMotion raster_fault(const Settings& settings, Site& site, const FaultSettings& given) {
  const Section fault(settings, given.section, "fault");
  const FileSettings& file = *given.raster;
  const Survey survey = open_on_site(settings, site, file, true);
  const std::vector<double> times = frame_times(settings, file, survey);
  const HostField<> last = frame_on(settings, site, file, survey, std::nullopt);
  pass_on_warnings(settings, file, survey, site.report);
  if (largest(site, [&](std::size_t n) { return std::abs(last.data()[n]); }) == 0 &&
      times.size() < 2 && !settings.is_nest())
    site.report.warn(settings.where(file.key),
                     ": it is zero all over the grid; check that the two overlap.");
  if (fault.words("timing") == "kinematic") {
    fault.require(!times.empty(), "timing",
                  "the file gives no times; remove this, or set rupture_time.");
    fault.require(!fault.has("rise_time"), "rise_time",
                  "the file's own times are followed; remove it.");
    std::vector<double> from_rest{times.front()};
    from_rest.insert(from_rest.end(), times.begin(), times.end());
    for (double& t : from_rest) t += *fault.number("rupture_time");
    return framed_motion(site.grid, from_rest, [&](std::size_t n) {
      return n == 0 ? HostField<>("rest", last.extent(0), last.extent(1))
                    : frame_on(settings, site, file, survey, n - 1);
    });
  }
  if (times.size() > 1 && !given.is_timed)
    warn_of_ignored_times(settings, site, fault, times.front(), times.back(),
                          text(times.size(), " frames"));
  if (!given.is_timed)
    return settled(site.grid, [last](std::span<double> to) {
      std::ranges::copy(values_of(last), to.begin());
    });
  const Fault clock{.rupture_time = *fault.number("rupture_time"),
                    .rise_time = *fault.number("rise_time")};
  return {site.grid.all(), std::nextafter(clock.rupture_time, -never),
          clock.rupture_time + clock.rise_time,
          [last, clock](double t, std::span<double> to) {
            const double share = clock.share_at(t);
            for (std::size_t n = 0; n < to.size(); ++n) to[n] = share * last.data()[n];
          },
          clock.rise_time};
}

/// In the grid's own coordinates. On a map, north need not be along y.
inline std::vector<Fault> placed_faults(const Site& site, const FaultSettings& given) {
  std::vector<Fault> faults = given.faults;
  for (const Fault& fault : faults) require_valid(fault);
  if (!given.in_degrees || site.grid.is_sphere()) return faults;
  require(site.projection.has_value(),
          "it is placed in degrees, but the bed is not georeferenced; give x and y.");
  std::vector<Position> ends;
  for (const Fault& fault : faults)
    ends.insert(ends.end(), {{fault.x, fault.y}, {fault.x, fault.y + 1e-3}});
  ends = site.projection->from_degrees(ends);
  for (std::size_t n = 0; n < faults.size(); ++n) {
    const Position &at = ends[2 * n], &north = ends[2 * n + 1];
    faults[n].x = at.x;
    faults[n].y = at.y;
    faults[n].strike += std::atan2(north.x - at.x, north.y - at.y) * 180 / std::numbers::pi;
  }
  return faults;
}

inline BedMotion okada_fault(const Settings& settings, Site& site, const FaultSettings& given) {
  const Section fault(settings, given.section, "fault");
  const std::vector<Fault> faults =
      settings.blame(given.section, [&] { return placed_faults(site, given); });
  check_faults(settings, site, given, faults);
  const auto bed = fault.flag("horizontal") ? std::optional(site.elevation) : std::nullopt;
  if (given.is_timed) return rupture(site.grid, faults, bed);
  double from = never, until = -never;
  for (const Fault& part : faults) {
    from = std::min(from, part.rupture_time);
    until = std::max(until, part.rupture_time + part.rise_time);
  }
  if (until > from || from != 0)
    warn_of_ignored_times(settings, site, fault, from, until, "rupture and rise times");
  return settled(site.grid, [grid = site.grid, faults,
                             slopes = bed ? slopes_of(site.grid, *bed) : std::vector<double>()](
                                std::span<double> to) { write_uplift(grid, faults, slopes, to); });
}

inline BedMotion slide_motion(const Settings& settings, Site& site, const SlideSettings& given) {
  const Section slide(settings, given.section, "slide");
  const double until = slide.number("until").value_or(never);
  if (!given.file) {
    std::optional<std::array<double, 2>> x = slide.bounds("x");
    if (x && site.grid.is_sphere()) {
      const double turns =
          longitude_near((*x)[0], site.grid.x().lower() + site.grid.x().length() / 2) - (*x)[0];
      x = {(*x)[0] + turns, (*x)[1] + turns};
    }
    return slide_on_threads(site.grid,
                            {.thickness = {}, .until = until, .x = x, .y = slide.bounds("y")},
                            given.thickness);
  }
  const Survey survey = open_on_site(settings, site, *given.file, true);
  const std::vector<double> times = frame_times(settings, *given.file, survey);
  settings.require(times.size() > 1, given.file->key,
                   "it has no frames in time; give a NetCDF variable with a dimension of time, or "
                   "a dtopo file.");
  BedMotion motion = settings.blame(given.file->key, [&] {
    return framed_motion(site.grid, times, [&](std::size_t n) {
      return frame_on(settings, site, *given.file, survey, n);
    });
  });
  motion.until = std::clamp(until, motion.from, motion.until);
  return motion;
}

/// Times at which to look at a motion during the run.
inline std::vector<double> times_to_sample(const Settings& settings, const Site& site,
                                           const BedMotion& motion) {
  const double from = std::max(site.begin, motion.from),
               until = std::min(settings.end, motion.until);
  std::vector<double> times{site.begin};
  for (int n = 0; n <= 64 && from < until; ++n) times.push_back(std::lerp(from, until, n / 64.0));
  return times;
}

/// How long a formula takes to do all that it does in the run, if that is brief; otherwise for
/// ever.
inline double duration_of(const Settings& settings, const Site& site, const BedMotion& motion) {
  double from = std::max(site.begin, motion.from), until = std::min(settings.end, motion.until);
  std::vector<double> before, now;
  for (int round = 0; round < 4 && from < until; ++round) {
    constexpr int count = 16;
    std::array<double, count> changes{};
    site.grid.ranks().together([&] {
      for (int n = 0; n <= count; ++n, std::swap(before, now)) {
        find_heights(site.grid, motion, std::lerp(from, until, 1.0 * n / count), now);
        for (std::size_t k = 0; n > 0 && k < now.size(); ++k)
          changes[n - 1] = std::max(changes[n - 1], std::abs(now[k] - before[k]));
      }
    });
    site.grid.ranks().max(changes);
    const auto moves = [most = std::ranges::max(changes)](double change) {
      return change > 1e-6 * most;
    };
    const auto first = std::ranges::find_if(changes, moves) - changes.begin();
    const auto last = changes.rend() - std::find_if(changes.rbegin(), changes.rend(), moves);
    if (first >= last || (first == 0 && last == count))
      return first < last && (until < settings.end || until == motion.until) ? until - from : never;
    std::tie(from, until) = std::pair(std::lerp(from, until, 1.0 * first / count),
                                      std::lerp(from, until, 1.0 * last / count));
  }
  return until < settings.end ? until - from : never;
}

/// The water does not feel a bed's shape that is short beside its depth, and the model's does.
inline void warn_of_a_short_slide(const Settings& settings, Site& site, const Event& event) {
  const Grid& grid = site.grid;
  const std::vector<double> times = times_to_sample(settings, site, event.motion);
  const HostField<> height = height_of(grid, {event.motion}, times[times.size() / 2]);
  const SurroundedField<double, Kokkos::DefaultHostExecutionSpace> around({}, grid, height, 1);
  std::array<double, 2>
      sums{};  // of the squares of the thickness, and of its slope times the depth
  for_each_in(grid.owned(), event.motion.box, [&](int i, int j, Index n) {
    const double depth = settings.still_level - site.elevation.data()[n];
    if (!(depth > 0)) return;
    sums[0] += square(around(i, j));
    for (int axis = 0; axis < grid.dimensions(); ++axis) {
      const NodeIndex next = moved(grid, {i, j}, axis, 1);
      sums[1] += square(depth * (around(next.i, next.j) - around(i, j)) /
                        (grid.spacing(axis) * (axis == 0 ? grid.narrowing(j) : 1)));
    }
  });
  grid.ranks().sum(sums);
  const double kd = std::sqrt(sums[1] / sums[0]);
  if (!(kd > (settings.dispersive ? 2 : 0.4))) return;
  site.report.warn(
      settings.where(event.key), ": it is short beside the depth over it, with kd about ",
      std::round(10 * kd) / 10,
      settings.dispersive
          ? ", so its first waves may be twice too high; take them as an upper bound."
          : ", so without dispersion its waves will be far off; set physics.dispersion = true.");
}

/// Refuses a slide that is not finite, and warns of one that does nothing or is cut off.
inline void check_slide(const Settings& settings, Site& site, const Event& event) {
  const BedMotion& motion = event.motion;
  const Grid& grid = site.grid;
  const Box nodes = overlap(motion.box, grid.owned());
  std::array<double, 3> most{};  // thickness, its change, and that at the edge of its bounds
  std::vector<double> first, now;
  settings.blame(event.key, [&] {
    grid.ranks().together([&] {
      for (const double t : times_to_sample(settings, site, motion)) {
        try {
          find_heights(grid, motion, t, now);
        } catch (const RunError& error) {
          throw InputError(error.what());
        }
        if (first.empty()) first = now;
        for_each_in(nodes, nodes, [&](int i, int j, Index n) {
          const auto ends = [](int at, Range range, const Axis& axis) {
            return (at == range.begin && at > 0) || (at + 1 == range.end && at + 1 < axis.nodes());
          };
          most[0] = std::max(most[0], std::abs(now[n]));
          most[1] = std::max(most[1], std::abs(now[n] - first[n]));
          if (ends(i, motion.box.x, grid.x()) || ends(j, motion.box.y, grid.y()))
            most[2] = std::max(most[2], std::abs(now[n]));
        });
      }
    });
  });
  grid.ranks().max(most);
  site.report.fact(event.key, "up to ", most[0], " m thick; it moves the bed by up to ", most[1],
                   " m");
  if (!settings.is_own(event.key)) return;
  if (most[1] == 0) {
    site.report.warn(settings.where(event.key),
                     most[0] == 0
                         ? ": it is zero all over the grid; check its place and its bounds."
                         : ": it does not move during the run; check its times.");
  } else if (settings.has(event.key + ".thickness") && most[2] > 0.02 * most[0]) {
    site.report.warn(settings.where(event.key), ": it is ", most[2],
                     " m thick at the edge of its bounds, where it is cut off; widen its x and y.");
  } else {
    warn_of_a_short_slide(settings, site, event);
  }
}

inline void report_earthquake(const Settings& settings, Site& site, const HostField<>& final_lift) {
  std::vector<Fault> all;
  for (const FaultSettings& given : settings.faults)
    all.insert(all.end(), given.faults.begin(), given.faults.end());
  const double lowest = -largest(site, [&](std::size_t n) { return -final_lift.data()[n]; });
  const double highest = largest(site, [&](std::size_t n) { return final_lift.data()[n]; });
  const double magnitude = moment_magnitude(all);
  double until = -never;
  for (const Event& event : site.events) {
    if (event.lifts_water) until = std::max(until, event.motion.until);
    if (event.lifts_water && event.motion.from >= settings.end && settings.is_own(event.key) &&
        !settings.is_nest())
      site.report.warn(settings.where(event.key),
                       ": it slips only after the end; check its rupture_time.");
  }
  site.report.fact("earthquake",
                   all.empty() ? ""
                               : text(std::setprecision(3), "moment magnitude ", magnitude,
                                      " at a rigidity of 40 GPa; "),
                   std::setprecision(3), "uplift from ", lowest, " to ", highest, " m",
                   until > site.begin ? text(", by t = ", until, " s") : "");
  if (!all.empty() && (magnitude > 9.6 || magnitude < 5) && settings.is_own("fault")) {
    site.report.warn(
        settings.where("fault[1]"), ": the moment magnitude is ", magnitude,
        magnitude > 9 ? ", more than any earthquake on record" : ", too small for a tsunami",
        "; check that the slip and the sizes are in metres.");
  }
}

/// Those that the case itself gives.
inline void add_own_events(const Settings& settings, Site& site) {
  for (const FaultSettings& given : settings.faults) {
    site.events.push_back({given.section, signature_of(settings, given.section), true,
                           (given.raster ? raster_fault : okada_fault)(settings, site, given)});
  }
  for (const SlideSettings& given : settings.slides) {
    site.events.push_back({given.section, signature_of(settings, given.section), false,
                           slide_motion(settings, site, given)});
    check_slide(settings, site, site.events.back());
    BedMotion& motion = site.events.back().motion;
    if (!given.file && settings.dispersive) motion.duration = duration_of(settings, site, motion);
  }
}

template <class Test>
HostField<> height_of_events(const Site& site, double t, const Test& test) {
  std::vector<BedMotion> motions;
  for (const Event& event : site.events) {
    if (test(event)) motions.push_back(event.motion);
  }
  return height_of(site.grid, motions, t);
}

/// Lays the events on the bed as they are when the run begins. Faults lift the surface too.
inline void apply_events(const Settings& settings, Site& site, const HostField<>& surface) {
  if (site.events.empty()) return;
  site.lift =
      height_of_events(site, site.begin, [](const Event& event) { return event.lifts_water; });
  const HostField<> slides =
      height_of_events(site, site.begin, [](const Event& event) { return !event.lifts_water; });
  for (std::size_t n = 0; n < surface.size(); ++n) {
    site.elevation.data()[n] += site.lift.data()[n] + slides.data()[n];
    surface.data()[n] += site.lift.data()[n];
  }
  if (std::ranges::none_of(site.events, &Event::lifts_water)) return;
  const bool goes_on = std::ranges::any_of(site.events, [&](const Event& event) {
    return event.lifts_water && event.motion.until > site.begin;
  });
  report_earthquake(settings, site,
                    goes_on ? height_of_events(site, DBL_MAX,
                                               [](const Event& event) { return event.lifts_water; })
                            : site.lift);
}

}  // namespace undular::detail::study
