// Hansen and Svendsen (1979): regular waves shoal and break on a 1:34.26 beach. A case file cannot
// make cnoidal waves, so a source of this program's own relaxes the water towards them.
#include <fstream>
#include <iostream>
#include <undular/undular.hpp>

using namespace undular;

namespace {

constexpr double depth = 0.36;
constexpr double pi = std::numbers::pi;

/// K(m) and E(m), by the arithmetic-geometric mean.
std::array<double, 2> elliptic_integrals(double m) {
  double a = 1, b = std::sqrt(1 - m), deficit = m / 2;
  for (int n = 0; n < 12; ++n) {
    deficit += std::ldexp((a - b) * (a - b) / 4, n);
    b = std::sqrt(b * std::exchange(a, (a + b) / 2));
  }
  return {pi / (2 * a), pi / (2 * a) * (1 - deficit)};
}

/// The periodic wave of the Serre-Green-Naghdi equations: h = a0 + a1 dn²(κ (x - c t) | m).
struct Cnoidal {
  double speed, period, nome, scale;

  static Cnoidal with_parameter(double height, double m) {
    const auto [first, second] = elliptic_integrals(m);
    const double a1 = height / m, a0 = depth - a1 * second / first;
    const double product = a0 * (a0 + a1) * (a0 + (1 - m) * a1);
    const double speed = std::sqrt(standard_gravity * product) / depth;
    return {speed, 4 * first * std::sqrt(product / (3 * a1)) / speed,
            std::exp(-pi * elliptic_integrals(1 - m)[0] / first),
            2 * a1 * pi * pi / (first * first)};
  }

  static Cnoidal of(double height, double period) {
    double low = 0.3, high = 1;
    for (int n = 0; n < 50; ++n) {
      const double m = (low + high) / 2;
      (with_parameter(height, m).period > period ? high : low) = m;
    }
    return with_parameter(height, low);
  }

  /// Above still water, by the Fourier series of dn².
  KOKKOS_FUNCTION double elevation(double x, double t) const {
    double sum = 0, power = 1;
    for (int n = 1; n <= 10; ++n) {
      power *= nome;
      sum += n * power / (1 - power * power) * std::cos(2 * pi * n * (x / speed - t) / period);
    }
    return scale * sum;
  }
};

/// Pulls h and h u towards the wave, ever harder over the 4 m before x = -0.5.
struct Relaxation {
  Cnoidal wave;
  int nodes;  ///< in those 4 m

  std::vector<Box> regions() const { return {{{0, nodes}}}; }
  KOKKOS_FUNCTION Rates<> operator()(const Point<>& at) const {
    if (at.x >= -0.5) return {};
    const double rate = 20 * (at.x + 0.5) * (at.x + 0.5) / 16;
    const double target =
        wave.elevation(at.x, at.t) * std::tanh(at.t * at.t / (4 * wave.period * wave.period));
    const double h_t = rate * (target - at.elevation);
    return {.h = h_t, .u = (rate * (wave.speed * target - at.h * at.u) - at.u * h_t) / at.h};
  }
};

}  // namespace

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  if (argc != 4 && argc != 5) {
    std::cerr << "usage: hansen_svendsen HEIGHT PERIOD OUTPUT.csv [SPACING]\n";
    return 2;
  }
  const double period = std::stod(argv[2]);
  const double spacing = argc == 5 ? std::stod(argv[4]) : 0.025;
  const Grid grid(walled(-4.5, 14, static_cast<int>(std::lround(18.5 / spacing)) + 1));
  Model model(grid, Coastal{.wet_depth = 0.001}, sbp(4),
              {.elevation = [](double x) { return std::max(x, 0.0) / 34.26 - depth; }},
              Relaxation{Cnoidal::of(std::stod(argv[1]), period), grid.x().nearest(-0.5) + 1});
  State state = model.state();
  integrate(model, state, 45);

  // The mean of each period's height, and the mean level.
  constexpr int periods = 10, samples = 200;
  std::vector<Position> places;
  for (int n = 0; n <= 230; ++n) places.push_back({0.05 * n});
  Gauges gauges(state, places);
  integrate(model, state, 45 + periods * period, {}, every(period / samples, gauges));
  std::ofstream file(argv[3]);
  file << "x,height,mean_level\n";
  for (std::size_t n = 0; n < places.size(); ++n) {
    const std::vector<double> surface = gauges.series(n).y;
    double height = 0, level = 0;
    for (auto first = surface.begin(); surface.end() - first >= samples; first += samples) {
      const auto [lowest, highest] = std::minmax_element(first, first + samples);
      height += (*highest - *lowest) / periods;
      level += std::accumulate(first, first + samples, 0.0) / (periods * samples);
    }
    file << places[n].x << ',' << height << ',' << level << '\n';
  }
  return file.flush() ? 0 : 3;
}
