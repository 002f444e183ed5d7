// Sides through which long waves enter and leave, for the coastal model.
#pragma once

#include <functional>
#include <span>
#include <undular/grid/grid.hpp>
#include <undular/model/point.hpp>
#include <undular/sbp/operator.hpp>
#include <undular/sources/side.hpp>
#include <undular/sources/stage_table.hpp>
#include <undular/sources/tidal_side.hpp>

namespace undular {

/// One open side, and the water outside it: by default, still water.
struct OpenSide {
  /// Writes a value at time t for each node along the side. It is called on the host.
  using Signal = std::function<void(double t, std::span<double> values)>;

  Side side = Side::west;
  Signal elevation{};  ///< above still water, in m
  /// Outwards, in m/s. Without it, the elevation is that of a long wave on its way in.
  Signal velocity{};
};

/// A side through which a long wave of height elevation(t, x, y) above still water comes in.
inline OpenSide incoming(const Grid& grid, Side side,
                         std::function<double(double, double, double)> elevation) {
  const int axis = detail::axis_of(side);
  const double across = detail::is_lower(side) ? grid.axis(axis).lower() : grid.axis(axis).upper();
  return {side, [=, along = grid.axis(1 - axis)](double t, std::span<double> values) {
            for (int n = 0; n < std::ssize(values); ++n) {
              values[n] = axis == 0 ? elevation(t, across, along.coordinate(n))
                                    : elevation(t, along.coordinate(n), across);
            }
          }};
}

/// Any number of open sides, as one source. Each is the wall with a leak; it reflects about
/// (kd)²/12 of a wave, so wind waves need a wavemaker and a sponge instead.
template <class Real = double, class Space = DefaultSpace>
class OpenSides {
 public:
  using Role = detail::OpeningRole<OpenSides>;

  /// Give it the model's grid and operator. Throws InputError for a side that is periodic, is given
  /// twice, or that the grid lacks.
  OpenSides(const Grid& grid, const Operator& op, std::vector<OpenSide> sides,
            const Space& space = {})
      : OpenSides(grid, op, std::move(sides), Tide{}, space) {}

  /// The same under a tide, on which the waves come in. A side with a velocity takes no tide. Every
  /// rank must call. It throws as the first does.
  OpenSides(const Grid& grid, const Operator& op, std::vector<OpenSide> sides, const Tide& tide,
            const Space& space = {})
      : nx_(grid.x().nodes()), ny_(grid.y().nodes()) {
    std::vector<typename Table::Row> rows;
    std::vector<OpenSide::Signal> rests = follow(grid, tide, sides, space);
    for (OpenSide& open : sides) {
      const int axis = detail::axis_of(open.side);
      Entry& entry = entries_[static_cast<int>(open.side)];
      detail::require(axis < grid.dimensions() && !grid.axis(axis).is_periodic(), "The ",
                      detail::name_of(open.side),
                      " side cannot be open, as its axis is periodic or missing; give the grid a "
                      "walled axis there.");
      detail::require(entry.over_weight == 0, "The ", detail::name_of(open.side),
                      " side is given twice; add its waves into one signal.");
      entry.over_weight =
          static_cast<Real>(1 / (op.weight(grid.axis(axis), 0) * grid.spacing(axis)));
      OpenSide::Signal& rest = rests[&open - sides.data()];
      entry.gives_velocity = open.velocity && !rest;
      for (const auto& [signal, row] : {std::pair{&open.elevation, &entry.elevation},
                                        {&open.velocity, &entry.velocity},
                                        {&rest, &entry.rest}}) {
        if (!*signal) continue;
        *row = static_cast<int>(rows.size());
        rows.push_back({std::move(*signal), grid.axis(1 - axis).nodes()});
      }
    }
    table_ = Table(std::move(rows), space);
  }

  /// The boxes of nodes outside which it adds nothing.
  std::vector<Box> regions() const {
    const std::array<Box, 4> edges{{{{0, 1}, {0, ny_}},
                                    {{nx_ - 1, nx_}, {0, ny_}},
                                    {{0, nx_}, {0, 1}},
                                    {{0, nx_}, {ny_ - 1, ny_}}}};
    std::vector<Box> boxes;
    for (int side = 0; side < 4; ++side) {
      if (entries_[side].over_weight > 0) boxes.push_back(edges[side]);
    }
    return boxes;
  }

  /// Works out the water outside for a stage's time; once all stages have it, sends it to the
  /// device.
  void prepare(int stage, double t) { table_.prepare(stage, t); }
  void finish_preparing() { table_.finish_preparing(); }

  /// For the library's own use.
  std::shared_ptr<detail::Follower<Real, Space>> follower() const { return currents_(); }

  /// Calls visit(Outside) for each open side that a node lies on.
  template <class Visit>
  KOKKOS_FORCEINLINE_FUNCTION void for_each_outside(int i, int j, int stage,
                                                    const Visit& visit) const {
    UNDULAR_UNROLL
    for (int side = 0; side < 4; ++side) {
      const Entry& entry = entries_[side];
      const int axis = side / 2;
      const int outward = side % 2 == 0 ? -1 : 1;
      const int last = (axis == 0 ? nx_ : ny_) - 1;
      if (entry.over_weight == 0 || (axis == 0 ? i : j) != (outward < 0 ? 0 : last)) continue;
      const auto read = [&](int row) {
        return row < 0 ? Real{} : table_(stage, row, axis == 0 ? j : i);
      };
      visit(detail::Outside<Real>{axis, static_cast<Real>(outward), entry.over_weight,
                                  read(entry.elevation), read(entry.velocity), entry.gives_velocity,
                                  read(entry.rest)});
    }
  }

 private:
  using Table = detail::StageTable<Real, Space>;

  struct Entry {
    Real over_weight = 0;                          // 0 if the side is not open
    int elevation = -1, velocity = -1, rest = -1;  // rows of the table
    bool gives_velocity = false;
  };

  /// Puts the sides' signals under the tide, and returns those of its own level.
  std::vector<OpenSide::Signal> follow(const Grid& grid, const Tide& tide,
                                       std::vector<OpenSide>& sides, const Space& space) {
    std::vector<OpenSide::Signal> rests(sides.size());
    std::vector<std::shared_ptr<detail::TidalSide>> tidal;
    std::vector<OpenSide*> following;
    for (OpenSide& open : sides) {
      if (open.velocity || !tide.acts()) continue;
      const auto side = tidal.emplace_back(
          std::make_shared<detail::TidalSide>(grid, open.side, tide, open.elevation));
      open.elevation = [side](double t, std::span<double> out) {
        std::ranges::copy(side->at(t).surface(), out.begin());
      };
      rests[&open - sides.data()] = [side](double t, std::span<double> out) {
        std::ranges::copy(side->at(t).rest(), out.begin());
      };
      following.push_back(&open);
    }
    if (!tide.level || tidal.empty()) return rests;
    currents_() = std::make_shared<detail::TidalCurrents<Real, Space>>(space, tidal, tide.memory);
    std::size_t first = 1;
    for (std::size_t n = 0; n < tidal.size(); first += tidal[n++]->size()) {
      following[n]->velocity = [currents = currents_(), first](double /*t*/,
                                                               std::span<double> out) {
        std::copy_n(&currents->memory[first], out.size(), out.begin());
      };
    }
    return rests;
  }

  int nx_, ny_;
  detail::Array<Entry, 4> entries_{};
  Table table_;
  detail::HostShared<std::shared_ptr<detail::Follower<Real, Space>>> currents_;
};

}  // namespace undular
