#include "site.hpp"

using namespace undular;

template <class Real>
Model<Real> make_model(const Case& settings, const Site& site) {
  const auto forcing = sources(Wavemaker<Real>(site.grid, site.lines),
                               Sponge<Real>(site.grid, settings.sponges, settings.gravity),
                               Manning<Real>(settings.manning, settings.gravity));
  const auto build = [&](const auto& equations) {
    return Model<Real>(site.grid, equations, sbp(settings.order), site.bed(settings), forcing);
  };
  return settings.blame("bed", [&] {
    return settings.dispersive ? build(equations_of(settings))
                               : build(ShallowWater{settings.gravity, settings.damping});
  });
}

template Model<double> make_model(const Case&, const Site&);
template Model<float> make_model(const Case&, const Site&);
