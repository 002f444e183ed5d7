// What a study asks of the equations that a case chooses.
#pragma once

#include <undular/study/key.hpp>
#include <undular/study/model_parts.hpp>

namespace undular::detail::study {

/// What the equations of a case are made from.
struct Physics {
  double gravity;
  bool dispersive, breaking;
  std::optional<double> lambda;
  double lambda_factor, damping;
  FieldInput manning;
  double deepest;
  std::optional<double> wet_depth, latitude;
};

struct EquationKind {
  Key::Only keys;  ///< those that it takes, beside the common ones
  bool disperses;  ///< unless the case turns that off
  /// One that floods also has open sides, the sphere, the split method and losses of its own.
  bool floods;
  AnyEquations (*make)(const Physics& physics);
  int (*unknowns)(int dimensions, bool dispersive);
  /// What a GPU keeps on each face.
  int (*face_values)(int dimensions, bool dispersive, double damping);

  bool takes(Key::Only only) const {
    return only == Key::Only::all || only == keys ||
           (only == Key::Only::sgn && keys == Key::Only::paper);
  }
  Tableau method(bool has_step) const { return !floods ? rk35() : has_step ? rk4() : split(); }
};

inline int paper_unknowns(int dimensions, bool dispersive) {
  return Slots::of(dimensions, dispersive).fields;
}
inline int paper_face_values(int dimensions, bool dispersive, double damping) {
  return damping > 0 ? paper_unknowns(dimensions, dispersive) : 0;
}

/// In the order of the choices of physics.equations.
inline constexpr std::array<EquationKind, 3> equation_kinds{
    {{Key::Only::paper, true, false,
      [](const Physics& given) -> AnyEquations {
        return SerreGreenNaghdi{given.gravity, given.lambda.value_or(0),
                                given.lambda ? std::nullopt : std::optional(given.lambda_factor),
                                given.damping};
      },
      paper_unknowns, paper_face_values},
     {Key::Only::paper, false, false,
      [](const Physics& given) -> AnyEquations {
        return ShallowWater{given.gravity, given.damping};
      },
      paper_unknowns, paper_face_values},
     {Key::Only::coastal, true, true,
      [](const Physics& given) -> AnyEquations {
        return Coastal{given.gravity, given.dispersive, given.breaking, given.manning,
                       given.deepest, given.wet_depth,  true,           given.latitude};
      },
      [](int dimensions, bool dispersive) {
        return CoastalSlots::of(dimensions, dispersive).fields;
      },
      [](int dimensions, bool dispersive, double /*damping*/) {
        return 5 + dimensions + (dispersive ? 1 : 0);
      }}}};

}  // namespace undular::detail::study
