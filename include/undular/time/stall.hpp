// Tells when a run's steps have collapsed, so that it fails rather than crawl for ever.
//
// Short steps alone are no failure: a source that switches on, or a tight tolerance, needs them for
// a while. So a run has stalled only if a step cannot move the clock, or if after a long stretch of
// short steps they are still shrinking, are absurdly short, or the water itself has become so
// stiff.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace undular::detail {

class StallWatch {
 public:
  /// A step under this share of the longest stability limit so far is short. What accuracy alone
  /// may ask for falls as tolerance^(1/order), so for a tight tolerance it is a tenth of that.
  static double short_share(double tolerance, int order) {
    return std::min(1e-3, 0.1 * std::pow(tolerance, 1.0 / order));
  }

  /// Call it before each attempt. stiffening() is how many times the stability limit has fallen; it
  /// costs a pass over the state, so it is asked only at the end of a stretch.
  template <class Stiffening>
  bool has_stalled(double step, double time, double short_step, const Stiffening& stiffening) {
    if (!(step > std::max(clock_digits * std::abs(time), shortest_step))) return true;
    if (step >= short_step) short_attempts_ = 0;
    if (step < short_step && short_attempts_++ == 0) first_short_step_ = step;
    if (short_attempts_ <= stretch) return false;
    short_attempts_ = 0;
    const bool is_shrinking = step < first_short_step_ / most_shrinking;
    return is_shrinking || step < absurd_share * short_step || stiffening() > most_stiffening;
  }

 private:
  /// A step under this share of the time is lost in its rounding.
  static constexpr double clock_digits = 16 * std::numeric_limits<double>::epsilon();
  static constexpr double shortest_step = 1e-100;  ///< the same at t = 0, in s
  static constexpr int stretch = 400;              ///< short attempts in a row, before it is judged
  static constexpr double most_shrinking = 10;     ///< of the step, over one stretch
  static constexpr double absurd_share = 1e-4;     ///< of a step that is short already
  static constexpr double most_stiffening = 100;   ///< as when a node is about to run dry

  int short_attempts_ = 0;
  double first_short_step_ = 0;
};

}  // namespace undular::detail
