#pragma once

namespace undular::detail {

/// Where `is_past` turns true, between two bounds.
template <class Test>
double bisect(double low, double high, const Test& is_past) {
  for (int iteration = 0; iteration < 50; ++iteration) {
    const double middle = (low + high) / 2;
    (is_past(middle) ? high : low) = middle;
  }
  return low;
}

}  // namespace undular::detail
