#pragma once

#include <undular/analysis/envelope_fields.hpp>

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
  /// coastal model's `wet_depth`.
  explicit Envelope(const Snapshot<Real, Space>& state, double from = -INFINITY,
                    std::optional<double> arrival_height = {})
      : model_(state.shared_medium(), {0, nullptr}),
        from_(from),
        arrival_height_(arrival_height.value_or(floods() ? state.medium().coast->wet_depth : 1)),
        layout_(detail::Layout::of<double>(state.grid().owned(), fields(floods()))),
        values_(detail::allocate<double>(state.space(), "undular::envelope", layout_.size())) {
    detail::require_positive(arrival_height_, "The arrival height");
    if (floods()) detail::start_coastal_envelope(state, storage());
    (*this)(state);
  }

  /// Takes a sample. Throws InputError for a state of another model.
  void operator()(const Snapshot<Real, Space>& state) {
    state.require_model(model_.shared_medium(), "envelope");
    const double t = state.time();
    const bool counts = t >= from_;
    const bool first = counts && std::isnan(span_.first);
    if (first) span_ = {t, t};
    detail::update_envelope(
        state, storage(),
        {t, counts ? std::max(t - span_.last, 0.0) : 0, counts, first, arrival_height_});
    if (counts) span_.last = std::max(span_.last, t);
  }

  /// Every rank must call. Throws InputError unless the model is the coastal one.
  Flood flood() const {
    require_coastal();
    const auto [runup, area] = detail::measure_flood(model_, {values_.data(), layout_});
    return {runup, area};
  }

  /// A new view (j, i) of this rank's nodes, with NaN on land and wherever the statistic has no
  /// value.
  Field<Real, Space> field(Statistic statistic) const {
    const Box& box = layout_.box;
    Field<Real, Space> out("undular::field", box.y.size(), box.x.size());
    read(statistic, box, out, NAN);
    return out;
  }

  // For output and checkpoints.
  template <class Out>
  void read(Statistic statistic, const Box& box, const Out& out, double missing) const {
    if (statistic > Statistic::wave_height) require_coastal();
    detail::read_envelope(model_, {values_.data(), layout_}, span_.last - span_.first, statistic,
                          box, out, missing);
  }
  detail::Block<double> storage() const { return {values_.data(), layout_}; }
  Span& span() { return span_; }
  static int fields(bool of_coastal_model) {
    return of_coastal_model ? detail::EnvelopeFields::coastal_count : detail::EnvelopeFields::count;
  }

 private:
  bool floods() const { return model_.medium().coast.has_value(); }
  void require_coastal() const {
    detail::require(floods(),
                    "Only the coastal model floods and keeps means; ask for max_surface, "
                    "max_speed or wave_height, or use Coastal.");
  }

  Snapshot<Real, Space> model_;  // without values
  double from_, arrival_height_;
  detail::Layout layout_;
  Vector<double, Space> values_;
  Span span_;
};

}  // namespace undular
