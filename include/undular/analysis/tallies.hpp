// What an entry of the table of statistics is made of. A statistic keeps up to two tallies at each
// node: running sums or extrema.
#pragma once

#include <array>
#include <undular/support/numbers.hpp>
#include <utility>

namespace undular {

enum class Statistic;

namespace detail {

/// Stands for a tally, a height or a statistic that has no value.
inline constexpr double unset = -DBL_MAX;

struct Tally {
  const char* name = nullptr;  ///< in checkpoints, so it may never change
  double start = 0;
};

struct About {
  /// By default a statistic is for models that flood, and counts from a time of the user's choice.
  enum Scope { in_flooding_models, in_every_model, since_the_start };

  const char* name;
  const char* units;
  const char* meaning;
  std::array<Tally, 2> tallies{};
  Scope scope = in_flooding_models;

  constexpr int count() const { return (tallies[0].name ? 1 : 0) + (tallies[1].name ? 1 : 0); }
};

/// The water at one time, at a node or a vector of them. Where it is dry the height is `unset`,
/// and the rest 0.
template <class V>
struct Moment {
  double time;
  V depth, height, speed_squared;
};

template <class V>
struct Sample {
  Moment<V> now;
  Moment<V> before;   ///< the middle of the split step that ends now; or else now
  Moment<V> counted;  ///< the same, but now if the statistics had not begun by then
  V u, v, breaking;
  V interval;  ///< since the last sample; 0 where it is dry
  double arrival_height;
};

/// One statistic's tallies.
template <class V>
struct Tallies {
  double* first;  ///< of all the node's
  Index pitch;
  int offset = 0;

  KOKKOS_FORCEINLINE_FUNCTION V operator[](int n) const {
    return widened<V>(first + (offset + n) * pitch);
  }
  KOKKOS_FORCEINLINE_FUNCTION void set(V value, int n = 0) const {
    put_lanes(first + (offset + n) * pitch, value);
  }
  KOKKOS_FORCEINLINE_FUNCTION void add(V value, int n = 0) const { set((*this)[n] + value, n); }
  KOKKOS_FORCEINLINE_FUNCTION void raise(V value) const { set(larger(value, (*this)[0])); }
};

/// What reading a statistic may need besides the tallies.
struct Reading {
  bool is_sampled;  ///< whether the node has been wet since the statistics began
  double duration, wet_time, still_level;

  KOKKOS_FORCEINLINE_FUNCTION double mean(double sum) const {
    return wet_time > 0 ? sum * (1 / wet_time) : 0;
  }
};

/// Has `about`, UNDULAR_ADD, which takes a sample `at` into its `own` tallies, and UNDULAR_READ,
/// which gives the statistic or `unset`. The first sees the tallies of the entries above it as they
/// were before that sample.
template <Statistic>
struct Definition;

#define UNDULAR_ADD                                                                 \
  template <class V>                                                                \
  KOKKOS_FORCEINLINE_FUNCTION static void add([[maybe_unused]] const Sample<V>& at, \
                                              [[maybe_unused]] Tallies<V> own)
#define UNDULAR_READ                                                                 \
  template <class V>                                                                 \
  KOKKOS_FORCEINLINE_FUNCTION static double read([[maybe_unused]] const Reading& of, \
                                                 Tallies<V> own)

/// How many tallies come before those of statistic N.
template <int N>
inline constexpr int tallies_before = tallies_before<N - 1> +
                                      Definition<static_cast<Statistic>(N - 1)>::about.count();
template <>
inline constexpr int tallies_before<0> = 0;

template <Statistic Which, class V>
KOKKOS_FORCEINLINE_FUNCTION Tallies<V> tallies_of(const Tallies<V>& any) {
  return {any.first, any.pitch, tallies_before<static_cast<int>(Which)>};
}

}  // namespace detail
}  // namespace undular
