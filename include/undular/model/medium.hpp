#pragma once

#include <undular/backend/forcing.hpp>
#include <undular/model/coastal/set.hpp>
#include <undular/model/equations.hpp>
#include <undular/model/sgn/set.hpp>
#include <undular/sbp/spectrum.hpp>

namespace undular::detail {

/// What only the coastal model has.
struct CoastalMedium {
  CoastalConstants<double> constants;
  double deepest;
  bool is_deepest_given;
  double wet_depth;
  double longest_step;  ///< in s, even where all is dry
};

/// All that is fixed in a model. States share it, so they can outlive the model.
template <class Real, class Space>
struct Medium {
  Domain<Real, Space> domain;
  Operator op;
  int fields;
  bool is_dispersive;
  double gravity;
  double still_level;
  std::array<double, 2> wavenumbers{};  ///< the spectral radius on each axis
  double wet_nodes = 0;                 ///< those that are not land
  double source_decay = 0;              ///< the sources' fastest, in 1/s
  double damping = 0;
  double damping_decay = 0;  ///< of the shortest wave in the deepest water, in 1/s
  std::optional<CoastalMedium> coast{};
  Vector<CoastalRow<Real>, Space> rows{};  ///< the coastal model's

  Layout layout() const { return domain.layout(fields); }
  Slots slots() const { return Slots::of(domain.grid.dimensions(), is_dispersive); }
  CoastalSlots coastal_slots() const {
    return CoastalSlots::of(domain.grid.dimensions(), is_dispersive);
  }
  /// The still depth that marks land.
  Real land() const { return coast ? cliff_depth<Real> : land_depth<Real>; }
  Block<const Real> sites() const {
    return {domain.sites.data(), domain.layout(domain.fixed.count)};
  }
};

/// What a model must know of its sources.
struct SourceSummary {
  bool acts = false;
  int drags = 0;  ///< how many of them only slow the flow
  std::array<bool, 2> opens_axis{};
  std::vector<std::function<double(double)>> decay_rates{};

  /// The most that they pull water of some depth to rest together, in 1/s.
  double decay(double depth) const {
    double sum = 0;
    for (const auto& decay_rate : decay_rates) sum += decay_rate(depth);
    return sum;
  }
};

template <class Real, class Source>
SourceSummary summarise(const Source& sources, const Grid& grid) {
  SourceSummary summary;
  for_each_host_source(sources, [&]<class One>(const One& source) {
    if (regions_of(source, grid).empty()) return;
    summary.acts = true;
    summary.drags += Drags<One, Real> ? 1 : 0;
    if constexpr (Opens<One>) {
      for (const Box& side : source.regions())
        summary.opens_axis[side.x.size() == 1 ? 0 : 1] = true;
    }
    if constexpr (requires { source.decay_rate(1.0); }) {
      summary.decay_rates.emplace_back(
          [&source](double depth) { return source.decay_rate(depth); });
    }
  });
  return summary;
}

/// Completes a medium in which each rank has filled and counted its own nodes.
template <class Real, class Space>
std::shared_ptr<const Medium<Real, Space>> shared_medium(Medium<Real, Space> medium,
                                                         const SourceSummary& sources,
                                                         double deepest) {
  medium.source_decay = sources.decay(deepest);
  medium.wet_nodes = medium.domain.grid.ranks().sum(medium.wet_nodes);
  require(medium.wet_nodes > 0, "Every node is land; leave some water.");
  return std::make_shared<const Medium<Real, Space>>(std::move(medium));
}

}  // namespace undular::detail
