// The kernels that take an Envelope's samples, and read its statistics.
#pragma once

#include <undular/analysis/statistic_list.hpp>
#include <undular/grid/exact_sum.hpp>
#include <undular/model/snapshot.hpp>

namespace undular::detail {

KOKKOS_FORCEINLINE_FUNCTION Tallies<double> tallies_at(const Block<double>& all, int i, int j) {
  return {&all(0, i, j), all.layout.pitch};
}

/// One sample of a state. `interval` is the time since the last one that counted.
struct EnvelopeSample {
  double time, interval;
  bool counts;  ///< whether the statistics have begun
  double arrival_height;
  /// For the middle of a split step that ends at this time: whether the extrema take it, and
  /// whether the statistics have begun by then.
  bool has_middle = false, middle_counts = false;
  double middle_time = 0;
};

template <class Space>
void start_tally(const Space& space, Block<double> to, int field, double value) {
  for_each_node(
      space, "undular::peaks", to.layout.box,
      KOKKOS_LAMBDA(int i, int j) { to(field, i, j) = value; });
}

template <class Real, class Space>
void note_first_elevation(const Snapshot<Real, Space>& state, Block<double> to) {
  const Reader<Real> read = state.reader();
  for_each_node(
      state.space(), "undular::peaks", state.grid().owned(), KOKKOS_LAMBDA(int i, int j) {
        if (!read.is_wet(i, j)) return;
        tallies_of<Statistic::arrival_time>(tallies_at(to, i, j))
            .set(read(Quantity::elevation, i, j), 1);
      });
}

/// Adds a sample at a batch of nodes: the n-th of row j. A state that `IsStored` is read in its own
/// precision, and one that must be interpolated in double. The work is in two short loops, since
/// one would wait for its divisions.
template <class Real, bool OnHost, bool IsStored>
struct CoastalSampler {
  using Work = std::conditional_t<IsStored, Real, double>;
  using V = std::conditional_t<OnHost, Pack<Work>, Work>;
  using Wide = std::conditional_t<OnHost, Pack<double>, double>;
  using Set = CoastalNode<Work, 2, false>;
  static constexpr int batch = OnHost ? 256 : 1;

  Reader<Real> read;
  Set set;
  Block<const Real> middle;
  Block<double> to;
  EnvelopeSample sample;
  BedView<Real> middle_bed;

  /// What the first loop finds. All but the heights are 0 where the node is dry.
  enum : int { depth, height, speed_squared, before, u = 2 * before, v, breaking, found };
  using Found = Array<Array<Work, batch>, found>;

  struct Water {
    V depth, height, u, v;
  };

  KOKKOS_FORCEINLINE_FUNCTION Water water(const Array<V, 3>& flow, V still) const {
    const V h = Set::water_depth(flow[0], still);
    const auto is_wet = h > static_cast<Work>(read.wet_depth());
    const V over_h = is_wet ? set.over_depth(h, flow) : V{};
    return {is_wet ? h : V{}, Set::surface(flow[0], still), flow[1] * over_h, flow[2] * over_h};
  }

  KOKKOS_FORCEINLINE_FUNCTION void find(Found& values, int first, int count, int j) const {
    const CoastalSlots& slots = read.coastal_slots();
    const Index pitch = read.layout().pitch, start = read.layout().offset(0, first, j);
    const Real* halfway = sample.has_middle ? &middle(0, first, j) : nullptr;
    const Real* depths = read.depths_from(first, j);
    const double* fields = &to(0, first, j);
    for (int p = 0; p < count; p += sizeof(V) / sizeof(Work)) {
      const auto stored = [&](int slot) UNDULAR_INLINED {
        return slot < 0 ? V{}
                        : read.template stored_from<V, Work, IsStored>(start + slot * pitch + p);
      };
      const auto earlier = [&](int slot) UNDULAR_INLINED {
        return slot < 0 ? V{} : widened<V, Work>(halfway + slot * pitch + p);
      };
      const auto put = [&](int which, V value)
                           UNDULAR_INLINED { put_lanes(values[which].data() + p, value); };
      for (int field = 0; field < to.layout.fields && OnHost; ++field) {
        for (int n = 0; n < int{sizeof(V) / sizeof(Work)}; n += line<double>)
          ask_for(fields + field * to.layout.pitch + p + n);
      }
      const V still = widened<V, Work>(depths + p);
      const Water now =
          water({{stored(CoastalSlots::level), stored(CoastalSlots::hu), stored(slots.hv)}}, still);
      const Water then = sample.has_middle ? water({{earlier(CoastalSlots::level),
                                                     earlier(CoastalSlots::hu), earlier(slots.hv)}},
                                                   still)
                                           : now;
      const auto put_moment = [&](int first_value, const Water& at) UNDULAR_INLINED {
        put(first_value + depth, at.depth);
        put(first_value + height, at.height);
        put(first_value + speed_squared, square(at.u) + square(at.v));
      };
      put_moment(0, now);
      put_moment(before, then);
      put(u, now.u);
      put(v, now.v);
      put(breaking, at_most(positive_part(stored(slots.breaking)), Work(1)));
    }
    const BedView<Real>& earlier_bed = sample.has_middle ? middle_bed : read.bed();
    for (int p = 0; earlier_bed.rise != nullptr && p < count; ++p) {
      values[height][p] += static_cast<Work>(read.bed().lift(first + p, j));
      values[before + height][p] += static_cast<Work>(earlier_bed.lift(first + p, j));
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void add(const Found& values, int first, int count, int j) const {
    const EnvelopeSample at = sample;  // which no store can alias
    const Tallies<double> row = tallies_at(to, first, j);
    const int counted = at.middle_counts ? before : 0;
    for (int p = 0; p < count; p += sizeof(Wide) / sizeof(double)) {
      const auto value = [&](int which)
                             UNDULAR_INLINED { return widened<Wide>(values[which].data() + p); };
      const auto moment = [&](int first_value) UNDULAR_INLINED {
        const Wide h = value(first_value + depth);
        return Moment<Wide>{first_value == before && at.has_middle ? at.middle_time : at.time, h,
                            h > 0 ? value(first_value + height) : filled<Wide>(unset),
                            value(first_value + speed_squared)};
      };
      if (!any_positive(larger(value(depth), value(before + depth)))) continue;
      const Sample<Wide> taken{moment(0),
                               moment(before),
                               moment(counted),
                               value(u),
                               value(v),
                               value(breaking),
                               value(depth) > 0 ? filled<Wide>(at.interval) : Wide{},
                               at.arrival_height};
      const Tallies<Wide> all{row.first + p, row.pitch};
      Adder<About::since_the_start>::add(taken, all);
      if (at.counts) Adder<About::in_every_model, About::in_flooding_models>::add(taken, all);
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int n, int j) const {
    const int first = to.layout.box.x.begin + n * batch;
    const int count = smaller(int{batch}, to.layout.box.x.end - first);
    alignas(OnHost ? 64 : 8) Found values;
    find(values, first, count, j);
    add(values, first, count, j);
  }
};

template <bool IsStored, class Real, class Space>
void update_coastal_envelope(const Snapshot<Real, Space>& state, Block<double> to,
                             EnvelopeSample sample) {
  using Sampler = CoastalSampler<Real, on_host<Space>, IsStored>;
  typename Sampler::Set set;
  set.constants = state.medium().coast->constants.template as<typename Sampler::Work>();
  const auto& ground = state.medium().ground;
  const auto middle_bed =
      ground && sample.has_middle ? ground->view(sample.middle_time) : BedView<Real>();
  const Box owned = state.grid().owned();
  const Box batches{{0, (owned.x.size() + Sampler::batch - 1) / Sampler::batch}, owned.y};
  for_each_node(state.space(), "undular::peaks", batches,
                Sampler{state.reader(), set, state.middle().values, to, sample, middle_bed},
                Sampler::batch);
}

template <class Real, class Space>
void update_envelope(const Snapshot<Real, Space>& state, Block<double> to, EnvelopeSample sample) {
  const Reader<Real> read = state.reader();
  if (read.floods()) {
    return read.is_stored() ? update_coastal_envelope<true>(state, to, sample)
                            : update_coastal_envelope<false>(state, to, sample);
  }
  if (!sample.counts) return;
  for_each_node(
      state.space(), "undular::peaks", state.grid().owned(), KOKKOS_LAMBDA(int i, int j) {
        const double u = read.sgn_quantity(Quantity::u, i, j);
        const double v = read.sgn_quantity(Quantity::v, i, j);
        const Moment<double> now{sample.time, read.sgn_quantity(Quantity::h, i, j),
                                 read.sgn_quantity(Quantity::elevation, i, j),
                                 square(v) + square(u)};
        Adder<About::in_every_model>::add(
            Sample<double>{now, now, now, u, v, 0, sample.interval, 0}, tallies_at(to, i, j));
      });
}

/// out(j, i) = a statistic over `box`, counted from its corner, or `missing`. `duration` is NaN
/// before the statistics begin.
template <class Real, class Space, class Out>
void read_envelope(const Snapshot<Real, Space>& state, Block<double> from, double duration,
                   Statistic statistic, const Box& box, const Out& out, double missing) {
  const Reader<Real> read = state.reader();
  const double level = state.medium().still_level;
  for_each_node(
      state.space(), "undular::read", box, KOKKOS_LAMBDA(int i, int j) {
        const Tallies<double> all = tallies_at(from, i, j);
        const Reading of{
            duration >= 0 && tallies_of<Statistic::max_surface>(all)[0] > unset, duration,
            read.floods() ? tallies_of<Statistic::mean_surface>(all)[0] : duration, level};
        const double value = read_statistic(statistic, of, all);
        out(j - box.y.begin, i - box.x.begin) =
            value == unset || read.is_land(i, j) ? missing : value;
      });
  state.space().fence();
}

/// The highest level above still water, and the area, of the nodes that began dry and got wet.
template <class Real, class Space>
std::array<double, 2> measure_flood(const Snapshot<Real, Space>& state, Block<double> from,
                                    const Field<char, Space>& is_inland) {
  const Box owned = state.grid().owned();
  const Reader<Real> read = state.reader();
  const auto flood_depth = KOKKOS_LAMBDA(int i, int j) {
    const Tallies<double> all = tallies_at(from, i, j);
    return tallies_of<Statistic::arrival_time>(all)[1] == unset
               ? tallies_of<Statistic::max_depth>(all)[0]
               : 0;
  };
  const double highest = state.grid().ranks().max(max_over_nodes(
      state.space(), "undular::runup", state.grid().owned(),
      KOKKOS_LAMBDA(int i, int j, double& most) {
        // Ground that moves need not be where it was under the deepest water.
        const double top = tallies_of<Statistic::max_surface>(tallies_at(from, i, j))[0];
        const bool moves = read.bed().first.layout.box.contains(i, j) && top > unset;
        if (flood_depth(i, j) > 0 &&
            (is_inland.size() == 0 || is_inland(j - owned.y.begin, i - owned.x.begin) == 0))
          most = larger(most, moves ? top : flood_depth(i, j) - read.depth(i, j));
      }));
  const double area = exact_sums<1>(
      state.space(), state.grid(), KOKKOS_LAMBDA(int i, int j) {
        return Array<double, 1>{{flood_depth(i, j) > 0 ? read.weight(i, j) : 0}};
      })[0];
  return {highest > -DBL_MAX ? highest : 0, area};
}

}  // namespace undular::detail
