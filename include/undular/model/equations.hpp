// What describes a model.
#pragma once

#include <optional>
#include <undular/grid/field_input.hpp>

namespace undular {

inline constexpr double standard_gravity = 9.81;

/// The hyperbolized Serre-Green-Naghdi equations, for h, u, v, η and w.
struct SerreGreenNaghdi {
  static constexpr bool dispersive = true;

  double gravity = standard_gravity;
  /// In m²/s². The dispersion error falls as g h / λ, and the step as 1 / √λ.
  FieldInput lambda = 500;
  /// If given, λ is this times g times the still depth at each node, and `lambda` is not used.
  std::optional<double> lambda_factor{};
  /// Removes grid-scale noise: the shortest wave decays at the rate damping √(g d) / Δx.
  double damping = 0;
};

/// The shallow-water equations, for h, u and v.
struct ShallowWater {
  static constexpr bool dispersive = false;

  double gravity = standard_gravity;
  double damping = 0;
};

/// The coastal model: shores that flood, waves that break, and dispersion up to kd = 3.
/// docs/method.md gives its equations.
struct Coastal {
  double gravity = standard_gravity;
  /// Without it, these are the shallow-water equations on a shore that floods.
  bool dispersion = true;
  /// Whether steep waves lose their vertical motion and turn into bores.
  bool breaking = true;
  /// Manning's n of the bed, in s/m^(1/3).
  FieldInput manning = 0;
  /// The deepest water, still or initial, in m; it sets the model's constants. By default the
  /// deepest still water, which will not do if the run starts with over twice that.
  std::optional<double> deepest{};
  /// Observers take shallower water as dry, in m. By default ten times the depth of a film.
  std::optional<double> wet_depth{};
  /// False leaves out the losses at bores, of grid noise and of shear, to study conservation.
  bool dissipation = true;
  /// In degrees north, for the Coriolis force on a plane. A sphere has its own.
  std::optional<double> latitude{};
};

struct Bed {
  FieldInput elevation = 0;
  /// The level of the water at rest. Sponges, wavemakers and damping work from it, and the state
  /// is stored as its departure from it, which single precision depends on.
  double still_level = 0;
  /// Not zero at the nodes that are land: a reflecting coast that never floods.
  FieldInput land = 0;
};

/// Initial values. Give `surface` or `h`; with neither, the water is at the still level.
struct Initial {
  std::optional<FieldInput> surface{};  ///< a level: h + b
  std::optional<FieldInput> h{};
  FieldInput u = 0;
  FieldInput v = 0;
  std::optional<FieldInput> eta{};  ///< by default h
  std::optional<FieldInput> w{};    ///< by default -h (Dx u + Dy v) + 3/2 (u Dx b + v Dy b)
  double time = 0;
};

}  // namespace undular
