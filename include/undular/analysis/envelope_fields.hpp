// The running sums and extrema behind an Envelope, and the kernels that keep and read them.
#pragma once

#include <undular/grid/exact_sum.hpp>
#include <undular/model/snapshot.hpp>

namespace undular {

/// In the coastal model, those of the surface and the velocity count the times at which a node is
/// wet. The last six are for that model alone.
enum class Statistic {
  max_surface,
  max_speed,
  wave_height,   ///< Hm0: four times the standard deviation of the surface over time
  max_depth,     ///< since the start
  arrival_time,  ///< when dry ground first floods, or a wet node first moves by the arrival height
  mean_surface,
  mean_u,
  mean_v,
  breaking_share  ///< the mean over time of how hard the wave breaks, from 0 to 1
};

namespace detail {

/// A model that does not flood has those up to `count`.
struct EnvelopeFields {
  enum : int {
    top,
    top_speed_squared,
    sum,
    sum_of_squares,
    count,
    wet_time = count,
    sum_u,
    sum_v,
    breaking_time,
    top_depth,
    arrival,          // `unset` until then
    first_elevation,  // `unset` where it was dry
    coastal_count
  };
  static constexpr double unset = -DBL_MAX;
};

/// One sample of a state. `interval` is the time since the last one that counted.
struct EnvelopeSample {
  double time, interval;
  bool counts;  ///< whether the statistics have begun
  bool is_first_to_count;
  double arrival_height;
};

template <class Real, class Space>
void start_coastal_envelope(const Snapshot<Real, Space>& state, Block<double> to) {
  using F = EnvelopeFields;
  const Reader<Real> read = state.reader();
  for_each_node(
      state.space(), "undular::peaks", state.grid().owned(), KOKKOS_LAMBDA(int i, int j) {
        to(F::top, i, j) = to(F::arrival, i, j) = F::unset;
        to(F::first_elevation, i, j) =
            read.is_wet(i, j) ? read(Quantity::elevation, i, j) : F::unset;
      });
}

/// Adds a sample at one vector of nodes: the n-th of row j. Main memory is the limit, so fields
/// that seldom change are written only where they do.
template <class Real, class V>
struct CoastalSampler {
  static constexpr int width = sizeof(V) / sizeof(double);

  Reader<Real> read;
  Block<double> to;
  EnvelopeSample sample;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int n, int j) const {
    using F = EnvelopeFields;
    using Set = typename Reader<Real>::Coast;
    const int i = to.layout.box.x.begin + n * width;
    const auto stored = [&](int slot)
                            UNDULAR_INLINED { return read.template stored_from<V>(slot, i, j); };
    const V level = stored(CoastalSlots::level), still = read.template depth_from<V>(i, j);
    const V depth = Set::water_depth(level, still), height = Set::surface(level, still);
    const V wetness = depth - read.wet_depth();
    if (!any_positive(wetness)) return;

    double* const first = &to(0, i, j);
    const Index pitch = to.layout.pitch;
    const auto get = [&](int field) UNDULAR_INLINED { return widened<V>(first + field * pitch); };
    const auto set = [&](int field, V value) UNDULAR_INLINED {
      put_lanes(first + field * pitch, wetness > 0.0 ? value : get(field));
    };
    const auto raise = [&](int field, V value)
                           UNDULAR_INLINED { set(field, larger(value, get(field))); };
    const auto add = [&](int field, V value)
                         UNDULAR_INLINED { set(field, get(field) + sample.interval * value); };

    raise(F::top_depth, depth);
    const V waiting = get(F::arrival) == F::unset ? wetness : V{};
    if (any_positive(waiting)) {
      const V moved =
          magnitude(height - get(F::first_elevation)) > sample.arrival_height ? waiting : V{};
      if (any_positive(moved))
        set(F::arrival, moved > 0.0 ? filled<V>(sample.time) : get(F::arrival));
    }
    if (!sample.counts) return;
    const Array<V, 3> flow{{level, stored(CoastalSlots::hu), stored(read.coastal_slots().hv)}};
    const V over_h = read.coast().over_depth(depth, flow);
    const V u = flow[1] * over_h, v = flow[2] * over_h;
    raise(F::top, height);
    raise(F::top_speed_squared, square(u) + square(v));
    add(F::sum, height);
    add(F::sum_of_squares, square(height));
    add(F::wet_time, filled<V>(1.0));
    add(F::sum_u, u);
    add(F::sum_v, v);
    const V breaking = stored(read.coastal_slots().breaking);
    if (any_positive(breaking)) add(F::breaking_time, at_most(positive_part(breaking), 1.0));
  }
};

template <class Real, class Space>
void update_coastal_envelope(const Snapshot<Real, Space>& state, Block<double> to,
                             EnvelopeSample sample) {
  using Sampler = CoastalSampler<Real, std::conditional_t<on_host<Space>, Pack<double>, double>>;
  const Box owned = state.grid().owned();
  const Box vectors{{0, (owned.x.size() + Sampler::width - 1) / Sampler::width}, owned.y};
  for_each_node(state.space(), "undular::peaks", vectors, Sampler{state.reader(), to, sample});
}

template <class Real, class Space>
void update_envelope(const Snapshot<Real, Space>& state, Block<double> to, EnvelopeSample sample) {
  using F = EnvelopeFields;
  if (state.medium().coast) return update_coastal_envelope(state, to, sample);
  if (!sample.counts) return;
  const Reader<Real> read = state.reader();
  for_each_node(
      state.space(), "undular::peaks", state.grid().owned(), KOKKOS_LAMBDA(int i, int j) {
        const double height = read.sgn_quantity(Quantity::elevation, i, j);
        const double speed = square(read.sgn_quantity(Quantity::u, i, j)) +
                             square(read.sgn_quantity(Quantity::v, i, j));
        to(F::top, i, j) =
            larger(to(F::top, i, j) - (sample.is_first_to_count ? DBL_MAX : 0), height);
        to(F::top_speed_squared, i, j) = larger(to(F::top_speed_squared, i, j), speed);
        to(F::sum, i, j) += sample.interval * height;
        to(F::sum_of_squares, i, j) += sample.interval * height * height;
      });
}

/// out(j, i) = a statistic over `box`, counted from its corner, or `missing`. `duration` is NaN
/// before the statistics begin.
template <class Real, class Space, class Out>
void read_envelope(const Snapshot<Real, Space>& state, Block<const double> from, double duration,
                   Statistic statistic, const Box& box, const Out& out, double missing) {
  using F = EnvelopeFields;
  const Reader<Real> read = state.reader();
  const double level = state.medium().still_level;
  for_each_node(
      state.space(), "undular::read", box, KOKKOS_LAMBDA(int i, int j) {
        const double wet_time = read.floods() ? from(F::wet_time, i, j) : duration;
        const auto mean = [&](int field) {
          return wet_time > 0 ? from(field, i, j) * (1 / wet_time) : 0;
        };
        bool is_known = duration >= 0 && from(F::top, i, j) > F::unset;
        double value = 0;
        switch (statistic) {
          case Statistic::max_surface: value = level + from(F::top, i, j); break;
          case Statistic::max_speed: value = root(from(F::top_speed_squared, i, j)); break;
          case Statistic::wave_height:
            value = 4 * root(positive_part(mean(F::sum_of_squares) - square(mean(F::sum))));
            break;
          case Statistic::max_depth:
            value = from(F::top_depth, i, j);
            is_known = true;
            break;
          case Statistic::arrival_time:
            value = from(F::arrival, i, j);
            is_known = value > F::unset;
            break;
          case Statistic::breaking_share:
            value = duration > 0 ? from(F::breaking_time, i, j) / duration : 0;
            break;
          default:
            value = statistic == Statistic::mean_surface ? level + mean(F::sum)
                    : statistic == Statistic::mean_u     ? mean(F::sum_u)
                                                         : mean(F::sum_v);
            is_known = wet_time > 0;
        }
        out(j - box.y.begin, i - box.x.begin) = is_known && !read.is_land(i, j) ? value : missing;
      });
  state.space().fence();
}

/// The highest level above still water, and the area, of the nodes that began dry and got wet.
template <class Real, class Space>
std::array<double, 2> measure_flood(const Snapshot<Real, Space>& state, Block<const double> from) {
  using F = EnvelopeFields;
  const Reader<Real> read = state.reader();
  const auto flooded = KOKKOS_LAMBDA(int i, int j) {
    return from(F::first_elevation, i, j) == F::unset && from(F::top_depth, i, j) > 0;
  };
  const double highest = state.grid().ranks().max(max_over_nodes(
      state.space(), "undular::runup", state.grid().owned(),
      KOKKOS_LAMBDA(int i, int j, double& most) {
        if (flooded(i, j)) most = larger(most, from(F::top_depth, i, j) - read.depth(i, j));
      }));
  const double area = exact_sums<1>(
      state.space(), state.grid(), KOKKOS_LAMBDA(int i, int j) {
        return Array<double, 1>{{flooded(i, j) ? read.weight(i, j) : 0}};
      })[0];
  return {area > 0 ? highest : 0, area};
}

}  // namespace detail
}  // namespace undular
