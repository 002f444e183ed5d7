#include "baseline.hpp"

namespace {

using Register = Kokkos::View<double*>;
using Index = std::int64_t;
using Sweep = Kokkos::RangePolicy<Kokkos::IndexType<Index>>;

constexpr double g = 9.81;
constexpr double lambda = 500;
constexpr double tolerance = 1e-6;

struct Values {
  double h, u, v, eta, w, b;
};

struct Slopes {
  Values ahead, behind;
  double half_over_spacing;

  template <class F>
  KOKKOS_FORCEINLINE_FUNCTION double operator()(const F& f) const {
    return (f(ahead) - f(behind)) * half_over_spacing;
  }
};

// NOLINTNEXTLINE(bugprone-macro-parentheses)
#define OF(formula) [](const Values& p) { return formula; }

void right_hand_side(const undular::Grid& grid, const undular::Field<>& bed, const Register& q,
                     const Register& k) {
  const int nx = grid.x().nodes();
  const int ny = grid.y().nodes();
  const Index n = grid.nodes();
  const double over_x = 0.5 / grid.x().spacing();
  const double over_y = 0.5 / grid.y().spacing();
  using Rows = Kokkos::Rank<2, Kokkos::Iterate::Right, Kokkos::Iterate::Right>;
  Kokkos::parallel_for(
      "baseline rhs", Kokkos::MDRangePolicy<Rows>({0, 0}, {ny, nx}), KOKKOS_LAMBDA(int j, int i) {
        const auto at = [&](int column, int row) {
          const Index m = Index{row} * nx + column;
          return Values{q(m), q(n + m), q(2 * n + m), q(3 * n + m), q(4 * n + m), bed(row, column)};
        };
        const Values c = at(i, j);
        const Slopes dx{at(i + 1 == nx ? 0 : i + 1, j), at(i == 0 ? nx - 1 : i - 1, j), over_x};
        const Slopes dy{at(i, j + 1 == ny ? 0 : j + 1), at(i, j == 0 ? ny - 1 : j - 1), over_y};
        const double ratio = c.eta / c.h;
        const auto pressure = [&](const Slopes& d) {
          return g * d(OF(p.h * (p.h + p.b))) - g * (c.h + c.b) * d(OF(p.h)) +
                 lambda / 6 * ratio * ratio * d(OF(p.h)) + lambda / 3 * (1 - ratio) * d(OF(p.eta)) -
                 lambda / 6 * d(OF(p.eta * p.eta / p.h)) + lambda / 2 * (1 - ratio) * d(OF(p.b));
        };
        const double h_x = dx(OF(p.h)), u_x = dx(OF(p.u)), v_x = dx(OF(p.v));
        const double h_y = dy(OF(p.h)), u_y = dy(OF(p.u)), v_y = dy(OF(p.v));
        const double u_terms = c.h * dx(OF(p.u * p.u)) - c.u * c.u * h_x + c.u * dx(OF(p.h * p.u)) -
                               c.h * c.u * u_x + dy(OF(p.h * p.u * p.v)) - c.u * c.v * h_y +
                               c.h * c.v * u_y - c.h * c.u * v_y;
        const double v_terms = c.h * dy(OF(p.v * p.v)) - c.v * c.v * h_y + c.v * dy(OF(p.h * p.v)) -
                               c.h * c.v * v_y + dx(OF(p.h * p.u * p.v)) - c.u * c.v * h_x +
                               c.h * c.u * v_x - c.h * c.v * u_x;
        const double w_terms = dx(OF(p.h * p.u * p.w)) + c.h * c.u * dx(OF(p.w)) - c.u * c.w * h_x -
                               c.h * c.w * u_x + dy(OF(p.h * p.v * p.w)) + c.h * c.v * dy(OF(p.w)) -
                               c.v * c.w * h_y - c.h * c.w * v_y;
        const Index m = Index{j} * nx + i;
        k(m) = -(c.u * h_x + c.h * u_x + c.v * h_y + c.h * v_y);
        k(n + m) = -(pressure(dx) + u_terms / 2) / c.h;
        k(2 * n + m) = -(pressure(dy) + v_terms / 2) / c.h;
        k(3 * n + m) = c.w - c.u * dx(OF(p.eta + 1.5 * p.b)) - c.v * dy(OF(p.eta + 1.5 * p.b));
        k(4 * n + m) = (lambda * (1 - ratio) - w_terms / 2) / c.h;
      });
}

struct Stage {
  double gamma1, gamma2, gamma3, delta, beta, e;
};

constexpr std::array<Stage, 5> stages{
    {{0, 1, 0, 1, 0.23002986245180762, -0.019951930051997083},
     {0.25877719797257333, 0.55283549093013899, 0, 0.34076558793345254, 0.30214341669482888,
      0.083302705411902221},
     {-0.13243803601407234, 0.67318716082030618, 0, 0.34143826550033862, 0.80256061854163109,
      -0.035762783592424597},
     {0.050560339481908260, 0.28031039632976724, 0.27525632733046764, 0.72292753667879874,
      0.43621589436034409, -0.075555938062127270},
     {0.56705320007393138, 0.55215254470206104, -0.89505261746740338, 0, 0.11292725304550591,
      -0.054108108823948510}}};
constexpr double last_e = 0.10207605511859524;

/// The first stage starts each register afresh, which spares sweeps to copy and clear them.
void update(const Stage stage, bool first, double step, const Register& from, const Register& start,
            const Register& k, const Register& s1, const Register& s2, const Register& error) {
  const Sweep all(0, static_cast<Index>(k.size()));
  if (stage.delta != 0) {
    Kokkos::parallel_for(
        "S2", all, KOKKOS_LAMBDA(Index n) { s2(n) = (first ? 0 : s2(n)) + stage.delta * from(n); });
  }
  Kokkos::parallel_for(
      "S1", all, KOKKOS_LAMBDA(Index n) {
        s1(n) = stage.gamma1 * from(n) + stage.gamma2 * s2(n) +
                (stage.gamma3 == 0 ? 0 : stage.gamma3 * start(n)) + stage.beta * step * k(n);
      });
  Kokkos::parallel_for(
      "S4", all,
      KOKKOS_LAMBDA(Index n) { error(n) = (first ? 0 : error(n)) + stage.e * step * k(n); });
}

double error_norm(double step, const Register& start, const Register& state, const Register& error,
                  const Register& k) {
  double sum = 0;
  Kokkos::parallel_reduce(
      "norm", Sweep(0, static_cast<Index>(k.size())),
      KOKKOS_LAMBDA(Index n, double& total) {
        using namespace undular::detail;
        total += square((error(n) + last_e * step * k(n)) /
                        (tolerance + tolerance * larger(magnitude(start(n)), magnitude(state(n)))));
      },
      sum);
  return std::sqrt(sum / static_cast<double>(k.size()));
}

}  // namespace

Baseline::Baseline(const undular::Snapshot<>& state)
    : grid_(state.grid()), bed_(state.field(undular::Quantity::bed)) {
  using undular::Quantity;
  for (Register* values : {&state_, &s2_, &start_, &error_, &rate_, &first_rate_}) {
    *values =
        undular::detail::allocate<double>(undular::DefaultSpace(), "baseline", 5 * grid_.nodes());
  }
  double* next = start_.data();
  for (const Quantity quantity :
       {Quantity::h, Quantity::u, Quantity::v, Quantity::eta, Quantity::w}) {
    Kokkos::deep_copy(undular::Field<>(next, bed_.extent(0), bed_.extent(1)),
                      state.field(quantity));
    next += grid_.nodes();
  }
  right_hand_side(grid_, bed_, start_, first_rate_);
}

int Baseline::step() {
  for (std::size_t s = 0; s < stages.size(); ++s) {
    update(stages[s], s == 0, step_, s == 0 ? start_ : state_, start_, s == 0 ? first_rate_ : rate_,
           state_, s2_, error_);
    right_hand_side(grid_, bed_, state_, rate_);
  }
  const double inverse =
      undular::detail::inverse_error(error_norm(step_, start_, state_, error_, rate_));
  const double factor = undular::detail::step_factor(controller_, inverse, history_);
  if (factor >= undular::detail::least_accepted_factor) {
    time_ += step_;
    history_ = {inverse, history_[0]};
    std::swap(start_, state_);
    std::swap(first_rate_, rate_);
  }
  step_ *= factor;
  return stages.size();
}

double Baseline::h(int i, int j) const {
  return undular::detail::download(start_)(Index{j} * grid_.x().nodes() + i);
}
