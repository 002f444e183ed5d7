// The stages of the split method. A system's rate is a drift plus a kick, and a guess is a cheap
// form of the drift. A substep of length τ from the time t is
//
//     q += τ/2 kick(q, t)                 q½ = q + τ/2 guess(q, t)
//     q += τ drift(q½, t + τ/2)           q += τ/2 kick(q, t + τ)
//
// which is leapfrog between the two parts, and the midpoint rule within the drift.
#pragma once

#include <array>

namespace undular::detail {

enum class Part { whole, kick, guess, drift };
inline constexpr std::array all_parts{Part::whole, Part::kick, Part::guess, Part::drift};

/// A stage adds `weight` steps of its part of the rate, taken at `time` steps from the step's
/// start. What a guess gives is only read: the stage after it adds to what the guess began with.
struct SplitStage {
  Part part;
  double time, weight;
  int source_stage;  ///< the number by which sources know it; a kick prepares none
};

/// A step is two substeps, so that one pass over memory serves both, and the half kicks between
/// them are one.
inline constexpr int substeps = 2;
inline constexpr std::array<SplitStage, 7> split_stages{{{Part::kick, 0, 0.25, 0},
                                                         {Part::guess, 0, 0.25, 0},
                                                         {Part::drift, 0.25, 0.5, 1},
                                                         {Part::kick, 0.5, 0.5, 1},
                                                         {Part::guess, 0.5, 0.25, 2},
                                                         {Part::drift, 0.75, 0.5, 3},
                                                         {Part::kick, 1, 0.25, 3}}};

/// Halfway through this stage, counted from 1, the first substep ends.
inline constexpr int middle_stage = 4;

}  // namespace undular::detail
