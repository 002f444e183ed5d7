#pragma once

#include <undular/model/snapshot.hpp>
#include <undular/support/curve.hpp>

namespace undular {

struct Position {
  double x = 0;
  double y = 0;
};

namespace detail {

struct NodeWeight {
  int i, j;
  double weight;
};

/// The Lagrange weights of the `points` nodes around a position, shifted to stay between walls.
inline std::vector<std::pair<int, double>> lagrange_weights(const Axis& axis, double position,
                                                            int points) {
  points = std::min(points, axis.nodes());
  const double at = points == 1 ? 0 : (position - axis.lower()) / axis.spacing();
  int first = static_cast<int>(std::floor(at)) - (points - 1) / 2;
  if (!axis.is_periodic()) first = std::clamp(first, 0, axis.nodes() - points);
  std::vector<std::pair<int, double>> weights;
  for (int n = first; n < first + points; ++n) {
    double weight = 1;
    for (int m = first; m < first + points; ++m) weight *= m == n ? 1 : (at - m) / (n - m);
    weights.emplace_back(wrap(n, axis.nodes()), weight);
  }
  return weights;
}

inline std::vector<NodeWeight> interpolation(const Grid& grid, const Position& position,
                                             int points) {
  std::vector<NodeWeight> nodes;
  for (const auto& [j, along_y] : lagrange_weights(grid.y(), position.y, points)) {
    for (const auto& [i, along_x] : lagrange_weights(grid.x(), position.x, points))
      nodes.push_back({i, j, along_x * along_y});
  }
  return nodes;
}

/// Quantities to read in one kernel.
struct Quantities {
  Array<Quantity, 8> list;
  int count;
};

template <class Real, class Space>
void gather(const Snapshot<Real, Space>& state, const Vector<int, Space>& starts,
            const Vector<int, Space>& nodes, const Vector<double, Space>& weights,
            Quantities quantities, const Vector<double, Space>& out) {
  const Reader<Real> read = state.reader();
  for_each_index(
      state.space(), "undular::probe", out.size(), KOKKOS_LAMBDA(Index n) {
        const Index point = n / quantities.count;
        double sum = 0;
        for (Index m = starts(point); m < starts(point + 1); ++m) {
          sum += weights(m) *
                 read(quantities.list[n % quantities.count], nodes(2 * m), nodes(2 * m + 1));
        }
        out(n) = sum;
      });
}

}  // namespace detail

/// Interpolates some quantities to fixed positions, at the operator's order, reading only the nodes
/// around them. Beside land it takes fewer nodes, and on land it gives NaN.
template <class Real = double, class Space = DefaultSpace>
class Probe {
 public:
  /// `state` is any state of the model that will be probed.
  Probe(const Snapshot<Real, Space>& state, const std::vector<Position>& positions,
        const std::vector<Quantity>& quantities)
      : model_(state.shared_medium(), {0, nullptr}) {
    detail::require(!quantities.empty() && quantities.size() <= 8, "A probe has ",
                    quantities.size(), " quantities; give 1 to 8.");
    quantities_.count = static_cast<int>(quantities.size());
    std::copy(quantities.begin(), quantities.end(), quantities_.list.data());
    const Grid& grid = state.grid();
    for (const auto& [x, y] : positions) {
      detail::require(grid.x().contains(x) && (grid.dimensions() == 1 || grid.y().contains(y)),
                      "The point at ", detail::place(grid, x, y),
                      " lies outside the grid; move it inside.");
    }
    std::vector<int> starts{0}, nodes;
    std::vector<double> weights;
    for (const auto& stencil : stencils(state, positions)) {
      wet_.push_back(!stencil.empty());
      for (const auto& [i, j, weight] : stencil) {
        if (weight == 0 || !grid.owned().contains(i, j)) continue;
        nodes.insert(nodes.end(), {i, j});
        weights.push_back(weight);
      }
      starts.push_back(static_cast<int>(weights.size()));
    }
    starts_ = detail::upload<int>(state.space(), "undular::probe", starts);
    nodes_ = detail::upload<int>(state.space(), "undular::probe", nodes);
    weights_ = detail::upload<double>(state.space(), "undular::probe", weights);
    values_ = detail::allocate<double>(state.space(), "undular::probe",
                                       std::ssize(positions) * quantities_.count);
    host_ = Kokkos::create_mirror_view(values_);
  }

  bool is_wet(std::size_t position) const { return wet_.at(position); }

  /// Each position's quantities in turn.
  std::vector<double> operator()(const Snapshot<Real, Space>& state) const {
    std::vector<double> values;
    append_share(state, values);
    model_.grid().ranks().sum(values);
    return values;
  }

  /// Appends this rank's share of those values, for the caller to sum over the ranks later.
  void append_share(const Snapshot<Real, Space>& state, std::vector<double>& values) const {
    model_.require_same_model(state, "probe");
    detail::gather(state, starts_, nodes_, weights_, quantities_, values_);
    if constexpr (!detail::on_host<Space>) Kokkos::deep_copy(host_, values_);
    for (std::size_t n = 0; n < host_.size(); ++n)
      values.push_back(wet_[n / quantities_.count] ? host_(n) : NAN);
  }

 private:
  using Stencil = std::vector<detail::NodeWeight>;

  /// For each position, the widest stencil that is all wet; failing that, the wet corners of its
  /// cell; and none if the nearest node is land.
  static std::vector<Stencil> stencils(const Snapshot<Real, Space>& state,
                                       const std::vector<Position>& positions) {
    const Grid& grid = state.grid();
    const auto host = detail::download(state.medium().domain.sites);
    const detail::Block<const Real> sites{host.data(), state.medium().sites().layout};
    std::vector<Stencil> result(positions.size());
    std::vector<bool> settled(positions.size());
    for (int points = detail::round_up(state.medium().op.order, 2); points >= 2; points -= 2) {
      std::vector<double> land;
      for (std::size_t n = 0; n < positions.size(); ++n) {
        if (settled[n]) continue;
        result[n] = detail::interpolation(grid, positions[n], points);
        for (const auto& [i, j, weight] : result[n]) {
          land.push_back(
              grid.owned().contains(i, j) && sites(0, i, j) <= detail::land_depth<Real> ? 1 : 0);
        }
      }
      grid.ranks().sum(land);
      const double* flags = land.data();
      for (std::size_t n = 0; n < positions.size(); ++n) {
        if (settled[n]) continue;
        const std::span mine(flags, result[n].size());
        flags += mine.size();
        settled[n] = std::count(mine.begin(), mine.end(), 1) == 0;
        if (!settled[n] && points == 2) drop_land(result[n], mine);
      }
    }
    return result;
  }

  static void drop_land(Stencil& corners, std::span<const double> land) {
    std::array<double, 2> heaviest{};  // wet, then dry
    double total = 0;
    for (std::size_t n = 0; n < corners.size(); ++n) {
      double& most = heaviest[land[n] == 0 ? 0 : 1];
      most = std::max(most, corners[n].weight);
      if (land[n] != 0) corners[n].weight = 0;
      total += corners[n].weight;
    }
    if (heaviest[1] > heaviest[0]) corners.clear();
    for (auto& corner : corners) corner.weight /= total;
  }

  Snapshot<Real, Space> model_;  // without values
  detail::Quantities quantities_{};
  std::vector<bool> wet_;
  Vector<int, Space> starts_, nodes_;
  Vector<double, Space> weights_, values_;
  detail::Mirror<Vector<double, Space>> host_;
};

/// A quantity at `count` evenly spaced points from one position to another, against the distance
/// from the first.
template <class Real, class Space>
Curve transect(const Snapshot<Real, Space>& state, Quantity quantity, const Position& from,
               const Position& to, int count) {
  detail::require(count >= 2, "A transect has ", count, " points; give 2 or more.");
  Curve curve;
  std::vector<Position> positions;
  for (int n = 0; n < count; ++n) {
    const double part = n / (count - 1.0);
    positions.push_back({std::lerp(from.x, to.x, part), std::lerp(from.y, to.y, part)});
    curve.x.push_back(part * std::hypot(to.x - from.x, to.y - from.y));
  }
  curve.y = Probe<Real, Space>(state, positions, {quantity})(state);
  return curve;
}

/// A quantity against x along the line at `y`, with `refinement` points to each node spacing.
template <class Real, class Space>
Curve profile(const Snapshot<Real, Space>& state, Quantity quantity, double y = 0,
              int refinement = 1) {
  const Axis& x = state.grid().x();
  const int cells = x.is_periodic() ? x.nodes() : x.nodes() - 1;
  Curve curve = transect(state, quantity, {x.lower(), y}, {x.upper(), y}, cells * refinement + 1);
  for (double& at : curve.x) at += x.lower();
  return curve;
}

}  // namespace undular
