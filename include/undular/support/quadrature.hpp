#pragma once

#include <cmath>

namespace undular::detail {

/// The mean of f from `from` to `to`, by Simpson's rule on ever smaller halves, so that a kink or
/// a jump costs no digits. The three values are f at the ends and the middle.
template <class Function>
double mean_over(const Function& f, double from, double to, double first, double middle,
                 double last, double tolerance, int halvings) {
  const double half = (from + to) / 2, left = f((from + half) / 2), right = f((half + to) / 2);
  const double coarse = (first + 4 * middle + last) / 6;
  const double fine = (first + 4 * left + 2 * middle + 4 * right + last) / 12;
  if (halvings == 0 || !(std::abs(fine - coarse) > tolerance)) return fine + (fine - coarse) / 15;
  return (mean_over(f, from, half, first, left, middle, 2 * tolerance, halvings - 1) +
          mean_over(f, half, to, middle, right, last, 2 * tolerance, halvings - 1)) /
         2;
}

template <class Function>
double mean_over(const Function& f, double from, double to) {
  const double first = f(from), middle = f((from + to) / 2), last = f(to);
  const double size = std::abs(first) + std::abs(middle) + std::abs(last);
  return mean_over(f, from, to, first, middle, last, 1e-11 * size + 1e-15, 36);
}

}  // namespace undular::detail
