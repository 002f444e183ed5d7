// The solitary wave of the hyperbolized equations. Needs the `maths` component.
#pragma once

#include <undular/support/dogleg.hpp>
#include <undular/support/fourier.hpp>
#include <undular/waves/solitary.hpp>

namespace undular {

/// How the travelling wave is computed.
struct Collocation {
  double length = 80;  ///< of the periodic interval, with the crest in its middle
  int nodes = 1024;
  double tolerance = 1e-12;  ///< on the residual, relative to the depth
  int max_iterations = 100;
};

namespace detail {

/// The paper's system for h and η, in the pressure P = λ (1 - η/h), which stays of order one:
///
///     c² d² (η'/h)' = P,     η P / 3 = c² d (1 - d/h) - g (h² - d²) / 2.
///
/// The second gives P at each node, leaving η - d as the unknown. Only the half from the crest on
/// is solved for: symmetry pins the crest, which is otherwise free to shift.
class TravellingProblem {
 public:
  using Values = Eigen::ArrayXd;

  TravellingProblem(const SolitaryWave& wave, double lambda, const Collocation& collocation)
      : d_(wave.depth),
        g_(wave.gravity),
        c2_(square(wave.celerity())),
        lambda_(lambda),
        size_(collocation.nodes),
        k1_(2 * std::numbers::pi / collocation.length),
        fourier_(collocation.nodes) {}

  struct Profile {
    Values rise;   // h - d
    Values slope;  // η'
    Values pressure, pressure_by_eta, h_by_eta;
  };

  Values mirrored(const Eigen::VectorXd& half) const {
    return Values::NullaryExpr(size_, [&](Eigen::Index n) { return half[std::min(n, size_ - n)]; });
  }

  Profile profile(const Eigen::VectorXd& half) {
    const Values lift = mirrored(half);
    const Values eta = d_ + lift;
    Profile p{lift, derivative(lift), Values::Zero(size_), {}, {}};
    for (int iteration = 0; iteration < 30; ++iteration) {
      const Values shrink = 1 - p.pressure / lambda_;
      p.rise = (lift + d_ * p.pressure / lambda_) / shrink;
      const Values h = d_ + p.rise;
      const Values by_h = g_ * h - c2_ * d_ * d_ / (h * h);
      const Values by_pressure = eta / 3 + by_h * h / (lambda_ * shrink);
      p.pressure_by_eta = -(p.pressure / 3 + by_h / shrink) / by_pressure;
      p.h_by_eta = (1 + h * p.pressure_by_eta / lambda_) / shrink;
      p.pressure -=
          (eta * p.pressure / 3 - c2_ * d_ * p.rise / h + g_ * p.rise * (h + d_) / 2) / by_pressure;
    }
    return p;
  }

  Eigen::VectorXd residual(const Eigen::VectorXd& half) {
    const Profile p = profile(half);
    return balance(p.slope / (d_ + p.rise), p.pressure);
  }

  Eigen::MatrixXd jacobian(const Eigen::VectorXd& half) {
    const Profile p = profile(half);
    const Values h = d_ + p.rise;
    Eigen::MatrixXd result(half.size(), half.size());
    for (Eigen::Index n = 0; n < half.size(); ++n) {
      const Values change = mirrored(Eigen::VectorXd::Unit(half.size(), n));
      result.col(n) = balance((derivative(change) - p.slope * p.h_by_eta * change / h) / h,
                              p.pressure_by_eta * change);
    }
    return result;
  }

  std::vector<std::complex<double>> modes(const Values& values) {
    return fourier_.analyse({values.data(), static_cast<std::size_t>(size_)});
  }

 private:
  template <class Symbol>
  Values filter(const Values& values, const Symbol& symbol) {
    auto spectrum = modes(values);
    for (std::size_t m = 0; m < spectrum.size(); ++m)
      spectrum[m] *= symbol(k1_ * static_cast<double>(m));
    return Eigen::Map<const Values>(fourier_.synthesise(spectrum).data(), size_);
  }

  Values derivative(const Values& values) {
    return filter(values, [](double k) { return std::complex<double>(0, k); });
  }

  /// (1 - d² ∂²)⁻¹ (d² flux' - P/c²): relative to the depth, and free of the round-off that
  /// a bare second derivative has at the shortest waves.
  Eigen::VectorXd balance(const Values& flux, const Values& pressure) {
    const Values raw = d_ * d_ * derivative(flux) - pressure / c2_;
    return filter(raw, [&](double k) { return 1 / (1 + square(k * d_)); }).head(size_ / 2 + 1);
  }

  double d_, g_, c2_, lambda_;
  Eigen::Index size_;
  double k1_;
  Fourier fourier_;
};

}  // namespace detail

/// The wave that the equations with a finite λ carry unchanged at a classical solitary wave's
/// speed, by Fourier collocation. It has that wave's place and direction.
class TravellingWave {
 public:
  /// Throws ConvergenceError if no wave is found.
  TravellingWave(const SolitaryWave& classical, double lambda, const Collocation& collocation = {})
      : wave_(classical), length_(collocation.length) {
    detail::require_positive(classical.amplitude, "The wave's amplitude");
    detail::require_positive(classical.depth, "The wave's depth");
    detail::require_positive(lambda, "lambda");
    detail::require_positive(collocation.length, "The collocation length");
    detail::require(
        collocation.nodes >= 16 && collocation.nodes <= 16384 && collocation.nodes % 2 == 0,
        "The collocation has ", collocation.nodes, " nodes; give an even number from 16 to 16384.");
    detail::TravellingProblem problem(classical, lambda, collocation);
    Eigen::VectorXd half =
        Eigen::VectorXd::NullaryExpr(collocation.nodes / 2 + 1, [&](Eigen::Index n) {
          return classical.elevation(static_cast<double>(n) * length_ / collocation.nodes);
        });
    residual_ =
        detail::solve_by_dogleg(problem, half, collocation.tolerance, collocation.max_iterations);
    if (!(residual_ <= collocation.tolerance) || half[0] < classical.amplitude / 10) {
      throw ConvergenceError(
          detail::text("The travelling wave did not converge for lambda = ", lambda,
                       ": the residual is ", residual_, " and the crest ", half[0],
                       " high. Try a larger lambda, a lower wave or more nodes."));
    }
    const auto profile = problem.profile(half);
    rise_ = problem.modes(profile.rise);
    lift_ = problem.modes(problem.mirrored(half));
    slope_ = problem.modes(profile.slope);
  }

  /// What the solution leaves unmet of the collocation equations.
  double residual() const { return residual_; }

  // At the distance r ahead of the crest. Beyond the collocation interval the water is still.
  double h(double r) const { return wave_.depth + evaluate(rise_, r); }
  double eta(double r) const { return wave_.depth + evaluate(lift_, r); }
  /// Along the direction of travel.
  double speed(double r) const { return wave_.celerity() * (1 - wave_.depth / h(r)); }
  double w(double r) const { return -wave_.celerity() * wave_.depth * evaluate(slope_, r) / h(r); }

  /// The exact values at time t, over a flat bed at the wave's depth.
  Initial initial(const Grid& grid, double t = 0) const {
    const auto field = [&](double (TravellingWave::*profile)(double) const, double factor) {
      return [*this, grid, t, profile, factor](double x, double y) {
        return factor * (this->*profile)(wave_.distance(grid, x, y, t));
      };
    };
    const auto heading = detail::unit_vector(wave_.direction);
    return {.h = field(&TravellingWave::h, 1),
            .u = field(&TravellingWave::speed, heading[0]),
            .v = field(&TravellingWave::speed, heading[1]),
            .eta = field(&TravellingWave::eta, 1),
            .w = field(&TravellingWave::w, 1),
            .time = t};
  }

 private:
  using Modes = std::vector<std::complex<double>>;

  /// The trigonometric interpolant, by Horner's rule.
  double evaluate(const Modes& modes, double r) const {
    if (std::abs(r) > length_ / 2 * (1 + 1e-12)) return 0;
    const std::complex<double> turn = std::polar(1.0, 2 * std::numbers::pi * r / length_);
    std::complex<double> sum = modes.back() / 2.0;
    for (std::size_t m = modes.size() - 2; m > 0; --m) sum = sum * turn + modes[m];
    return modes[0].real() + 2 * (sum * turn).real();
  }

  SolitaryWave wave_;
  double length_;
  double residual_ = 0;
  Modes rise_, lift_, slope_;
};

}  // namespace undular
