#pragma once

#include <undular/analysis/probe.hpp>

namespace undular {

/// Records some quantities at fixed positions. Use it as an observer: every(0.05, gauges).
/// Recording needs no communication; reading does, so every rank must read.
template <class Real = double, class Space = DefaultSpace>
class Gauges {
 public:
  /// `state` is any state of the model that will be observed. Throws InputError for a position
  /// outside the grid, or on land that never floods.
  Gauges(const Snapshot<Real, Space>& state, const std::vector<Position>& positions,
         const std::vector<Quantity>& quantities = {Quantity::surface})
      : probe_(state, positions, quantities),
        ranks_(state.grid().ranks()),
        gauges_(positions.size()),
        quantities_(quantities) {
    for (std::size_t n = 0; n < gauges_; ++n) {
      detail::require(probe_.is_wet(n), "The gauge at ",
                      detail::place(state.grid(), positions[n].x, positions[n].y),
                      " is on land; move it into the water.");
    }
  }

  /// Takes a sample; every rank must. Throws InputError for a state of another model.
  void operator()(const Snapshot<Real, Space>& state) {
    if (!times_.empty() && times_.back() == state.time()) return;  // where two runs join
    times_.push_back(state.time());
    probe_.append_share(state, shares_);
    if (ranks_.size() == 1) probe_.append_values(shares_, values_);
  }

  /// Of the samples so far, in s.
  const std::vector<double>& times() const { return times_; }

  /// One gauge's record of the first quantity, or of the one named; NaN while the gauge is dry.
  /// Throws InputError if it has no such gauge or quantity.
  Curve series(std::size_t gauge, std::optional<Quantity> quantity = {}) {
    const std::size_t column =
        std::find(quantities_.begin(), quantities_.end(), quantity.value_or(quantities_[0])) -
        quantities_.begin();
    detail::require(gauge < gauges_ && column < quantities_.size(),
                    "There is no such record: gauge ", gauge, " must be below ", gauges_,
                    ", and the quantity one that the gauges were given.");
    probe_.append_values(shares_, values_);
    Curve curve{times_, {}};
    for (std::size_t n = 0; n < times_.size(); ++n)
      curve.y.push_back(values_[(n * gauges_ + gauge) * quantities_.size() + column]);
    return curve;
  }

  /// Forgets what has been recorded.
  void clear() {
    times_.clear();
    values_.clear();
    shares_.clear();
  }

 private:
  Probe<Real, Space> probe_;
  Ranks ranks_;
  std::size_t gauges_;
  std::vector<Quantity> quantities_;
  std::vector<double> times_, values_;
  std::vector<double> shares_;  // this rank's, of the samples that are not yet in values_
};

}  // namespace undular
