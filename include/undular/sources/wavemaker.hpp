#pragma once

#include <functional>
#include <numbers>
#include <span>
#include <undular/model/equations.hpp>
#include <undular/model/point.hpp>
#include <undular/sources/stage_table.hpp>
#include <undular/support/entry.hpp>
#include <vector>

namespace undular {

/// A source of water along a line across the grid: h_t += shape(across) signal(t, along).
/// Paddle makes one that delivers given waves, and gaussian_line() makes the paper's.
struct WaveLine {
  int axis = 0;               ///< 0 for a line at a fixed x, 1 for one at a fixed y
  std::vector<double> shape;  ///< for each node of that axis
  /// Writes the strength at time t for each node along the line. It is called on the host.
  std::function<void(double t, std::span<double> strength)> signal;
  bool moves_eta = true;  ///< whether η gains what h gains
};

namespace detail {

/// exp(-(r/width)²) at the nodes of an axis, cut off where it is below 1e-11.
inline std::vector<double> gaussian_shape(const Axis& axis, double position, double width) {
  std::vector<double> shape(axis.nodes());
  for (int n = 0; n < axis.nodes(); ++n) {
    const double r = axis.offset(position, axis.coordinate(n)) / width;
    shape[n] = std::abs(r) < 5 ? std::exp(-r * r) : 0;
  }
  return shape;
}

/// From 0 at t = 0 to 1 at t = duration, with two continuous derivatives.
inline double smooth_ramp(double t, double duration) {
  if (t <= 0 || t >= duration) return t < duration ? 0 : 1;
  const double s = t / duration;
  return s * s * s * (10 + s * (6 * s - 15));
}

}  // namespace detail

/// The paper's wavemaker, h_t -= Γ exp(-(x - x0)²/δ²) A ω cos ωt, whose δ and Γ are tuned by trial.
struct GaussianPulse {
  double x = 0;
  double width = 0;  ///< δ
  double gain = 0;   ///< Γ
  double amplitude = 0;
  double period = 0;
};

/// The paper's wavemaker, whose strength must be tuned by hand. Throws InputError unless its width
/// and period are above 0.
UNDULAR_ON_DEMAND
WaveLine gaussian_line(const Grid& grid, const GaussianPulse& pulse) {
  detail::require_positive(pulse.width, "A wavemaker's width");
  detail::require_positive(pulse.period, "A wavemaker's period");
  detail::require_finite(pulse.gain * pulse.amplitude, "A wavemaker's gain times its amplitude");
  detail::require(grid.x().contains(pulse.x), "A wavemaker lies at x = ", pulse.x,
                  "; put it inside the grid.");
  const double omega = 2 * std::numbers::pi / pulse.period;
  const auto signal = [omega, peak = pulse.gain * pulse.amplitude * omega](
                          double t, std::span<double> strength) {
    std::fill(strength.begin(), strength.end(), -peak * std::cos(omega * t));
  };
  return {0, detail::gaussian_shape(grid.x(), pulse.x, pulse.width), signal, false};
}

/// Any number of wave lines, as one source. Signals are worked out once a stage, not once a node.
template <class Real = double, class Space = DefaultSpace>
class Wavemaker {
 public:
  using Role = detail::WavemakerRole<Wavemaker>;

  /// Throws InputError for a line that has no signal, or was made for another grid.
  Wavemaker(const Grid& grid, std::vector<WaveLine> lines, const Space& space = {})
      : count_(static_cast<int>(lines.size())),
        pitch_(std::max(grid.x().nodes(), grid.y().nodes())) {
    std::vector<double> shapes(static_cast<std::size_t>(count_) * pitch_);
    std::vector<int> kinds, on_line(2 * static_cast<std::size_t>(pitch_));
    std::vector<typename Table::Row> rows;
    for (WaveLine& line : lines) {
      detail::require(0 <= line.axis && line.axis < grid.dimensions() && line.signal &&
                          std::ssize(line.shape) == grid.axis(line.axis).nodes(),
                      "A wave line has ", line.shape.size(), " values on axis ", line.axis,
                      "; give it a signal, and a value for each node of that axis of this grid.");
      std::copy(line.shape.begin(), line.shape.end(), shapes.begin() + std::ssize(kinds) * pitch_);
      kinds.push_back((line.axis == 1 ? along_x : 0) | (line.moves_eta ? with_eta : 0));
      add_regions(line, grid.all());
      const double peak =
          std::abs(std::ranges::max(line.shape, {}, [](double v) { return std::abs(v); }));
      for (int n = 0; n < std::ssize(line.shape); ++n)
        on_line[line.axis * pitch_ + n] |= std::abs(line.shape[n]) > 0.01 * peak ? 1 : 0;
      rows.push_back({std::move(line.signal), grid.axis(1 - line.axis).nodes()});
    }
    Host& host = host_();
    host.shapes = detail::upload<Real>(space, "undular::shapes", shapes);
    host.kinds = detail::upload<int>(space, "undular::lines", kinds);
    host.on_line = detail::upload<int>(space, "undular::lines", on_line);
    on_line_ = host.on_line.data();
    shapes_ = host.shapes.data();
    kinds_ = host.kinds.data();
    signals_ = Table(std::move(rows), space);
  }

  /// The boxes of nodes outside which it adds nothing.
  std::vector<Box> regions() const { return host_().regions; }
  /// Works out the signals for a stage's time; once all stages have them, sends them to the device.
  void prepare(int stage, double t) { signals_.prepare(stage, t); }
  void finish_preparing() { signals_.finish_preparing(); }

  /// Whether a line has over a hundredth of its strength at a node. No wave starts to break there.
  KOKKOS_FORCEINLINE_FUNCTION bool is_on_line(int i, int j) const {
    return (on_line_[i] | on_line_[pitch_ + j]) != 0;
  }

  /// The water that the lines add at a node, in m/s.
  KOKKOS_FORCEINLINE_FUNCTION Rates<Real> operator()(const Point<Real>& at) const {
    Rates<Real> rates;
    for (int l = 0; l < count_; ++l) {
      const bool turned = (kinds_[l] & along_x) != 0;
      const Real flow = shapes_[detail::Index{l} * pitch_ + (turned ? at.j : at.i)] *
                        signals_(at.stage, l, turned ? at.i : at.j);
      rates.h += at.is_ashore ? 0 : flow;
      rates.eta += (kinds_[l] & with_eta) != 0 ? flow : 0;
    }
    return rates;
  }

 private:
  enum : int { along_x = 1, with_eta = 2 };

  using Table = detail::StageTable<Real, Space>;

  struct Host {
    std::vector<Box> regions;
    Vector<Real, Space> shapes;
    Vector<int, Space> kinds, on_line;
  };

  void add_regions(const WaveLine& line, const Box& all) {
    std::vector<Box>& boxes = host_().regions;
    for (int n = 0; n < std::ssize(line.shape); ++n) {
      if (line.shape[n] == 0) continue;
      const bool is_first = n == 0 || line.shape[n - 1] == 0;
      if (is_first) boxes.push_back(all);
      Range& across = line.axis == 0 ? boxes.back().x : boxes.back().y;
      across = {is_first ? n : across.begin, n + 1};
    }
  }

  int count_;
  int pitch_;
  const Real* shapes_ = nullptr;
  const int* kinds_ = nullptr;
  const int* on_line_ = nullptr;  // along x, then along y
  Table signals_;
  detail::HostShared<Host> host_;
};

}  // namespace undular
