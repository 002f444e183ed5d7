#include "coast.hpp"

using namespace undular;

template <class Real>
void set_unknowns(const State<Real>& state, const std::function<Unknowns(int, int)>& at) {
  const detail::Block<Real> q{state.storage().data(), state.medium().layout()};
  const detail::CoastalSlots s = state.medium().coastal_slots();
  const std::array slots{0, 1, s.hv, s.hw, s.hp, s.hrx, s.hry, s.breaking};
  const Box box = state.grid().owned();
  const Reader<Real> read = state.reader();
  for (int j = box.y.begin; j < box.y.end; ++j) {
    for (int i = box.x.begin; i < box.x.end; ++i) {
      Unknowns values = at(i, j);
      values[0] -= std::max(read.depth(i, j), 0.0);
      for (int f = 0; f < 8; ++f) {
        if (slots[f] >= 0) q(slots[f], i, j) = static_cast<Real>(values[f]);
      }
    }
  }
}

template <class Real>
std::vector<Unknowns> values_of(const Snapshot<Real>& state) {
  const Box box = state.grid().owned();
  const Reader<Real> read = state.reader();
  std::vector<Unknowns> result;
  for (int j = box.y.begin; j < box.y.end; ++j) {
    for (int i = box.x.begin; i < box.x.end; ++i)
      std::copy_n(read.coastal_values(i, j).data(), 8, result.emplace_back().data());
  }
  return result;
}

template <class Real>
std::vector<Unknowns> rates_of(Model<Real>& model, const State<Real>& state) {
  const State<Real> rates(model.medium(), 0);
  model.rate(state.time(), state.storage(), rates.storage());
  return values_of(rates);
}

namespace {

template <int Dimensions, bool Dispersive>
void write_kicks(const State<>& state, const State<>& rates) {
  using namespace detail;
  using Kick = CoastalSet<double, Dimensions, Dispersive, Part::kick>;
  const auto& domain = state.medium().domain;
  const Box all = domain.grid.all();
  const Block<const double> sites = state.medium().sites();
  const auto q = Patch<double>::of(domain.grid, state.storage().data(), state.medium().layout());
  std::vector<double> faces(domain.layout(Dimensions * Kick::face_values).size());
  const NodeInputs<Kick> in{
      coastal_set<Dimensions, Dispersive>(state.medium()).template part<Part::kick>(),
      domain.stencils[0],
      domain.stencils[1],
      domain.fixed,
      Patch<double>::of(domain.grid, sites.data, sites.layout),
      q,
      q,
      1,
      0,
      q,
      faces.data()};
  for_each_node(domain.space, "faces", all,
                NodeFaces<Kick, 0>{in,
                                   {domain.faces(0, all.x, Kick::face_pass(0), 1), all.y},
                                   {all.x, domain.faces(1, all.y, Kick::face_pass(0), 1)},
                                   faces.data()});
  const NodeRate<Kick, NoSource> kick{in, {}, domain.grid.x(), domain.grid.y(), {}};
  const Block<double> to{rates.storage().data(), q.centre.layout};
  for_each_node(domain.space, "kicks", all,
                [&](int i, int j) { in.scatter(to, kick.rate(i, j), i, j); });
}

}  // namespace

std::vector<Unknowns> kicks_of(const State<>& state) {
  const State<> rates(state.shared_medium(), 0);
  const bool is_line = state.grid().dimensions() == 1;
  (state.medium().is_dispersive ? is_line ? write_kicks<1, true> : write_kicks<2, true>
   : is_line ? write_kicks<1, false>
                                : write_kicks<2, false>)(state, rates);
  return values_of(rates);
}

template <class Real>
Model<Real> coastal_model(const Grid& grid, const Coastal& equations, int order, const Bed& bed,
                          Backend backend, Box stirred) {
  const Stirrer<Real> source{stirred};
  if constexpr (std::is_same_v<Real, double>) {
    if (backend == Backend::nodes)
      return {grid, equations, sbp(order), bed, source, NodeTraversal{}};
  }
  return {grid, equations, sbp(order), bed, source};
}

Coast Coast::random(unsigned seed, Kind kind) {
  Coast coast{Scenario::random(seed), kind};
  Scenario& s = coast.layout;
  s.order = std::min(s.order, 6);
  s.wall_x &= kind != Kind::flat;
  s.wall_y &= kind != Kind::flat;
  s.nx = std::max(s.nx, s.order + 1);
  s.ny = s.ny == 0 ? 0 : std::max(s.ny, s.order + 1);
  coast.equations.dispersion = s.dispersive;
  if (s.lambda_field) coast.equations.manning = s.field(7, 0.02, 0.01);
  return coast;
}

double Coast::bed(int i, int j) const {
  const double noise = layout.noise(1, i, j);
  if (kind != Kind::shore) return -0.9 + (kind == Kind::flat ? 0 : 0.02 * noise);
  if (noise > 0.97) return 0.5;
  if (noise < -0.97) return -1;
  const double hills = std::sin(0.07 * i + layout.seed) * std::cos(0.15 * j);
  return std::clamp(-0.3 + 1.1 * hills, -0.9, 0.3) + 0.02 * noise;
}

Unknowns Coast::water(int i, int j) const {
  const auto noise = [&](int stream) { return layout.roughness * layout.noise(stream, i, j); };
  const double h = 0.03 * noise(2) - bed(i, j);
  if (h < 0.002) return {};
  return {h,
          h * 0.6 * noise(3),
          h * 0.6 * noise(4),
          h * 1.8 * std::sqrt(h) * noise(5),
          h * 0.1 * noise(6),
          h * 0.1 * noise(8),
          h * 0.1 * noise(9),
          equations.breaking ? std::max(0.0, 3 * noise(10) - 2) : 0};
}

template <class Real>
Model<Real> Coast::model(Backend backend) const {
  const Grid grid = layout.grid();
  const auto elevation = [&](double x, double y) {
    return bed(static_cast<int>(std::lround((x + 1) / 0.25)),
               static_cast<int>(std::lround(y / 0.375)));
  };
  const Box stirred{{1, layout.stirred ? layout.nx / 2 : 1}, {0, layout.ny / 2 + 1}};
  return coastal_model<Real>(grid, equations, layout.order, {.elevation = elevation}, backend,
                             stirred);
}

double least_depth(const Snapshot<>& state) {
  const Box box = state.grid().owned();
  const Reader<> read = state.reader();
  double least = INFINITY;
  for (int j = box.y.begin; j < box.y.end; ++j) {
    for (int i = box.x.begin; i < box.x.end; ++i)
      least = strict_min(least, std::max(read.depth(i, j), 0.0) + read.stored(0, i, j));
  }
  return least;
}

template void set_unknowns(const State<double>&, const std::function<Unknowns(int, int)>&);
template void set_unknowns(const State<float>&, const std::function<Unknowns(int, int)>&);
template std::vector<Unknowns> values_of(const Snapshot<double>&);
template std::vector<Unknowns> rates_of(Model<double>&, const State<double>&);
template std::vector<Unknowns> rates_of(Model<float>&, const State<float>&);
template Model<double> coastal_model(const Grid&, const Coastal&, int, const Bed&, Backend, Box);
template Model<float> coastal_model(const Grid&, const Coastal&, int, const Bed&, Backend, Box);
template Model<double> Coast::model(Backend) const;
template Model<float> Coast::model(Backend) const;
