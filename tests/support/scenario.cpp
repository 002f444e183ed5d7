#include "scenario.hpp"

#include <random>

using namespace undular;

Scenario Scenario::random(unsigned seed) {
  std::mt19937 engine(seed);
  const auto pick = [&](int choices) { return static_cast<int>(engine() % choices); };
  Scenario s{.seed = seed, .order = 2 + 2 * pick(4)};
  s.wall_x = s.order < 8 && pick(2) == 0;
  s.wall_y = s.order < 8 && pick(2) == 0;
  const auto size = [&](bool wall, int most) {
    const int fewest = wall ? 2 * sbp(s.order).closure_rows() : s.order + 1;
    return fewest + (pick(3) == 0 ? pick(2) : pick(most));
  };
  s.nx = size(s.wall_x, pick(6) == 0 ? 1100 : 60);  // some span several strips
  s.ny = pick(5) == 0 ? 0 : size(s.wall_y, 40);
  s.dispersive = pick(4) != 0;
  s.lambda_field = pick(2) == 0;
  s.land_share = std::array{0.0, 0.0, 0.01, 0.3}[pick(4)];
  return s;
}

double Scenario::noise(int stream, int i, int j) const {
  std::uint64_t bits = seed;
  for (const int part : {stream, i, j, 0}) {
    bits = (bits + part + 1) * 0x9E3779B97F4A7C15U;
    bits ^= bits >> 29U;
  }
  return static_cast<double>(bits >> 11U) * 0x1p-52 - 1;
}

FieldInput Scenario::field(int stream, double mean, double spread) const {
  return [*this, stream, mean, spread](double x, double y) {
    if (transposed) std::swap(x, y);
    const auto i = static_cast<int>(std::lround((x + 1) / 0.25));
    return mean + spread * noise(stream, i, static_cast<int>(std::lround(y / 0.375)));
  };
}

Grid Scenario::grid() const {
  const auto axis = [](double lower, double spacing, int nodes, bool wall) {
    return wall ? walled(lower, lower + spacing * (nodes - 1), nodes)
                : periodic(lower, lower + spacing * nodes, nodes);
  };
  const Axis x = axis(-1, 0.25, nx, wall_x);
  if (ny == 0) return Grid(x, ranks);
  const Axis y = axis(0, 0.375, ny, wall_y);
  return transposed ? Grid(y, x, ranks) : Grid(x, y, ranks);
}

Bed Scenario::bed() const {
  const auto land = [*this](double x, double y) {
    if (transposed) std::swap(x, y);
    const auto i = static_cast<int>(std::lround((x + 1) / 0.25));
    const auto j = static_cast<int>(std::lround(y / 0.375));
    const bool island = land_share > 0.1 && i > 10 && i < 45 && j > 2 && j < 9;  // whole vectors
    return i + j > 0 && (island || noise(0, i, j) < 2 * land_share - 1) ? 1 : 0;
  };
  return {.elevation = field(1, 0.1, 0.2), .still_level = 1.25, .land = land};
}

Initial Scenario::initial() const {
  const double r = roughness;
  Initial values{.surface = field(2, 1.3, 0.2 * r),
                 .u = field(transposed ? 4 : 3, 0, 0.4 * r),
                 .v = field(transposed ? 3 : 4, 0, 0.4 * r),
                 .w = field(6, 0, 0.5 * r)};
  if (r == 1) values.eta = field(5, 1.2, 0.1);
  return values;
}

template <class Real>
Model<Real> Scenario::model(Backend backend) const {
  const SerreGreenNaghdi sgn{.lambda = lambda_field ? field(7, 300, 250) : 500, .damping = damping};
  const ShallowWater shallow{.damping = damping};
  const Stirrer<Real> source{{{1, stirred ? nx - 1 : 1}, {0, ny / 2 + 1}}};
  const auto build = [&](const auto& equations) {
    return backend == Backend::nodes
               ? Model<Real>(grid(), equations, sbp(order), bed(), source, NodeTraversal{})
               : Model<Real>(grid(), equations, sbp(order), bed(), source);
  };
  return dispersive ? build(sgn) : build(shallow);
}

template Model<double> Scenario::model<double>(Backend) const;
template Model<float> Scenario::model<float>(Backend) const;

std::ostream& operator<<(std::ostream& out, const Scenario& s) {
  return out << "seed " << s.seed << ", order " << s.order << ", " << s.nx << " x " << s.ny
             << ", walls " << s.wall_x << s.wall_y << ", dispersive " << s.dispersive << ", land "
             << s.land_share << ", damping " << s.damping << ", stirred " << s.stirred;
}

std::string digest(const State<>& state) {
  const auto values = detail::download(state.storage());
  const std::string_view bytes(reinterpret_cast<const char*>(values.data()),
                               values.size() * sizeof(double));
  return detail::text(
      std::hex, std::hash<std::string_view>()(bytes) ^ std::bit_cast<std::uint64_t>(energy(state)));
}

Bed obstacle_bed() {
  return {.elevation = [](double x, double y) { return 0.1 * std::exp(-(x * x + y * y) / 2); },
          .still_level = 0.2};
}

Initial obstacle_wave(const Grid& grid) {
  return SolitaryWave{.amplitude = 0.0365, .depth = 0.2, .x = -3}.on(grid, 0.2);
}
