// The constants and fixed fields of the coastal model.
#pragma once

#include <undular/model/medium.hpp>

namespace undular::detail {

/// The deepest water that the model must reckon with: that given, or else the deepest at rest.
inline double deepest_water(const Grid& grid, const Coastal& equations, const Bed& bed) {
  if (equations.deepest) {
    require_positive(*equations.deepest, "The deepest water");
    return *equations.deepest;
  }
  double deepest = 0;
  grid.ranks().together([&] {
    const auto elevation = bed.elevation.on(grid, "The bed");
    const auto land = bed.land.on(grid, "The land mask");
    const Box owned = grid.owned();
    for (int j = owned.y.begin; j < owned.y.end; ++j) {
      for (int i = owned.x.begin; i < owned.x.end; ++i) {
        if (land(i, j) == 0) deepest = std::max(deepest, bed.still_level - elevation(i, j));
      }
    }
  });
  deepest = grid.ranks().max(deepest);
  require(deepest > 0, "No part of the bed is under the still level of ", bed.still_level,
          ". Set the bed's still_level to the level of the water, or give Coastal's `deepest`: "
          "the greatest depth at the start.");
  return deepest;
}

inline CoastalConstants<double> coastal_constants(const Grid& grid, const Coastal& equations,
                                                  const Operator& op, double deepest,
                                                  const SourceSummary& sources = {}) {
  require_positive(equations.gravity, "Gravity");
  const double g = equations.gravity;
  CoastalConstants<double> constants{
      .gravity = g,
      .source_decay = sources.decay(deepest),
      .dissipation = equations.dissipation ? 1.0 : 0.0,
      .shear_loss = equations.dissipation && equations.dispersion ? 1.0 : 0.0,
      .breaks = equations.breaking,
      .has_friction = equations.manning.constant() != 0,
      .turns = grid.is_sphere() || equations.latitude.has_value(),
      .is_sphere = grid.is_sphere(),
      .opens = sources.opens};
  double over_length = 0;
  for (int index = 0; index < grid.dimensions(); ++index) {
    constants.spacing[index] = grid.spacing(index);
    over_length = std::hypot(over_length, 1 / grid.least_spacing(index));
    // Halving c on a wall's nodes makes up for the wall's larger radius.
    constants.wavenumber = std::hypot(
        constants.wavenumber, spectral_radius(op, periodic(0, grid.least_spacing(index), 1)));
    const Axis& axis = grid.axis(index);
    if (op.order > 4 && !axis.is_periodic()) constants.split_margin = 1 / 0.8;
    constants.wall_wavenumber =
        std::hypot(constants.wall_wavenumber,
                   spectral_radius(op, axis) * axis.spacing() / grid.least_spacing(index));
  }
  constants.c0 = equations.dispersion ? std::sqrt(20 * g * deepest / 3) : 0;
  constants.c_per_depth = constants.c0 * over_length / 3;
  constants.over_length = over_length;
  constants.film = std::min(1e-5 * deepest, 1e-3);
  constants.film_celerity = std::sqrt(g * constants.film);
  constants.over_cap = 1 / std::min(3 * std::sqrt(g * deepest), 50.0);
  const double sound = std::min(constants.c0, constants.c_per_depth * deepest);
  constants.fast = 0.7 * std::sqrt(sound * sound + g * deepest) * over_length;
  return constants;
}

/// The longest step at which drags still decay; classical Runge-Kutta amplifies a rate above 2.78 a
/// step. On top of a film's own drag, h r loses its shear and h u feels each source that drags.
inline double longest_coastal_step(const CoastalConstants<double>& constants, int drags) {
  const double fast = constants.fast, beat = constants.gravity / constants.film_celerity;
  const double easing = std::min(fast / 2, constants.shear_loss * beat);
  return std::min(2 / fast, 2.5 / (fast + std::max(easing, drags * fast)));
}

/// The same for the split method. The kick's drags must not pass zero, and the midpoint rule
/// amplifies a rate above 2 a substep, or above 1 in waves.
inline double longest_coastal_substep(const CoastalConstants<double>& constants, int drags) {
  const double fast = constants.fast, decay = constants.source_decay;
  return 1 / (constants.split_margin * std::max({fast, (drags * fast + decay) / 1.8, decay / 0.9}));
}

template <class Real, class Space>
Vector<CoastalRow<Real>, Space> coastal_rows(const Grid& grid, const Coastal& equations) {
  require(!equations.latitude || (!grid.is_sphere() && grid.dimensions() == 2),
          "A latitude is for the Coriolis force on a 2D plane; leave it out on a sphere or in 1D.");
  using Row = CoastalRow<Real>;
  static_assert(Row::centre >= Operator::max_reach);
  const int count = grid.is_sphere() ? grid.y().nodes() : 1;
  Vector<Row, Space> rows("undular::rows", count);
  const auto host = Kokkos::create_mirror_view(rows);
  for (int j = 0; j < count; ++j) {
    const double latitude =
        grid.is_sphere() ? grid.y().coordinate(j) : equations.latitude.value_or(0);
    const double cosine = grid.narrowing(j);
    const auto mean = [&](int m) { return (cosine + grid.narrowing(j + m)) / 2; };
    host(j) = {static_cast<Real>(cosine),
               static_cast<Real>(1 / cosine),
               static_cast<Real>(mean(1)),
               static_cast<Real>(coriolis_parameter(latitude)),
               static_cast<Real>(grid.is_sphere() ? sine_of(latitude) / cosine / earth_radius : 0),
               {}};
    for (int m = -Row::centre; m <= Row::centre; ++m)
      host(j).pair[Row::centre + m] = static_cast<Real>(mean(m) / cosine);
  }
  Kokkos::deep_copy(rows, host);
  return rows;
}

template <class Real, class Space>
void fill_sites(Medium<Real, Space>& medium, const Coastal& equations, const Bed& bed) {
  const Grid& grid = medium.domain.grid;
  const int friction_slot = medium.domain.fixed.slot[CoastalFixed::friction];
  const auto host = Kokkos::create_mirror_view(medium.domain.sites);
  const Block<Real> sites{host.data(), medium.sites().layout};
  const auto elevation = bed.elevation.on(grid, "The bed");
  const auto land = bed.land.on(grid, "The land mask");
  const auto manning = equations.manning.on(grid, "Manning's n");
  const Box owned = grid.owned();
  for (int j = owned.y.begin; j < owned.y.end; ++j) {
    for (int i = owned.x.begin; i < owned.x.end; ++i) {
      if (land(i, j) != 0) {
        sites(0, i, j) = cliff_depth<Real>;
        continue;
      }
      ++medium.wet_nodes;
      const double depth = bed.still_level - elevation(i, j);
      if (std::abs(depth) > 1e9) {
        throw InputError(text("The still depth is ", depth, " at ", place_of_node(grid, i, j),
                              ". Mark missing nodes as land."));
      }
      sites(0, i, j) = static_cast<Real>(depth);
      if (friction_slot < 0) continue;
      const double n = manning(i, j);
      if (n < 0) {
        throw InputError(
            text("Manning's n is ", n, " at ", place_of_node(grid, i, j), "; give 0 or more."));
      }
      sites(friction_slot, i, j) = static_cast<Real>(equations.gravity * n * n);
    }
  }
  Kokkos::deep_copy(medium.domain.sites, host);
}

template <class Real, class Space>
std::shared_ptr<const Medium<Real, Space>> make_medium(const Space& space, const Grid& grid,
                                                       const Coastal& equations, const Operator& op,
                                                       const Bed& bed,
                                                       const SourceSummary& sources) {
  require_finite(bed.still_level, "The still level");
  Medium<Real, Space> medium{
      .domain = {space, grid, Stencils<Real, Space>(space, grid, op)},
      .op = op,
      .traits = {.name = equations.dispersion ? "coastal" : "coastal without dispersion",
                 .floods = true,
                 .land = cliff_depth<Real>,
                 .format = 2,
                 .terms = "2"},
      .fields = CoastalSlots::of(grid.dimensions(), equations.dispersion).fields,
      .is_dispersive = equations.dispersion,
      .gravity = equations.gravity,
      .still_level = bed.still_level};
  const double deepest = deepest_water(grid, equations, bed);
  const CoastalConstants<double> constants =
      coastal_constants(grid, equations, op, deepest, sources);
  if (equations.wet_depth) require_positive(*equations.wet_depth, "wet_depth");
  medium.wet_depth = equations.wet_depth.value_or(10 * constants.film);
  medium.coast = {constants, deepest, equations.deepest.has_value(),
                  longest_coastal_step(constants, sources.drags),
                  longest_coastal_substep(constants, sources.drags)};

  medium.rows = coastal_rows<Real, Space>(grid, equations);

  Domain<Real, Space>& domain = medium.domain;
  if (const auto n = equations.manning.constant()) {
    require_not_negative(*n, "Manning's n");
    domain.fixed.uniform[CoastalFixed::friction] = static_cast<Real>(equations.gravity * *n * *n);
  } else {
    domain.fixed.store(CoastalFixed::friction);
  }
  domain.is_forced = true;  // bores and shores take energy
  grid.ranks().together([&] {
    domain.sites = allocate<Real>(space, "undular::sites", medium.sites().layout.size());
    fill_sites(medium, equations, bed);
  });
  return shared_medium(std::move(medium), sources, deepest);
}

template <int Dimensions, bool Dispersive, class Real, class Space>
CoastalSet<Real, Dimensions, Dispersive> coastal_set(const Medium<Real, Space>& medium) {
  CoastalSet<Real, Dimensions, Dispersive> set;
  set.constants = medium.coast->constants.template as<Real>();
  set.rows = medium.rows.data();
  set.row_mask = set.constants.is_sphere ? ~0 : 0;
  return set;
}

}  // namespace undular::detail
