// The water on and near a wavemaker's line is no higher than 1.3 times the waves asked for.
#include <numbers>
#include <undular/undular.hpp>
#include <undular/waves/replay.hpp>

#include "support/catch.hpp"

using namespace undular;

namespace {

enum class Kind { regular, spectrum, series };

struct Heights {
  double most, far;  ///< Hm0 over that asked for: anywhere, and three wavelengths from the line
};

template <class Equations>
std::optional<Heights> measure(const Equations& equations, Kind kind, double depth, double kd,
                               double nodes_a_wave, int order) {
  const double length = 2 * std::numbers::pi * depth / kd;
  const double period = 2 * std::numbers::pi / std::sqrt(9.81 * kd / depth * std::tanh(kd));
  const double height = 1e-4 * depth, start = 70 * period,
               end = (kind == Kind::regular ? 90 : 370) * period;
  const Grid grid(walled(-12 * length, 12.03 * length, static_cast<int>(24 * nodes_a_wave)));
  const Spectrum spectrum{.height = height, .peak_period = period};
  const std::vector<Wave> waves = spectrum.waves(1e9, 0, depth);
  Curve record;
  for (int n = 0; n * period / 16 < end + 20 * period && kind == Kind::series; ++n) {
    double sum = 0;
    for (const Wave& wave : waves)
      sum += wave.amplitude *
             std::cos(2 * std::numbers::pi * (n * period / 16 / wave.period + wave.phase / 360));
    record.add(n * period / 16, sum);
  }
  WaveLine line;
  try {
    const Paddle paddle(
        grid, equations, sbp(order), {-depth},
        {.x = 0, .ramp = kind == Kind::series ? std::optional(4 * period) : std::nullopt});
    line = kind == Kind::regular    ? paddle.regular({height / std::sqrt(8), period})
           : kind == Kind::spectrum ? paddle.irregular(spectrum)
                                    : replay(paddle, record).line;
  } catch (const InputError&) {
    return std::nullopt;
  }
  Model model(grid, equations, sbp(order), {-depth},
              sources(Wavemaker(grid, {line}),
                      Sponge(grid, {{Side::west, 6 * length}, {Side::east, 6 * length}})));
  State state = model.state();
  Envelope envelope(state, start);
  integrate(model, state, end, {.method = rk4(), .max_step = period / 32},
            every({period / 16, start}, envelope));
  const auto field = envelope.field(Statistic::wave_height);
  return Heights{strict_max_of(field.data(), field.data() + field.size()) / height,
                 field(0, field.size() * 5 / 8) / height};
}

/// Guards. A record loses the periods that cannot be made, and a spectrum is scaled up for them.
double least_share(Kind kind, double kd, double nodes) {
  if (kind == Kind::regular) return nodes >= 15 ? 0.97 : 0.93;
  if (kind == Kind::spectrum) return nodes >= 15 ? 0.93 : 0.87;
  if (kd > 1) return nodes >= 11 ? 0.74 : 0.58;
  return nodes >= 11 ? 0.89 : 0.76;
}

}  // namespace

TEST_CASE("Hm0 is nowhere over 1.3 times that asked for", "[sources][long]") {
  const Kind kind = GENERATE(Kind::regular, Kind::spectrum, Kind::series);
  int accepted = 0, tried = 0;
  for (const auto& [depth, kd] : {std::pair{10.0, 0.4}, {0.5, 1.0}, {200.0, 1.8}}) {
    for (const double nodes : {6.0, 8.0, 11.0, 15.0, 24.0, 45.0}) {
      const int order = 2 + 2 * (tried / 3 % 3);
      for (const auto& heights :
           {measure(SerreGreenNaghdi{.lambda_factor = 30}, kind, depth, kd, nodes, order),
            measure(ShallowWater{}, kind, depth, kd / 8, nodes, order),
            measure(Coastal{}, kind, depth, kd, nodes, order)}) {
        CAPTURE(kind, depth, kd, nodes, order, tried % 3);
        ++tried;
        if (nodes >= 11) CHECK(heights);
        if (!heights) continue;
        ++accepted;
        CHECK(heights->most < 1.3);
        CHECK(heights->far > least_share(kind, kd, nodes));
        CHECK(heights->far < 1.04);
      }
    }
  }
  CHECK(accepted > tried * 2 / 3);
}
