#pragma once

#include <functional>
#include <undular/time/combination.hpp>
#include <undular/time/system.hpp>

namespace undular {
namespace detail {

/// The root mean square of `error` over the tolerance; NaN if `b` is not finite.
template <class Real, class Space>
double scaled_norm(const Space& space, int size, const Combination<Real>& error, const Real* a,
                   const Real* b, const Tolerance& tolerance) {
  const double absolute = tolerance.absolute;
  const double relative = tolerance.relative;
  const auto sum = sum_over_nodes<double>(
      space, "undular::norm", Box{{0, size}}, KOKKOS_LAMBDA(int n, int, double& total) {
        const double scale = absolute + relative * larger(magnitude(a[n]), magnitude(b[n]));
        total += square(error(n) / scale) + 0 * b[n];
      });
  return std::sqrt(sum / size);
}

}  // namespace detail

/// Any system u' = f(t, u), given as a host function f(t, u, k) that writes the view k.
template <class Real = double, class Space = DefaultSpace>
class Ode final : public System<Real, Space> {
 public:
  using Values = Vector<Real, Space>;
  using Function = std::function<void(double t, const Values& u, const Values& k)>;
  /// Returns a conserved quantity E(u), and writes the derivative of E along `direction`.
  using Energy = std::function<double(const Values& u, const Values& direction, double& slope)>;

  /// `f` gives the rates. `energy` is needed only for relaxation.
  explicit Ode(Function f, Energy energy = {}, const Space& space = {})
      : space_(space), f_(std::move(f)), energy_(std::move(energy)) {}

  const Space& space() const override { return space_; }

  void prepare(const Tableau& tableau, const Values& u, bool wants_energy) override {
    detail::require(!wants_energy || energy_,
                    "conserve_energy needs an energy; give one to the Ode's constructor.");
    detail::require(u.size() > 0 && u.size() <= std::numeric_limits<int>::max(), "The ODE has ",
                    u.size(), " unknowns; give from 1 to 2^31 - 1.");
    size_ = static_cast<int>(u.size());
    rates_.resize(std::max<std::size_t>(rates_.size(), tableau.stages()));
    for (Values& rate : rates_) rate = detail::allocate<Real>(space_, "undular::stage", size_);
  }

  void rate(double t, const Values& u, const Values& k) override { f_(t, u, k); }

  Outcome attempt(const Attempt<Real>& attempt) override {
    const Tableau& tableau = *attempt.tableau;
    const int stages = tableau.stages();
    const auto k = [&](int m) -> const Real* {
      return m == 0 ? attempt.k0 : m == stages ? attempt.k1 : rates_[m].data();
    };
    const auto weighted = [&](const std::vector<double>& weights) {
      detail::Combination<Real> sum{};
      for (std::size_t m = 0; m < weights.size(); ++m) sum.add(attempt.step * weights[m], k(m));
      return sum;
    };
    for (int s = 1; s <= stages; ++s) {
      detail::combine(space_, size_, attempt.u0, weighted(tableau.a[s - 1]), attempt.u1);
      f_(attempt.stage_time(s), view(attempt.u1), view(k(s)));
    }
    const auto error = attempt.wants_error ? weighted(tableau.e) : detail::Combination<Real>{};
    return {
        detail::scaled_norm<Real>(space_, size_, error, attempt.u0, attempt.u1, attempt.tolerance),
        attempt.wants_energy ? energy_path(attempt) : EnergyPath{}, attempt.wants_stop};
  }

  double norm(const Values& v, const Values& u, const Tolerance& tolerance) const override {
    detail::Combination<Real> values{};
    values.add(1, v.data());
    return detail::scaled_norm<Real>(space_, size_, values, u.data(), u.data(), tolerance);
  }

 private:
  Values view(const Real* data) const { return Values(const_cast<Real*>(data), size_); }

  EnergyPath energy_path(const Attempt<Real>& attempt) const {
    const Values& increment = rates_[0];  // k_0 is the stepper's, so this one is spare
    detail::Combination<Real> minus_start{};
    minus_start.add(-1, attempt.u0);
    detail::combine<Real>(space_, size_, attempt.u1, minus_start, increment.data());
    EnergyPath path;
    path.start = energy_(view(attempt.u0), increment, path.start_slope);
    path.change = energy_(view(attempt.u1), increment, path.end_slope) - path.start;
    return path;
  }

  Space space_;
  Function f_;
  Energy energy_;
  int size_ = 0;
  std::vector<Values> rates_;
};

}  // namespace undular
