// The table of statistics. An Envelope keeps, a result file holds and a checkpoint stores each of
// them, by its entry here alone.
#pragma once

#include <undular/analysis/tallies.hpp>

namespace undular {

/// In the coastal model, those of the surface and the velocity count the times at which a node is
/// wet. All but the first three are for that model alone.
enum class Statistic {
  max_surface,
  max_speed,
  wave_height,   ///< Hm0: four times the standard deviation of the surface over time
  max_depth,     ///< since the start
  arrival_time,  ///< when dry ground first floods, or a wet node first moves by the arrival height
  mean_surface,
  mean_u,
  mean_v,
  breaking_share,    ///< the mean over time of how hard the wave breaks, from 0 to 1
  time_of_max,       ///< when max_surface came
  flood_duration,    ///< the time wet, on ground that began dry
  max_momentum_flux  ///< the highest h (u² + v²)
};

namespace detail {

template <>
struct Definition<Statistic::max_surface> {
  static constexpr About about{"max_surface",
                               "m",
                               "highest level of the water surface",
                               {{{"top", unset}}},
                               About::in_every_model};
  UNDULAR_ADD { own.raise(larger(at.now.height, at.counted.height)); }
  UNDULAR_READ { return of.is_sampled ? of.still_level + own[0] : unset; }
};

template <>
struct Definition<Statistic::max_speed> {
  static constexpr About about{"max_speed",
                               "m s-1",
                               "highest depth-averaged speed",
                               {{{"top speed squared"}}},
                               About::in_every_model};
  UNDULAR_ADD { own.raise(larger(at.now.speed_squared, at.counted.speed_squared)); }
  UNDULAR_READ { return of.is_sampled ? root(own[0]) : unset; }
};

template <>
struct Definition<Statistic::wave_height> {
  static constexpr About about{"wave_height",
                               "m",
                               "Hm0: four standard deviations of the surface",
                               {{{"sum"}, {"sum of squares"}}},
                               About::in_every_model};
  UNDULAR_ADD {
    const auto weighted = at.interval * at.now.height;
    own.add(weighted);
    own.add(weighted * at.now.height, 1);
  }
  UNDULAR_READ {
    return of.is_sampled ? 4 * root(positive_part(of.mean(own[1]) - square(of.mean(own[0]))))
                         : unset;
  }
};

template <>
struct Definition<Statistic::max_depth> {
  static constexpr About about{
      "max_depth", "m", "greatest water depth", {{{"top depth"}}}, About::since_the_start};
  UNDULAR_ADD { own.raise(larger(at.now.depth, at.before.depth)); }
  UNDULAR_READ { return own[0]; }
};

template <>
struct Definition<Statistic::arrival_time> {
  /// The first elevation is `unset` on ground that began dry.
  static constexpr About about{"arrival_time",
                               "s",
                               "time at which the wave first arrived",
                               {{{"arrival", unset}, {"first elevation", unset}}},
                               About::since_the_start};
  UNDULAR_ADD {
    if (!any_positive(own[0] == unset ? larger(at.now.depth, at.before.depth) : V{})) return;
    const auto note = [&](const Moment<V>& then) UNDULAR_INLINED {
      const V moved = then.depth > 0 ? magnitude(then.height - own[1]) : V{};
      const V when = moved > at.arrival_height ? filled<V>(then.time) : filled<V>(unset);
      own.set(own[0] == unset ? when : own[0]);
    };
    note(at.before);
    note(at.now);
  }
  UNDULAR_READ { return own[0]; }
};

template <>
struct Definition<Statistic::mean_surface> {
  static constexpr About about{
      "mean_surface", "m", "mean level of the water surface", {{{"wet time"}}}};
  UNDULAR_ADD { own.add(at.interval); }
  UNDULAR_READ {
    const double sum = tallies_of<Statistic::wave_height>(own)[0];
    return of.wet_time > 0 ? of.still_level + of.mean(sum) : unset;
  }
};

template <>
struct Definition<Statistic::mean_u> {
  static constexpr About about{
      "mean_u", "m s-1", "x-component of the mean depth-averaged velocity", {{{"sum of u"}}}};
  UNDULAR_ADD { own.add(at.interval * at.u); }
  UNDULAR_READ { return of.wet_time > 0 ? of.mean(own[0]) : unset; }
};

template <>
struct Definition<Statistic::mean_v> {
  static constexpr About about{
      "mean_v", "m s-1", "y-component of the mean depth-averaged velocity", {{{"sum of v"}}}};
  UNDULAR_ADD { own.add(at.interval * at.v); }
  UNDULAR_READ { return of.wet_time > 0 ? of.mean(own[0]) : unset; }
};

template <>
struct Definition<Statistic::breaking_share> {
  static constexpr About about{
      "breaking_share", "1", "share of the time for which waves broke", {{{"breaking time"}}}};
  UNDULAR_ADD {
    if (any_positive(at.breaking)) own.add(at.interval * at.breaking);
  }
  UNDULAR_READ { return !of.is_sampled ? unset : of.duration > 0 ? own[0] / of.duration : 0; }
};

template <>
struct Definition<Statistic::time_of_max> {
  static constexpr About about{"time_of_max",
                               "s",
                               "time of the highest level of the water surface",
                               {{{"time of top", unset}}}};
  UNDULAR_ADD {
    const V gain =
        larger(at.now.height, at.counted.height) - tallies_of<Statistic::max_surface>(own)[0];
    if (!any_positive(gain)) return;
    const V when =
        at.counted.height >= at.now.height ? filled<V>(at.counted.time) : filled<V>(at.now.time);
    own.set(gain > 0 ? when : own[0]);
  }
  UNDULAR_READ { return own[0]; }
};

template <>
struct Definition<Statistic::flood_duration> {
  static constexpr About about{"flood_duration", "s", "time under water of ground that began dry"};
  UNDULAR_ADD {}
  UNDULAR_READ { return tallies_of<Statistic::arrival_time>(own)[1] == unset ? of.wet_time : 0; }
};

template <>
struct Definition<Statistic::max_momentum_flux> {
  static constexpr About about{"max_momentum_flux",
                               "m3 s-2",
                               "highest depth times speed squared",
                               {{{"top momentum flux"}}}};
  UNDULAR_ADD {
    own.raise(
        larger(at.now.depth * at.now.speed_squared, at.counted.depth * at.counted.speed_squared));
  }
  UNDULAR_READ { return of.is_sampled ? own[0] : unset; }
};

}  // namespace detail
}  // namespace undular

#undef UNDULAR_ADD
#undef UNDULAR_READ
