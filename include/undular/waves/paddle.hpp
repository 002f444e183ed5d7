#pragma once

#include <undular/support/entry.hpp>
#include <undular/waves/line_shape.hpp>
#include <undular/waves/local_theory.hpp>
#include <undular/waves/measured_spectrum.hpp>
#include <undular/waves/solitary.hpp>

namespace undular {

/// Where a wavemaker lies, and how it starts. Give x or y.
struct Placement {
  std::optional<double> x{};
  std::optional<double> y{};
  double start = 0;
  /// The time over which the waves grow to full height. By default four periods, or up to 30 for
  /// regular waves that are near the shortest period or run nearly along the line.
  std::optional<double> ramp{};
};

/// Makes wave lines that deliver the waves asked for, both ways, with no tuning: the strength
/// comes from the discrete equations' own linear response at the depth under the line.
class Paddle {
 public:
  /// Waves closer to the line than this, in degrees from its normal, hardly leave it.
  static constexpr double widest_angle = 80;

  /// Give it what the model is given. Every rank must. Throws InputError unless the placement has
  /// one of x and y, and its line lies in water within the grid.
  template <class Equations>
  Paddle(const Grid& grid, const Equations& equations, const Operator& op, const Bed& bed,
         const Placement& placement)
      : grid_(grid),
        op_(op),
        placement_(placement),
        axis_(placement.y ? 1 : 0),
        position_(placement.y.value_or(placement.x.value_or(0))),
        local_(survey(detail::local_theory(grid, equations, op, bed), equations.gravity, bed)),
        response_(op, grid.axis(axis_), position_, mean_theory()) {}

  /// Linear theory at the mean depth under the line.
  const LinearWaves& theory() const { return response_.theory(); }
  /// The shortest period that this model and grid carry well enough to make.
  double shortest_period() const { return two_pi / response_.highest_frequency(); }

  /// A line for one wave. Throws InputError if the model or the grid cannot carry it, if it runs
  /// along the line, or if the line lacks the room to make it.
  UNDULAR_ON_DEMAND
  WaveLine regular(const Wave& wave) const {
    detail::require_not_negative(wave.amplitude, "A wave's amplitude");
    require_period(wave.period, "period");
    require_direction(wave.direction);
    // A ramp spreads the frequency, and what reaches one at which waves cannot leave stays for
    // long.
    const double omega = two_pi / wave.period;
    const double sideways = theory().radiation_speed(omega) * theory().wavenumber(omega) *
                            (1 - std::abs(heading(wave).sine));
    const double margin = heading(wave).sine == 0
                              ? theory().highest_frequency() - omega
                              : std::min(theory().highest_frequency() - omega, sideways);
    require_room(omega);
    const auto shape = detail::regular_shape(response_, omega, room());
    detail::require(shape.has_value(), "Waves of ", wave.period, " s cannot be made at ", name(),
                    " without standing far higher on the line than they should; refine the grid, "
                    "raise the order, or move the line further from the end of the grid.");
    return sum_of({wave}, *shape, std::clamp(16 / margin, 4 * wave.period, 30 * wave.period));
  }

  /// The part of the spectrum that can be made, scaled up to the whole height.
  /// Throws InputError as regular() does for its peak.
  UNDULAR_ON_DEMAND
  WaveLine irregular(const Spectrum& spectrum) const { return sea(spectrum).line; }
  UNDULAR_ON_DEMAND
  WaveLine irregular(const MeasuredSpectrum& spectrum) const { return sea(spectrum).line; }

  /// A line for a spectrum, and what it leaves out.
  struct Sea {
    WaveLine line;
    double shortest_period = 0;  ///< that is made, in s
    double share_too_short = 0;  ///< of the variance
    double share_astray = 0;     ///< of the rest, which runs along the line or the other way
  };

  /// As irregular(), with a report. Throws InputError for a height, period, gamma or spread that
  /// cannot be.
  UNDULAR_ON_DEMAND
  Sea sea(const Spectrum& spectrum) const {
    detail::require_not_negative(spectrum.height, "A spectrum's height");
    detail::require(spectrum.gamma >= 1 && spectrum.gamma <= 100, "A spectrum's gamma is ",
                    spectrum.gamma, "; give 1 to 100.");
    detail::require_not_negative(spectrum.spread, "A spectrum's spread");
    detail::require(spectrum.spread == 0 || grid_.dimensions() == 2,
                    "A 1D grid has no directions to spread waves over; leave out the spread.");
    require_period(spectrum.peak_period, "peak period");
    require_direction(spectrum.direction);
    Sea made = fit_sea(spectrum.peak_period, [&](double top) {
      return spectrum.waves(top, spectrum.direction.value_or(90 * axis_), theory().depth,
                            theory().gravity);
    });
    made.share_too_short =
        spectrum.share_above(two_pi / made.shortest_period, theory().depth, theory().gravity);
    return made;
  }

  /// The same for a measured spectrum. Throws InputError for one with no energy, or whose
  /// frequencies do not rise.
  UNDULAR_ON_DEMAND
  Sea sea(const MeasuredSpectrum& spectrum) const {
    const Curve& density = spectrum.density;
    detail::require(
        density.size() >= 2 && density.size() == density.y.size() && density.x[0] >= 0 &&
            std::is_sorted(density.x.begin(), density.x.end(), std::less_equal<>()) &&
            *std::min_element(density.y.begin(), density.y.end()) >= 0 && spectrum.variance() > 0 &&
            (spectrum.directions.empty() || spectrum.directions.size() == density.size()),
        "A measured spectrum needs two or more rising frequencies, each with a density "
        "of 0 or more and, if any has them, directions; and some variance.");
    require_period(spectrum.peak_period(), "peak period");
    double astray = 0;
    Sea made = fit_sea(spectrum.peak_period(), [&](double top) {
      std::vector<Wave> waves = spectrum.waves(top);
      const double all = variance_of(waves);
      keep_those_that_leave(waves);
      const double kept = variance_of(waves);
      astray = 1 - kept / all;
      for (Wave& wave : waves) wave.amplitude *= std::sqrt(spectrum.variance() / kept);
      return waves;
    });
    made.share_too_short = 1 - spectrum.variance(1 / made.shortest_period) / spectrum.variance();
    made.share_astray = astray;
    return made;
  }

  /// The direction in which a wave leaves. Along a periodic axis a whole number of crests must
  /// fit, so it may differ from the one asked for.
  double direction(const Wave& wave) const {
    const double forward =
        detail::unit_vector(wave.direction.value_or(90 * axis_))[axis_] < 0 ? -1 : 1;
    const double sine = heading(wave).sine;
    const double cosine = forward * std::sqrt(1 - sine * sine);
    return std::atan2(axis_ == 0 ? sine : cosine, axis_ == 0 ? cosine : sine) * 360 / two_pi;
  }

  // What a maker of other signals, such as replay(), builds on.
  const detail::LineResponse& response() const { return response_; }
  const Placement& placement() const { return placement_; }
  const std::vector<LinearWaves>& local_theory() const { return local_; }

  /// The highest angular frequency up to `top` to which a sea can be made with a quiet line, and
  /// that line's profile. bands(top) gives the sea's variance; `typical` must be among what is
  /// made.
  template <class Bands>
  std::pair<double, detail::LineShape> fit(double top, double typical, const Bands& bands) const {
    require_room(typical);
    for (; top >= typical; top *= 0.96) {
      // Beyond a wavelength, the bed under a profile is no longer that under its line.
      const double widest = std::max(detail::plain_shape(response_, top).reach(),
                                     2 * two_pi / response_.phase_step(typical));
      if (const auto shape =
              detail::quiet_shape(response_, top, bands(top), std::min(room(), widest)))
        return {top, *shape};
    }
    throw InputError(detail::text("Waves of about ", two_pi / typical, " s cannot be made at ",
                                  name(),
                                  " without standing far higher on the line than they should; "
                                  "refine the grid, or raise the order."));
  }

  /// A line without a signal.
  WaveLine silent_line(const detail::LineShape& shape) const {
    const Axis& across = grid_.axis(axis_);
    WaveLine line{axis_, std::vector<double>(across.nodes()), {}, true};
    for (int n = 0; n < across.nodes(); ++n)
      line.shape[n] = shape(across.offset(position_, across.coordinate(n)) / across.spacing());
    return line;
  }

 private:
  static constexpr double two_pi = 2 * std::numbers::pi;

  struct Heading {
    double sine;        // of the angle from the line's normal
    double phase_step;  // from node to node along the line
  };

  std::string name() const { return detail::text(axis_ == 0 ? "x = " : "y = ", position_); }
  const Axis& along() const { return grid_.axis(1 - axis_); }

  /// From the line to the nearer end of the grid, in nodes.
  double room() const {
    const Axis& across = grid_.axis(axis_);
    return (across.is_periodic()
                ? across.length() / 2
                : std::min(position_ - across.lower(), across.upper() - position_)) /
           across.spacing();
  }

  void require_room(double omega) const {
    const double spacing = grid_.axis(axis_).spacing();
    const double needed = detail::plain_shape(response_, omega).reach();
    detail::require(room() >= needed, "The wavemaker at ", name(), " is ", room() * spacing,
                    " from the end of the grid, but needs ", needed * spacing,
                    "; move it inwards.");
  }

  static double variance_of(const std::vector<Wave>& waves) {
    double sum = 0;
    for (const Wave& wave : waves) sum += wave.amplitude * wave.amplitude / 2;
    return sum;
  }

  /// A line sends waves to one side and their mirror images to the other, so only those can be
  /// made that cross it in the same sense as most do. A 1D grid has no directions.
  UNDULAR_ON_DEMAND
  void keep_those_that_leave(std::vector<Wave>& waves) const {
    const auto crossing = [&](const Wave& wave) {
      return detail::unit_vector(wave.direction.value_or(90 * axis_))[axis_];
    };
    double sense = 0;
    for (Wave& wave : waves) {
      if (grid_.dimensions() == 1) wave.direction.reset();
      sense += wave.amplitude * wave.amplitude * crossing(wave);
    }
    const double all = variance_of(waves);
    std::erase_if(waves, [&](const Wave& wave) {
      return std::copysign(1.0, sense) * crossing(wave) < detail::unit_vector(widest_angle)[0];
    });
    detail::require(variance_of(waves) > all / 2, "Most of the sea runs along the wavemaker at ",
                    name(), ", or against the rest; lay the line along the other axis.");
  }

  /// waves_up_to(top) gives the sea, with no angular frequency above `top`.
  template <class Waves>
  Sea fit_sea(double peak_period, const Waves& waves_up_to) const {
    std::vector<Wave> waves;
    const auto highest = [&] { return two_pi / waves.back().period; };
    waves = waves_up_to(response_.highest_frequency());
    const double first_top = highest();
    const auto [top, shape] =
        fit(first_top, std::min(two_pi / peak_period, first_top), [&](double limit) {
          if (limit < first_top) waves = waves_up_to(limit);
          std::vector<detail::Band> bands;
          const std::size_t group = 1 + waves.size() / 48;
          for (std::size_t n = 0; n < waves.size(); ++n) {
            if (n % group == 0) bands.push_back({0, 0});
            bands.back() = {two_pi / waves[n].period,
                            bands.back().variance + detail::square(waves[n].amplitude)};
          }
          return bands;
        });
    return {sum_of(waves, shape, 4 * peak_period), two_pi / top};
  }

  /// Linear theory at each node of the line; the depth is 0 on land.
  UNDULAR_ON_DEMAND
  std::vector<LinearWaves> survey(const detail::LocalTheory& theory_at, double gravity,
                                  const Bed& bed) const {
    detail::require(
        placement_.x.has_value() != placement_.y.has_value() && axis_ < grid_.dimensions(),
        "A wavemaker is a line across the grid; give its x, or in 2D its y, but not both.");
    detail::require(
        !grid_.is_sphere(),
        "A wavemaker needs a plane grid; on a sphere, let waves in through an open side.");
    const Axis& across = grid_.axis(axis_);
    detail::require(across.contains(position_), "The wavemaker at ", name(),
                    " lies outside the grid, which runs from ", across.lower(), " to ",
                    across.upper(), "; move it inside.");
    if (placement_.ramp) detail::require_not_negative(*placement_.ramp, "A wavemaker's ramp");
    const int node = across.nearest(position_);
    const std::size_t count = along().nodes();
    std::vector<double> values(3 * count);
    grid_.ranks().together([&] {
      const auto elevation = bed.elevation.on(grid_, "The bed");
      const auto land = bed.land.on(grid_, "The land mask");
      for (int n = 0; n < along().nodes(); ++n) {
        const int i = axis_ == 0 ? node : n;
        const int j = axis_ == 0 ? n : node;
        if (!grid_.owned().contains(i, j) || land(i, j) != 0) continue;
        const LinearWaves here = theory_at(std::max(bed.still_level - elevation(i, j), 0.0), i, j);
        values[n] = here.depth;
        values[count + n] = here.lambda;
        values[2 * count + n] = here.kappa;
      }
    });
    grid_.ranks().sum(values);
    std::vector<LinearWaves> result;
    for (std::size_t n = 0; n < count; ++n)
      result.push_back({values[n], gravity, values[count + n], values[2 * count + n]});
    return result;
  }

  LinearWaves mean_theory() const {
    LinearWaves sum{0, local_.front().gravity, 0};
    int wet = 0;
    for (const LinearWaves& node : local_) {
      wet += node.depth > 0 ? 1 : 0;
      sum.depth += node.depth;
      sum.lambda += node.lambda;
      sum.kappa += node.kappa;
    }
    detail::require(wet > 0, "The wavemaker at ", name(),
                    " has no still water under it; move it off the land, or set the still level.");
    return {sum.depth / wet, sum.gravity, sum.lambda / wet, sum.kappa / wet};
  }

  void require_period(double period, const char* what) const {
    detail::require(std::isfinite(period) && period > 0, "The ", what, " is ", period,
                    "; give a number above 0.");
    detail::require(period > theory().shortest_period(), "A ", what, " of ", period,
                    " s is too short to propagate: in ", theory().depth,
                    " m of water the equations carry none below ", theory().shortest_period(),
                    " s. Use a longer period or shallower water.");
    const double k = theory().wavenumber(two_pi / period);
    detail::require(theory().lambda == 0 || k * theory().depth <= detail::LineResponse::deepest_kd,
                    "A ", what, " of ", period, " s is too short to propagate well: in ",
                    theory().depth, " m of water kd is ", k * theory().depth, ". Use ",
                    shortest_period(), " s or more, or shallower water.");
    detail::require(period >= shortest_period(), "A ", what, " of ", period,
                    " s gives waves of only ", two_pi / k / grid_.axis(axis_).spacing(),
                    " nodes, which this grid cannot carry; refine it, raise the order, or use ",
                    shortest_period(), " s or more.");
  }

  void require_direction(std::optional<double> direction) const {
    if (!direction) return;
    const double sine = std::abs(detail::unit_vector(*direction)[1 - axis_]);
    detail::require(grid_.dimensions() == 2 || sine == 0,
                    "On a 1D grid the direction is 0 or 180, not ", *direction, ".");
    detail::require(sine <= detail::unit_vector(widest_angle)[1], "Waves in the direction ",
                    *direction, " run along the wavemaker at ", name(), "; keep within ",
                    widest_angle, " degrees of its normal, or lay it along the other axis.");
  }

  Heading heading(const Wave& wave) const {
    const double limit = detail::unit_vector(widest_angle)[1];
    const double sine = std::clamp(
        detail::unit_vector(wave.direction.value_or(90 * axis_))[1 - axis_], -limit, limit);
    const double k = theory().wavenumber(two_pi / wave.period);
    double step = sine == 0 ? 0 : response_.phase_step(k * std::abs(sine), along().spacing());
    const auto sine_of = [&](double theta) {
      return detail::modified_wavenumber(op_, theta) / along().spacing() / k;
    };
    if (along().is_periodic()) {
      const double quantum = two_pi / along().nodes();
      step = quantum * std::round(step / quantum);
      if (sine_of(step) > limit) step -= quantum;
    }
    return {std::copysign(sine_of(step), sine), std::copysign(step, sine)};
  }

  /// The nodes along the line that this rank's halos can reach.
  Range nearby() const {
    if (!grid_.is_split(1 - axis_)) return {0, along().nodes()};
    const Range range =
        (axis_ == 0 ? grid_.owned().y : grid_.owned().x)
            .grown((Tableau::max_stages + 1) * op_.reach(along()) + 3 * Tableau::max_stages);
    return range.size() >= along().nodes() ? Range{0, along().nodes()} : range;
  }

  UNDULAR_ON_DEMAND
  WaveLine sum_of(const std::vector<Wave>& waves, const detail::LineShape& shape,
                  double default_ramp) const {
    WaveLine line = silent_line(shape);
    const Range nodes = nearby();
    std::vector<double> omegas;
    std::vector<double> parts;  // for each wave, what multiplies cos ωt at each node, then sin ωt
    for (const Wave& wave : waves) {
      const double omega = omegas.emplace_back(two_pi / wave.period);
      const Heading turn = heading(wave);
      const double strength =
          wave.amplitude *
          response_.strength(line.shape, omega, std::sqrt(1 - turn.sine * turn.sine));
      for (const double quarter : {0.0, two_pi / 4}) {
        for (int n = nodes.begin; n < nodes.end; ++n) {
          const int node = detail::wrap(n, along().nodes());
          const double speed = local_[node].depth > 0 ? local_[node].radiation_speed(omega) : 0;
          parts.push_back(strength * speed *
                          std::cos(turn.phase_step * node + wave.phase * two_pi / 360 - quarter));
        }
      }
    }
    line.signal =
        [nodes, omegas, parts = std::make_shared<const std::vector<double>>(std::move(parts)),
         start = placement_.start, ramp = placement_.ramp.value_or(default_ramp),
         sum = std::vector<double>(nodes.size())](double t, std::span<double> strength) mutable {
          const double grown = detail::smooth_ramp(t - start, ramp);
          std::fill(sum.begin(), sum.end(), 0.0);
          const double* part = parts->data();
          for (const double omega : omegas) {
            const double cosine = grown * std::cos(omega * (t - start));
            const double sine = grown * std::sin(omega * (t - start));
            for (std::size_t n = 0; n < sum.size(); ++n)
              sum[n] += cosine * part[n] + sine * part[sum.size() + n];
            part += 2 * sum.size();
          }
          for (int n = nodes.begin; n < nodes.end; ++n) {
            strength[detail::wrap(n, static_cast<int>(strength.size()))] = sum[n - nodes.begin];
          }
        };
    return line;
  }

  Grid grid_;
  Operator op_;
  Placement placement_;
  int axis_;
  double position_;
  std::vector<LinearWaves> local_;
  detail::LineResponse response_;
};

}  // namespace undular
