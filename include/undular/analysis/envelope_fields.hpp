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

template <class Real, class Space>
void update_coastal_envelope(const Snapshot<Real, Space>& state, Block<double> to,
                             EnvelopeSample sample) {
  using F = EnvelopeFields;
  using Set = typename Reader<Real>::Coast;
  const Reader<Real> read = state.reader();
  for_each_node(
      state.space(), "undular::peaks", state.grid().owned(), KOKKOS_LAMBDA(int i, int j) {
        if (!read.is_wet(i, j)) return;
        const auto node = read.coastal_node(i, j);
        const double height = node[Set::zeta];
        to(F::top_depth, i, j) = larger(to(F::top_depth, i, j), node[Set::h]);
        if (to(F::arrival, i, j) == F::unset &&
            magnitude(height - to(F::first_elevation, i, j)) > sample.arrival_height)
          to(F::arrival, i, j) = sample.time;
        if (!sample.counts) return;
        const double speed = square(node[Set::u]) + square(node[Set::u + 1]);
        to(F::top, i, j) = larger(to(F::top, i, j), height);
        to(F::top_speed_squared, i, j) = larger(to(F::top_speed_squared, i, j), speed);
        to(F::sum, i, j) += sample.interval * height;
        to(F::sum_of_squares, i, j) += sample.interval * height * height;
        to(F::wet_time, i, j) += sample.interval;
        to(F::sum_u, i, j) += sample.interval * node[Set::u];
        to(F::sum_v, i, j) += sample.interval * node[Set::u + 1];
        to(F::breaking_time, i, j) += sample.interval * read(Quantity::breaking, i, j);
      });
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
