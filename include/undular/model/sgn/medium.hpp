// The fixed fields of the Serre-Green-Naghdi and shallow-water equations.
#pragma once

#include <undular/model/medium.hpp>

namespace undular::detail {

/// Writes the fixed fields of this rank's nodes and counts the wet ones. Returns their largest
/// depth.
template <class Real, class Space>
double fill_sites(Medium<Real, Space>& medium, const SerreGreenNaghdi& equations, const Bed& bed,
                  bool needs_depth) {
  const Grid& grid = medium.domain.grid;
  const int lambda_slot = medium.domain.fixed.slot[SgnFixed::lambda];
  const int speed_slot = medium.domain.fixed.slot[SgnFixed::speed];
  const auto host = Kokkos::create_mirror_view(medium.domain.sites);
  const Block<Real> sites{host.data(), medium.sites().layout};
  const auto elevation = bed.elevation.on(grid, "The bed");
  const auto land = bed.land.on(grid, "The land mask");
  const auto lambda = equations.lambda.on(grid, "lambda");
  const Box owned = grid.owned();
  double deepest = 0;
  for (int j = owned.y.begin; j < owned.y.end; ++j) {
    for (int i = owned.x.begin; i < owned.x.end; ++i) {
      if (land(i, j) != 0) {
        sites(0, i, j) = land_depth<Real>;
        continue;
      }
      ++medium.wet_nodes;
      const double depth = bed.still_level - elevation(i, j);
      deepest = std::max(deepest, depth);
      if ((needs_depth && depth <= 0) || std::abs(depth) > 1e9) {
        throw InputError(text("The still depth is ", depth, " at ", place_of_node(grid, i, j),
                              ". Set the bed's still_level to the level of the water, and mark "
                              "dry or missing nodes as land."));
      }
      sites(0, i, j) = static_cast<Real>(depth);
      if (speed_slot >= 0)
        sites(speed_slot, i, j) = static_cast<Real>(std::sqrt(equations.gravity * depth));
      if (lambda_slot < 0) continue;
      const double value = equations.lambda_factor
                               ? *equations.lambda_factor * equations.gravity * depth
                               : lambda(i, j);
      if (value < 0) {
        throw InputError(
            text("lambda is ", value, " at ", place_of_node(grid, i, j), "; give 0 or more."));
      }
      sites(lambda_slot, i, j) = static_cast<Real>(value);
    }
  }
  Kokkos::deep_copy(medium.domain.sites, host);
  return deepest;
}

template <class Real, class Space>
std::shared_ptr<const Medium<Real, Space>> make_medium(const Space& space, const Grid& grid,
                                                       const SerreGreenNaghdi& equations,
                                                       bool dispersive, const Operator& op,
                                                       const Bed& bed,
                                                       const SourceSummary& sources) {
  require(!grid.is_sphere(),
          "Only the coastal model runs on a sphere; use Coastal, or a plane grid.");
  require_positive(equations.gravity, "Gravity");
  require_not_negative(equations.damping, "damping");
  require_finite(bed.still_level, "The still level");
  Medium<Real, Space> medium{{space, grid, Stencils<Real, Space>(space, grid, op)},
                             op,
                             {.name = dispersive ? "sgn" : "shallow-water",
                              .floods = false,
                              .land = land_depth<Real>,
                              .format = 1,
                              .has_lambda = dispersive},
                             Slots::of(grid.dimensions(), dispersive).fields,
                             dispersive,
                             equations.gravity,
                             bed.still_level};
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    medium.wavenumbers[axis] = spectral_radius(op, grid.axis(axis));
  }
  Domain<Real, Space>& domain = medium.domain;
  FixedFields<Real>& fields = domain.fixed;
  if (equations.lambda_factor) require_not_negative(*equations.lambda_factor, "lambda_factor");
  if (const auto uniform = equations.lambda.constant(); uniform && !equations.lambda_factor) {
    require_not_negative(*uniform, "lambda");
    fields.uniform[SgnFixed::lambda] = static_cast<Real>(*uniform);
  } else {
    fields.store(SgnFixed::lambda);
  }
  if (equations.damping > 0) fields.store(SgnFixed::speed);
  medium.damping = equations.damping;
  domain.is_forced = sources.acts || equations.damping > 0;

  const bool needs_depth =
      equations.lambda_factor || equations.damping > 0 || !sources.decay_rates.empty();
  double deepest = 0;
  grid.ranks().together([&] {
    domain.sites = allocate<Real>(space, "undular::sites", domain.layout(fields.count).size());
    deepest = fill_sites(medium, equations, bed, needs_depth);
  });
  deepest = grid.ranks().max(deepest);
  for (int axis = 0; axis < grid.dimensions(); ++axis)
    medium.damping_decay +=
        medium.damping * std::sqrt(medium.gravity * deepest) / grid.spacing(axis);
  return shared_medium(std::move(medium), sources, deepest);
}

template <int Dimensions, bool Dispersive, class Real, class Space>
SgnSet<Real, Dimensions, Dispersive> sgn_set(const Medium<Real, Space>& medium) {
  SgnSet<Real, Dimensions, Dispersive> set;
  set.gravity = static_cast<Real>(medium.gravity);
  set.damping = static_cast<Real>(medium.damping);
  set.scale = static_cast<Real>(medium.damping / (64 * medium.gravity));
  set.has_land = medium.wet_nodes < static_cast<double>(medium.domain.grid.nodes());
  for (int axis = 0; axis < 2; ++axis)
    set.wavenumbers[axis] = static_cast<Real>(medium.wavenumbers[axis]);
  return set;
}

/// Shallow water is the case λ = 0, as far as the fixed fields go.
inline SerreGreenNaghdi as_general(const ShallowWater& equations) {
  return {.gravity = equations.gravity, .lambda = 0, .damping = equations.damping};
}
inline const SerreGreenNaghdi& as_general(const SerreGreenNaghdi& equations) { return equations; }

}  // namespace undular::detail
