#include "site.hpp"

using namespace undular;

template <class Real>
Model<Real> make_model(const Case& settings, const Site& site) {
  const Wavemaker<Real> wavemaker(site.grid, site.lines);
  const Sponge<Real> sponge(site.grid, settings.sponges, settings.gravity);
  const auto build = [&]<class Equations>(const Equations& equations) {
    const auto with = [&](const auto& forcing) {
      return Model<Real>(site.grid, equations, sbp(settings.order), site.bed(settings), forcing);
    };
    if constexpr (std::is_same_v<Equations, Coastal>) {
      return with(sources(wavemaker, sponge,
                          OpenSides<Real>(site.grid, sbp(settings.order), site.open_sides)));
    } else {
      const Coriolis<Real> coriolis(settings.latitude.value_or(0));
      if (const auto n = site.manning.constant())
        return with(sources(wavemaker, sponge, coriolis, Manning<Real>(*n, settings.gravity)));
      return with(sources(wavemaker, sponge, coriolis,
                          ManningMap<Real>(site.grid, site.manning, settings.gravity)));
    }
  };
  return settings.blame("bed", [&] { return with_equations(settings, site, build); });
}

template Model<double> make_model(const Case&, const Site&);
template Model<float> make_model(const Case&, const Site&);
