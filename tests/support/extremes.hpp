// Extremes that keep a NaN, which std::max and std::max_element would pass over.
#pragma once

#include <cmath>
#include <numeric>

inline double strict_max(double a, double b) { return std::isnan(a) || a > b ? a : b; }
inline double strict_min(double a, double b) { return -strict_max(-a, -b); }

template <class Iterator>
double strict_max_of(Iterator first, Iterator last) {
  return std::accumulate(first, last, double{*first}, strict_max);
}
template <class Iterator>
double strict_min_of(Iterator first, Iterator last) {
  return std::accumulate(first, last, double{*first}, strict_min);
}
