// A user's likely mistakes. With MISTAKES defined it must not compile, and the test reads why.
#include <undular/undular.hpp>

using namespace undular;

struct Misspelt {
  void prepair(int /*stage*/, double t) { time = t; }
  Rates<> operator()(const Point<>& /*at*/) const { return {.h = time}; }
  double decay_rate() const { return time; }
  double time = 0;
};

struct NotConst {
  Rates<> operator()(const Point<>& /*at*/) { return {.h = ++calls}; }
  double calls = 0;
};

static_assert(SourceTerm<Misspelt> && !PreparedSource<Misspelt> && !SourceTerm<NotConst>);
static_assert(PreparedSource<Wavemaker<>> && LocalSource<Sponge<>> && StiffSource<Sponge<>>);

#if defined(MISTAKES)
void run(const Grid& grid) {
  Model model(grid, ShallowWater{}, sbp(2), {-1}, sources(Misspelt{}, NotConst{}));
  State state = model.state();
  integrate(model, state, 1, {}, [](const Snapshot<>& /*now*/) {});
  integrate(model, state, 1, {}, each_step([](double /*t*/) {}));
}
#endif
