#pragma once

#include <undular/grid/exact_sum.hpp>
#include <undular/grid/shape.hpp>
#include <undular/model/snapshot.hpp>
#include <undular/support/curve.hpp>
#include <undular/support/entry.hpp>

namespace undular {

namespace detail {

struct NodeWeight {
  int i, j;
  double weight;
  /// A model that floods falls back on the corners of the position's cell.
  enum Role : int { in_stencil, corner, nearest_corner } role = in_stencil;
};

/// The Lagrange weights of the `points` nodes around a position, shifted to stay between walls.
UNDULAR_ON_DEMAND
std::vector<std::pair<int, double>> lagrange_weights(const Axis& axis, double position,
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

UNDULAR_ON_DEMAND
std::vector<NodeWeight> interpolation(const Grid& grid, const Position& position, int points) {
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

/// One rank's part of one value. The sums are split in two, so that their totals over the ranks do
/// not depend on which rank has which node.
struct ProbeShare {
  enum : int { wide, near = 2, near_weight = 4, dry_in_stencil = 6, nearest_is_dry, size };

  static double value(const double* total) {
    const auto sum = [&](int first) { return total[first] + total[first + 1]; };
    if (total[dry_in_stencil] == 0) return sum(wide);
    return total[nearest_is_dry] == 0 ? sum(near) / sum(near_weight) : NAN;
  }
};

/// `nodes` holds i, j and the role of each node.
template <class Real, class Space>
void gather(const Snapshot<Real, Space>& state, const Vector<int, Space>& starts,
            const Vector<int, Space>& nodes, const Vector<double, Space>& weights,
            Quantities quantities, const Vector<double, Space>& out) {
  using Share = ProbeShare;
  const Reader<Real> read = state.reader();
  const Splitter splitter(1e5, 64);
  for_each_index(
      state.space(), "undular::probe", out.size() / Share::size, KOKKOS_LAMBDA(Index n) {
        const Index point = n / quantities.count;
        const Quantity quantity = quantities.list[n % quantities.count];
        Array<double, Share::size> share{};
        const auto add = [&](int first, double term) {
          splitter.add(term, share[first], share[first + 1]);
        };
        for (Index m = starts(point); m < starts(point + 1); ++m) {
          const int i = nodes(3 * m), j = nodes(3 * m + 1), role = nodes(3 * m + 2);
          const bool is_known = read.has(quantity, i, j);
          const double term = is_known ? weights(m) * read(quantity, i, j) : 0;
          if (role == NodeWeight::in_stencil) {
            add(Share::wide, term);
            share[Share::dry_in_stencil] +=
                quantity == Quantity::bed || quantity == Quantity::bed_shift || read.is_wet(i, j)
                    ? 0
                    : 1;
          } else {
            add(Share::near, term);
            add(Share::near_weight, is_known ? weights(m) : 0);
            share[Share::nearest_is_dry] += role == NodeWeight::nearest_corner && !is_known ? 1 : 0;
          }
        }
        for (int part = 0; part < Share::size; ++part) out(n * Share::size + part) = share[part];
      });
}

}  // namespace detail

/// Interpolates some quantities to fixed positions, at the operator's order, reading only the nodes
/// around them. Beside land or dry ground it takes fewer nodes, and where the nearest node has no
/// value it gives NaN.
template <class Real = double, class Space = DefaultSpace>
class Probe {
 public:
  /// `state` is any state of the model that will be probed. Throws InputError for a position
  /// outside the grid, or unless there are 1 to 8 quantities.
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
    for (Stencil& stencil : stencils(state, positions)) {
      if (state.medium().traits.floods && !stencil.empty())
        add_corners(stencil, grid, positions[wet_.size()]);
      wet_.push_back(!stencil.empty());
      for (const auto& [i, j, weight, role] : stencil) {
        if (weight == 0 || !grid.owned().contains(i, j)) continue;
        nodes.insert(nodes.end(), {i, j, role});
        weights.push_back(weight);
      }
      starts.push_back(static_cast<int>(weights.size()));
    }
    starts_ = detail::upload<int>(state.space(), "undular::probe", starts);
    nodes_ = detail::upload<int>(state.space(), "undular::probe", nodes);
    weights_ = detail::upload<double>(state.space(), "undular::probe", weights);
    values_ = detail::allocate<double>(
        state.space(), "undular::probe",
        std::ssize(positions) * quantities_.count * detail::ProbeShare::size);
    host_ = Kokkos::create_mirror_view(values_);
  }

  /// False if the position is on land, which never floods.
  bool is_wet(std::size_t position) const { return wet_.at(position); }

  /// Each position's quantities in turn. Every rank must call. Throws InputError for a state of
  /// another model.
  std::vector<double> operator()(const Snapshot<Real, Space>& state) const {
    std::vector<double> shares, values;
    append_share(state, shares);
    append_values(shares, values);
    return values;
  }

  /// Appends this rank's share of those values, which needs no communication. Throws InputError for
  /// a state of another model.
  void append_share(const Snapshot<Real, Space>& state, std::vector<double>& shares) const {
    state.require_model(model_.shared_medium(), "probe");
    detail::gather(state, starts_, nodes_, weights_, quantities_, values_);
    if constexpr (!detail::on_host<Space>) Kokkos::deep_copy(host_, values_);
    shares.insert(shares.end(), host_.data(), host_.data() + host_.size());
  }

  /// Turns the shares of any number of samples into values, and clears them. Every rank must call.
  void append_values(std::vector<double>& shares, std::vector<double>& values) const {
    model_.grid().ranks().sum(shares);
    for (std::size_t n = 0; n < shares.size() / detail::ProbeShare::size; ++n) {
      values.push_back(wet_[n / quantities_.count % wet_.size()]
                           ? detail::ProbeShare::value(&shares[n * detail::ProbeShare::size])
                           : NAN);
    }
    shares.clear();
  }

 private:
  using Stencil = std::vector<detail::NodeWeight>;

  static void add_corners(Stencil& stencil, const Grid& grid, const Position& position) {
    Stencil corners = detail::interpolation(grid, position, 2);
    for (auto& corner : corners) corner.role = detail::NodeWeight::corner;
    std::max_element(corners.begin(), corners.end(), [](const auto& a, const auto& b) {
      return a.weight < b.weight;
    })->role = detail::NodeWeight::nearest_corner;
    stencil.insert(stencil.end(), corners.begin(), corners.end());
  }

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
        for (const auto& [i, j, weight, role] : result[n]) {
          land.push_back(
              grid.owned().contains(i, j) && sites(0, i, j) <= state.medium().land() ? 1 : 0);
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
/// from the first. Throws InputError for under two points, or one outside the grid.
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
/// Throws InputError as transect() does.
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
