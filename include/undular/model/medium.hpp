#pragma once

#include <undular/backend/forcing.hpp>
#include <undular/model/bed_motion.hpp>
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
  double longest_step, longest_substep;  ///< of rk4 and of split(), in s, even where all is dry
};

/// What the rest of the library asks of an equation set.
struct Traits {
  const char* name;  ///< in checkpoints
  bool floods;
  double land;  ///< the still depth that marks it
  int format;   ///< the first of results and checkpoints that holds it
  /// Changes whenever its rates do, since stored ones then no longer hold; empty if they never
  /// have.
  const char* terms = "";
  bool has_lambda = false;
};

/// All that is fixed in a model. States share it, so they can outlive the model.
template <class Real, class Space>
struct Medium {
  Domain<Real, Space> domain;
  Operator op;
  Traits traits;
  int fields;
  bool is_dispersive;
  double gravity;
  double still_level;
  std::array<double, 2> wavenumbers{};  ///< the spectral radius on each axis
  double wet_nodes = 0;                 ///< those that are not land
  double source_decay = 0;              ///< the sources' fastest, in 1/s
  double damping = 0;
  double damping_decay = 0;  ///< of the shortest wave in the deepest water, in 1/s
  double wet_depth = 0;      ///< observers take shallower water as dry
  std::optional<CoastalMedium> coast{};
  Vector<CoastalRow<Real>, Space> rows{};  ///< the coastal model's
  /// If the bed moves, the model's sites follow its steps, and each state has a medium of its own
  /// whose `live` one is the model's.
  std::shared_ptr<Ground<Real, Space>> ground{};
  std::shared_ptr<const Medium> live{};

  const Medium& of_model() const { return live ? *live : *this; }
  /// Runs `work` with the model's bed as it is at a time.
  void visit(double t, const std::function<void()>& work) const {
    ground ? ground->visit(t, work) : work();
  }
  Layout layout() const { return domain.layout(fields); }
  Slots slots() const { return Slots::of(domain.grid.dimensions(), is_dispersive); }
  CoastalSlots coastal_slots() const {
    return CoastalSlots::of(domain.grid.dimensions(), is_dispersive);
  }
  /// The still depth that marks land.
  Real land() const { return static_cast<Real>(traits.land); }
  Block<const Real> sites() const {
    return {domain.sites.data(), domain.layout(domain.fixed.count)};
  }
};

/// The medium for a state at some time.
template <class Real, class Space>
std::shared_ptr<const Medium<Real, Space>> medium_at(
    std::shared_ptr<const Medium<Real, Space>> medium, double t) {
  if (!medium->ground) return medium;
  const auto own = std::make_shared<Medium<Real, Space>>(*medium);
  own->domain.sites = medium->ground->sites_at(t);
  if (!own->live) own->live = std::move(medium);
  return own;
}

/// The medium, with the moving ground that one of the sources may bring.
template <class Real, class Space, class Source>
std::shared_ptr<const Medium<Real, Space>> with_ground(
    std::shared_ptr<const Medium<Real, Space>> medium, const Source& sources) {
  for_each_host_source(sources, [&]<class One>(const One& source) {
    if constexpr (MovesBed<One>) {
      const auto moving = std::make_shared<Medium<Real, Space>>(*medium);
      moving->ground = source.ground_for(*medium);
      if (!moving->ground) return;
      require(!medium->ground, "A model has two moving beds; give all motions to one.");
      medium = moving;
    }
  });
  return medium;
}

/// What a model must know of its sources.
struct SourceSummary {
  bool acts = false;
  int drags = 0;           ///< how many of them only slow the flow
  Array<bool, 4> opens{};  ///< each Side
  std::vector<std::function<double(double)>> decay_rates{};

  /// The most that they pull water of some depth to rest together, in 1/s.
  double decay(double depth) const {
    double sum = 0;
    for (const auto& decay_rate : decay_rates) sum += decay_rate(depth);
    return sum;
  }
};

template <class Source>
SourceSummary summarise(const Source& sources, const Grid& grid) {
  SourceSummary summary;
  for_each_host_source(sources, [&]<class One>(const One& source) {
    if (Taps<One> || regions_of(source, grid).empty()) return;
    summary.acts = true;
    summary.drags += Drags<One> ? 1 : 0;
    if constexpr (Opens<One>) {
      for (const Box& side : source.regions()) {
        const int axis = side.x.size() == 1 ? 0 : 1;
        summary.opens[2 * axis + ((axis == 0 ? side.x : side.y).begin == 0 ? 0 : 1)] = true;
      }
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
