#pragma once

#include <undular/model/snapshot.hpp>

namespace undular {

enum class Statistic {
  max_surface,
  max_speed,
  wave_height  ///< Hm0: four times the standard deviation of the surface over time
};

namespace detail {

struct EnvelopeFields {
  enum : int { top, top_speed_squared, sum, sum_of_squares, count };
};

template <class Real, class Space>
void update_envelope(const Snapshot<Real, Space>& state, Block<double> to, double interval,
                     bool first) {
  using F = EnvelopeFields;
  const Reader<Real> read = state.reader();
  for_each_node(
      state.space(), "undular::peaks", state.grid().owned(), KOKKOS_LAMBDA(int i, int j) {
        const double height = read(Quantity::elevation, i, j);
        const double speed = square(read(Quantity::u, i, j)) + square(read(Quantity::v, i, j));
        to(F::top, i, j) = larger(to(F::top, i, j) - (first ? DBL_MAX : 0), height);
        to(F::top_speed_squared, i, j) = larger(to(F::top_speed_squared, i, j), speed);
        to(F::sum, i, j) += interval * height;
        to(F::sum_of_squares, i, j) += interval * height * height;
      });
}

/// out(j, i) = a statistic over `box`, counted from its corner, or `missing`.
template <class Real, class Space, class Out>
void read_envelope(const Snapshot<Real, Space>& state, Block<const double> from, double duration,
                   Statistic statistic, const Box& box, const Out& out, double missing) {
  using F = EnvelopeFields;
  const Reader<Real> read = state.reader();
  const double level = state.medium().still_level;
  for_each_node(
      state.space(), "undular::read", box, KOKKOS_LAMBDA(int i, int j) {
        const double per_time = duration > 0 ? 1 / duration : 0;
        const double variance =
            per_time * from(F::sum_of_squares, i, j) - square(per_time * from(F::sum, i, j));
        const double value = statistic == Statistic::max_surface ? level + from(F::top, i, j)
                             : statistic == Statistic::max_speed
                                 ? std::sqrt(from(F::top_speed_squared, i, j))
                                 : 4 * std::sqrt(larger(variance, 0.0));
        out(j - box.y.begin, i - box.x.begin) =
            read.is_wet(i, j) && duration >= 0 ? value : missing;
      });
  state.space().fence();
}

}  // namespace detail

/// The highest surface and speed, and the wave height, at each node from the time `from` on.
/// Use it as an observer: each_step(envelope). It stays in the execution space's memory.
template <class Real = double, class Space = DefaultSpace>
class Envelope {
 public:
  /// The times of the first and last samples; NaN until there is one.
  struct Span {
    double first = NAN;
    double last = NAN;
  };

  /// `state` is the initial state, and is the first sample unless `from` is later.
  explicit Envelope(const Snapshot<Real, Space>& state, double from = -INFINITY)
      : model_(state.shared_medium(), {0, nullptr}),
        from_(from),
        layout_(detail::Layout::of<double>(state.grid().owned(), detail::EnvelopeFields::count)),
        values_(detail::allocate<double>(state.space(), "undular::envelope", layout_.size())) {
    (*this)(state);
  }

  void operator()(const Snapshot<Real, Space>& state) {
    model_.require_same_model(state, "envelope");
    if (state.time() < from_) return;
    const bool first = std::isnan(span_.first);
    if (first) span_ = {state.time(), state.time()};
    detail::update_envelope(state, {values_.data(), layout_},
                            std::max(state.time() - span_.last, 0.0), first);
    span_.last = std::max(span_.last, state.time());
  }

  /// A new view (j, i) of this rank's nodes, with NaN on land.
  Field<Real, Space> field(Statistic statistic) const {
    const Box& box = layout_.box;
    Field<Real, Space> out("undular::field", box.y.size(), box.x.size());
    read(statistic, box, out, NAN);
    return out;
  }

  // For output and checkpoints.
  template <class Out>
  void read(Statistic statistic, const Box& box, const Out& out, double missing) const {
    detail::read_envelope(model_, {values_.data(), layout_}, span_.last - span_.first, statistic,
                          box, out, missing);
  }
  detail::Block<double> storage() const { return {values_.data(), layout_}; }
  Span& span() { return span_; }

 private:
  Snapshot<Real, Space> model_;  // without values
  double from_;
  detail::Layout layout_;
  Vector<double, Space> values_;
  Span span_;
};

}  // namespace undular
