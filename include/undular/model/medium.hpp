#pragma once

#include <undular/backend/forcing.hpp>
#include <undular/model/equations.hpp>
#include <undular/model/sgn/set.hpp>
#include <undular/sbp/spectrum.hpp>

namespace undular::detail {

/// All that is fixed in a model. States share it, so they can outlive the model.
template <class Real, class Space>
struct Medium {
  Domain<Real, Space> domain;
  Operator op;
  Slots slots;
  double gravity;
  double still_level;
  std::array<double, 2> wavenumbers{};  ///< the spectral radius on each axis
  double wet_nodes = 0;
  double source_decay = 0;  ///< the sources' fastest, in 1/s
  double damping = 0;

  Layout layout() const { return domain.layout(slots.fields); }
  bool is_dispersive() const { return slots.xi != Slots::none; }
  Block<const Real> sites() const {
    return {domain.sites.data(), domain.layout(domain.fixed.count)};
  }
};

/// What a model must know of its sources.
struct SourceSummary {
  bool acts = false;
  std::vector<std::function<double(double)>> decay_rates{};
};

template <class Source>
SourceSummary summarise(const Source& sources, const Grid& grid) {
  SourceSummary summary;
  for_each_host_source(sources, [&]<class One>(const One& source) {
    if (regions_of(source, grid).empty()) return;
    summary.acts = true;
    if constexpr (requires { source.decay_rate(1.0); }) {
      summary.decay_rates.emplace_back(
          [&source](double depth) { return source.decay_rate(depth); });
    }
  });
  return summary;
}

}  // namespace undular::detail
