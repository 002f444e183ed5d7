// Needs the `maths` component.
#pragma once

#include <Eigen/Dense>
#include <undular/analysis/curves.hpp>
#include <undular/waves/solitary.hpp>
#include <unsupported/Eigen/LevenbergMarquardt>

namespace undular {

struct SolitaryFit {
  SolitaryWave wave;
  Curve residual;  ///< data - fit
  double largest_residual = 0;
};

namespace detail {

/// The unknowns are the amplitude, the crest's position and the depth.
struct SolitaryMisfit : Eigen::DenseFunctor<double> {
  explicit SolitaryMisfit(const Curve& curve)
      : DenseFunctor(3, static_cast<int>(curve.size())), h(&curve) {}

  int operator()(const InputType& p, ValueType& misfit) const {
    const SolitaryWave wave{.amplitude = std::abs(p[0]), .depth = std::abs(p[2])};
    for (int n = 0; n < values(); ++n)
      misfit[n] = h->y[n] - wave.depth - wave.elevation(h->x[n] - p[1]);
    return 0;
  }

  const Curve* h;
};

}  // namespace detail

/// The classical solitary wave nearest to a profile of h in least squares, with its amplitude,
/// place and depth all free. Pass just the part of the profile that holds the wave. Throws
/// InputError for under four samples, or a depth that is not above 0.
inline SolitaryFit fit_solitary_wave(const Curve& h) {
  detail::require(h.size() >= 4, "A fit to ", h.size(),
                  " samples is not determined; give 4 or more.");
  const Crest crest = highest_crest(h);
  const double lowest = *std::min_element(h.y.begin(), h.y.end());
  detail::require(lowest > 0, "The profile falls to ", lowest,
                  "; fit the depth h, not the height above still water.");
  Eigen::VectorXd p(3);
  p << crest.height - lowest, crest.x, lowest;
  Eigen::NumericalDiff<detail::SolitaryMisfit, Eigen::Central> misfit(h);
  Eigen::LevenbergMarquardt<decltype(misfit)> solver(misfit);
  solver.minimize(p);
  if (solver.info() != Eigen::Success) {
    throw ConvergenceError(
        "The solitary-wave fit did not converge; pass a profile with one wave in it.");
  }
  const Eigen::VectorXd& left = solver.fvec();
  return {{.amplitude = std::abs(p[0]), .depth = std::abs(p[2]), .x = p[1]},
          {h.x, {left.begin(), left.end()}},
          left.lpNorm<Eigen::Infinity>()};
}

}  // namespace undular
