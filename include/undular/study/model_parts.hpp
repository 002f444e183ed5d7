// All that a case gives its model, to which a user's sources can be joined.
#pragma once

#include <undular/model/model.hpp>
#include <undular/sources/coriolis.hpp>
#include <undular/sources/drag_map.hpp>
#include <undular/sources/friction.hpp>
#include <undular/sources/inflow.hpp>
#include <undular/sources/moving_bed.hpp>
#include <undular/sources/open_sides.hpp>
#include <undular/sources/sections.hpp>
#include <undular/sources/tidal_sponge.hpp>
#include <undular/sources/wavemaker.hpp>
#include <variant>

namespace undular::detail::study {

using AnyEquations = std::variant<SerreGreenNaghdi, ShallowWater, Coastal>;

struct ModelParts {
  Grid grid;
  AnyEquations equations;
  Operator op;
  Bed bed;
  std::vector<WaveLine> lines;
  std::vector<SpongeLayer> sponges;
  std::vector<OpenSide> open_sides;
  FieldInput manning;
  double latitude;
  std::vector<BedMotion> motions;
  double begin;
  Tide tide;
  std::vector<Inflow> inflows;
  FieldInput drag;
  std::vector<Shape> sections;
  double sections_from;
};

/// Calls use(sources) with the case's sources for some equations.
template <class Real, class Use>
Model<Real> with_sources(const ModelParts& parts, const Coastal& equations, const Use& use) {
  const std::vector<SpongeLayer> none;
  const bool is_tidal = parts.tide.acts();
  // In order, since ranks must make them together.
  const OpenSides<Real> sides(parts.grid, parts.op, parts.open_sides, parts.tide);
  const TidalSponge<Real> tidal(parts.grid, is_tidal ? parts.sponges : none, parts.tide,
                                equations.gravity);
  const Inflows<Real> inflows(parts.grid, parts.op, parts.bed, parts.inflows);
  const DragMap<Real> bands(parts.grid, parts.drag);
  return use(sources(Wavemaker<Real>(parts.grid, parts.lines),
                     Sponge<Real>(parts.grid, is_tidal ? none : parts.sponges, equations.gravity),
                     tidal, sides, MovingBed<Real>(parts.grid, parts.motions, parts.begin), inflows,
                     bands,
                     Sections<Real>(parts.grid, parts.op, parts.sections, parts.sections_from)));
}

template <class Real, OfThePaper Equations, class Use>
Model<Real> with_sources(const ModelParts& parts, const Equations& equations, const Use& use) {
  const auto with = [&](const auto& friction) {
    return use(sources(Wavemaker<Real>(parts.grid, parts.lines),
                       Sponge<Real>(parts.grid, parts.sponges, equations.gravity),
                       Coriolis<Real>(parts.latitude), friction));
  };
  if (const auto n = parts.manning.constant()) return with(Manning<Real>(*n, equations.gravity));
  return with(ManningMap<Real>(parts.grid, parts.manning, equations.gravity));
}

/// Not inline, so that undular::compiled can hold it.
template <class Real, class... Own>
Model<Real> make_model(const ModelParts& parts, const Own&... own) {
  const auto build = [&](const auto& equations) {
    return with_sources<Real>(parts, equations, [&](const auto& forcing) {
      return Model<Real>(parts.grid, equations, parts.op, parts.bed, sources(forcing, own...));
    });
  };
  return std::visit(build, parts.equations);
}

#if defined(UNDULAR_COMPILED)
extern template Model<double> make_model<double>(const ModelParts&);
extern template Model<float> make_model<float>(const ModelParts&);
#endif

template <class Source, class Real>
inline constexpr bool suits = SourceTerm<Source, Real>;
template <class First, class Second, class Real>
inline constexpr bool suits<SourcePair<First, Second>, Real> =
    suits<First, Real>&& suits<Second, Real>;

/// Makes a model with a user's sources, in each precision that they have.
struct ModelMakers {
  std::function<Model<double>(const ModelParts&)> in_double;
  std::function<Model<float>(const ModelParts&)> in_single;

  /// `given` is a source, or a function that makes one from a Grid.
  template <class Given>
  static ModelMakers with(const Given& given) {
    const auto source_on = [given](const Grid& grid) {
      if constexpr (requires { given.operator()(grid); } || std::is_pointer_v<Given>) {
        return given(grid);
      } else {
        return given;
      }
    };
    using Source = decltype(source_on(std::declval<const Grid&>()));
    static_assert(
        suits<Source, double> || suits<Source, float>,
        "A source must be copyable, and have Rates<Real> operator()(const Point<Real>&) const.");
    ModelMakers makers;
    if constexpr (suits<Source, double>) {
      makers.in_double = [source_on](const ModelParts& parts) {
        return make_model<double>(parts, source_on(parts.grid));
      };
    }
    if constexpr (suits<Source, float>) {
      makers.in_single = [source_on](const ModelParts& parts) {
        return make_model<float>(parts, source_on(parts.grid));
      };
    }
    return makers;
  }
};

}  // namespace undular::detail::study
