#pragma once

#include <undular/analysis/envelope_fields.hpp>
#include <undular/grid/spill.hpp>

namespace undular {

/// What has flooded of the ground that was dry at the start; zeros if none has.
struct Flood {
  double max_runup = 0;  ///< the highest level of water on it, above the still level, in m
  double area = 0;       ///< in m², or in 1D in m
};

/// Each Statistic at each node, from the time `from` on.
/// Use it as an observer: each_step(envelope). It stays in the execution space's memory.
template <class Real = double, class Space = DefaultSpace>
class Envelope {
 public:
  /// The times of the first and last samples; NaN until there is one.
  struct Span {
    double first = NAN;
    double last = NAN;
  };

  /// `state` is the initial state, and is the first sample unless `from` is later. A wave has
  /// arrived at a wet node once it moves the surface by `arrival_height`, in m; by default, by the
  /// coastal model's `wet_depth`. Throws InputError unless that is above 0.
  explicit Envelope(const Snapshot<Real, Space>& state, double from = -INFINITY,
                    std::optional<double> arrival_height = {})
      : model_(state.shared_medium(), {0, nullptr}),
        start_(state.time()),
        from_(from),
        arrival_height_(arrival_height.value_or(floods() ? state.medium().wet_depth : 1)),
        layout_(detail::Layout::of<double>(state.grid().owned(), fields(floods()))),
        values_(detail::allocate<double>(state.space(), "undular::envelope", layout_.size())) {
    detail::require_positive(arrival_height_, "The arrival height");
    start_tallies(layout_.fields);
    if (floods()) detail::note_first_elevation(state, storage());
    (*this)(state);
  }

  /// Takes a sample; at the end of a step of split(), the extrema take its middle too. Throws
  /// InputError for a state of another model.
  void operator()(const Snapshot<Real, Space>& state) {
    state.require_model(model_.shared_medium(), "envelope");
    const double t = state.time();
    const bool counts = t >= from_;
    if (counts && std::isnan(span_.first)) {
      span_ = {t, t};
      start_tallies(1);  // format 1 stored 0 as the top until now
    }
    const detail::Halfway<Real> middle = state.middle();
    detail::update_envelope(
        state, storage(),
        {t, counts ? std::max(t - span_.last, 0.0) : 0, counts, arrival_height_,
         middle.values.data != nullptr && middle.time > start_, middle.time >= from_, middle.time});
    if (counts) span_.last = std::max(span_.last, t);
  }

  /// Every rank must call. Throws InputError unless the model is the coastal one.
  Flood flood() const {
    require_coastal();
    const auto [runup, area] =
        detail::measure_flood(model_, {values_.data(), layout_}, lakes_ground());
    return {runup, area};
  }

  /// Leaves out of the run-up the ground that only lakes have flooded. Each mask is not zero at
  /// those of this rank's nodes that start in the sea, or in a lake.
  void tell_apart(const HostField<char>& sea, const HostField<char>& lakes) {
    sea_ = sea;
    lakes_ = lakes;
  }

  /// A new view (j, i) of this rank's nodes, with NaN on land and wherever the statistic has no
  /// value. Throws InputError for a statistic that the model lacks.
  Field<Real, Space> field(Statistic statistic) const {
    const Box& box = layout_.box;
    Field<Real, Space> out("undular::field", box.y.size(), box.x.size());
    read(statistic, box, out, NAN);
    return out;
  }

  // For output and checkpoints.
  template <class Out>
  void read(Statistic statistic, const Box& box, const Out& out, double missing) const {
    if (static_cast<std::size_t>(statistic) >= detail::statistics_of(floods()).size())
      require_coastal();
    detail::read_envelope(model_, {values_.data(), layout_}, span_.last - span_.first, statistic,
                          box, out, missing);
  }
  detail::Block<double> storage() const { return {values_.data(), layout_}; }
  Span& span() { return span_; }
  static int fields(bool of_coastal_model) {
    return static_cast<int>(detail::tallies_kept(of_coastal_model).size());
  }

 private:
  bool floods() const { return model_.medium().traits.floods; }
  void start_tallies(int count) {
    int field = 0;
    for (const detail::About& about : detail::all_statistics) {
      for (int n = 0; n < about.count() && field < count; ++n)
        detail::start_tally(model_.space(), storage(), field++, about.tallies[n].start);
    }
  }
  Field<char, Space> lakes_ground() const {
    if (lakes_.size() == 0) return {};
    const auto depth = detail::download(field(Statistic::max_depth));
    const auto was_wet = [&](std::size_t n) { return depth.data()[n] > 0; };
    const HostField<char> sea = detail::joined_to(model_.grid(), sea_, was_wet);
    const HostField<char> ground = detail::joined_to(
        model_.grid(), lakes_, [&](std::size_t n) { return was_wet(n) && sea.data()[n] == 0; });
    Field<char, Space> copy("undular::mask", ground.extent(0), ground.extent(1));
    Kokkos::deep_copy(copy, ground);
    return copy;
  }
  void require_coastal() const {
    detail::require(floods(),
                    "Only the coastal model floods and keeps means; ask for max_surface, "
                    "max_speed or wave_height, or use Coastal.");
  }

  Snapshot<Real, Space> model_;  // without values
  double start_, from_, arrival_height_;
  detail::Layout layout_;
  Vector<double, Space> values_;
  Span span_;
  HostField<char> sea_, lakes_;
};

}  // namespace undular
