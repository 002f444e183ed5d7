// Real Fourier transforms by FFTW. Needs the `maths` component.
#pragma once

#include <fftw3.h>

#include <algorithm>
#include <complex>
#include <memory>
#include <span>
#include <vector>

namespace undular::detail {

/// FFTW's planner is not thread-safe: make these on one thread at a time.
class Fourier {
 public:
  explicit Fourier(int size)
      : values_(size),
        modes_(size / 2 + 1),
        forward_(fftw_plan_dft_r2c_1d(size, values_.data(), raw_modes(), FFTW_ESTIMATE),
                 fftw_destroy_plan),
        backward_(fftw_plan_dft_c2r_1d(size, raw_modes(), values_.data(), FFTW_ESTIMATE),
                  fftw_destroy_plan) {}

  /// The c_m, m = 0, ..., size/2, of Σ c_m exp(2πi m n / size). Missing values are zero.
  /// The result lasts until the next call.
  std::vector<std::complex<double>>& analyse(std::span<const double> values) {
    std::fill(std::copy(values.begin(), values.end(), values_.begin()), values_.end(), 0.0);
    fftw_execute(forward_.get());
    for (auto& mode : modes_) mode /= static_cast<double>(values_.size());
    return modes_;
  }

  /// The inverse. Missing modes are zero.
  const std::vector<double>& synthesise(std::span<const std::complex<double>> modes) {
    if (modes.data() != modes_.data()) {
      std::fill(std::copy(modes.begin(), modes.end(), modes_.begin()), modes_.end(), 0.0);
    }
    fftw_execute(backward_.get());
    return values_;
  }

 private:
  using Plan = std::unique_ptr<fftw_plan_s, decltype(&fftw_destroy_plan)>;

  fftw_complex* raw_modes() { return reinterpret_cast<fftw_complex*>(modes_.data()); }

  std::vector<double> values_;
  std::vector<std::complex<double>> modes_;
  Plan forward_, backward_;
};

}  // namespace undular::detail
