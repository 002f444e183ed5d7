// Rivers, culverts, breaches and pumps.
#pragma once

#include <undular/grid/shape_nodes.hpp>
#include <undular/model/follower.hpp>
#include <undular/sources/stage_table.hpp>
#include <undular/support/quadrature.hpp>

namespace undular {

struct Inflow {
  Shape shape;  ///< over whose nodes the water is spread evenly
  /// In m³/s, or in 1D in m²/s, at a time in s. It is called on the host. Where it is negative, it
  /// takes what water there is.
  std::function<double(double)> discharge;
};

/// Any number of inflows, as one source. Their water comes at rest, on dry ground too. Under
/// split() each substep takes a discharge's mean over it, so the volume is exact.
template <class Real = double, class Space = DefaultSpace>
class Inflows {
 public:
  /// Give it what the model is given; every rank must. Throws InputError for an inflow that has no
  /// discharge, or no node that can be wet.
  Inflows(const Grid& grid, const Operator& op, const Bed& bed, const std::vector<Inflow>& inflows,
          const Space& space = {})
      : count_(static_cast<int>(inflows.size())) {
    std::vector<int> places(inflows.size() * place_size);
    std::vector<typename Table::Row> rows;
    Host& host = host_();
    for (const Inflow& inflow : inflows) {
      const std::vector<NodeIndex> nodes = floodable(grid, bed, nodes_of(grid, inflow.shape));
      detail::require(!nodes.empty() && inflow.discharge, "Inflow ", rows.size() + 1,
                      " has no discharge, or lies on no node that can be wet; put it on the grid.");
      host.regions.push_back(mark(nodes, rows.size() * place_size, places));
      double area = 0;
      for (const auto& [i, j] : nodes) {
        area += op.weight(grid.x(), i) * grid.spacing(0) * grid.narrowing(j) *
                op.weight(grid.y(), j) * grid.spacing(1);
      }
      rows.push_back(
          {[flow = inflow.discharge, area, span = host.span](double t, std::span<double> rise) {
             rise[0] =
                 (span->to > span->from ? detail::mean_over(flow, span->from, span->to) : flow(t)) /
                 area;
           },
           1});
    }
    host.places = detail::upload<int>(space, "undular::inflows", places);
    places_ = host.places.data();
    rises_ = Table(std::move(rows), space);
  }

  /// The boxes of nodes outside which it adds nothing.
  std::vector<Box> regions() const { return host_().regions; }
  /// Works out the discharges for a stage; once all stages have them, sends them to the device.
  void prepare(int stage, double t) {
    host_().span->choose(stage, t);
    rises_.prepare(stage, t);
  }
  void finish_preparing() { rises_.finish_preparing(); }
  /// For the library's own use.
  std::shared_ptr<detail::Follower<Real, Space>> follower() const {
    return count_ == 0 ? nullptr : host_().span;
  }

  /// The water that is added at a node, in m/s, and how that slows the rest.
  KOKKOS_FORCEINLINE_FUNCTION Rates<Real> operator()(const Point<Real>& at) const {
    Real rise = 0;
    for (int n = 0; n < count_; ++n) {
      const int* place = places_ + n * place_size;
      const int i = at.i - place[0], j = at.j - place[1];
      if (i >= 0 && i < place[2] && j >= 0 && j < place[3] &&
          places_[place[4] + j * place[2] + i] != 0)
        rise += rises_(at.stage, n, 0);
    }
    const Real dilution = detail::positive_part(rise) / at.h;
    return {rise, -dilution * at.u, -dilution * at.v, rise};
  }

 private:
  using Table = detail::StageTable<Real, Space>;
  /// An inflow's first column and row, how many it has of each, and where its mask starts.
  static constexpr int place_size = 5;

  /// The substep that a stage belongs to; empty under any other method.
  struct Span final : detail::Follower<Real, Space> {
    double start = 0, step = 0, from = 0, to = 0;

    void before(const Snapshot<Real, Space>& /*start*/, const Attempt<Real>& attempt) override {
      start = attempt.time;
      step = attempt.tableau->is_split ? attempt.step : 0;
    }
    void after(const Snapshot<Real, Space>& /*now*/, double /*step*/) override { step = 0; }
    void choose(int stage, double t) {
      from = start + (stage < 2 ? 0 : step / 2);
      to = t >= start && t < start + step ? from + step / 2 : from;
    }
  };

  struct Host {
    std::vector<Box> regions;
    Vector<int, Space> places;
    std::shared_ptr<Span> span = std::make_shared<Span>();
  };

  static std::vector<NodeIndex> floodable(const Grid& grid, const Bed& bed,
                                          const std::vector<NodeIndex>& nodes) {
    std::vector<double> is_land(nodes.size());
    grid.ranks().together([&] {
      const auto land = bed.land.on(grid, "The land mask");
      for (std::size_t n = 0; n < nodes.size(); ++n)
        is_land[n] =
            grid.owned().contains(nodes[n].i, nodes[n].j) && land(nodes[n].i, nodes[n].j) != 0 ? 1
                                                                                               : 0;
    });
    grid.ranks().max(is_land);
    std::vector<NodeIndex> kept;
    for (std::size_t n = 0; n < nodes.size(); ++n) {
      if (is_land[n] == 0) kept.push_back(nodes[n]);
    }
    return kept;
  }

  static Box mark(const std::vector<NodeIndex>& nodes, std::size_t place,
                  std::vector<int>& places) {
    Box box{{0, 0}, {0, 0}};
    for (const auto& [i, j] : nodes) box = detail::hull(box, {{i, i + 1}, {j, j + 1}});
    const auto first = static_cast<int>(places.size());
    std::ranges::copy(std::array{box.x.begin, box.y.begin, box.x.size(), box.y.size(), first},
                      &places[place]);
    places.resize(first + box.size());
    for (const auto& [i, j] : nodes)
      places[first + (j - box.y.begin) * box.x.size() + i - box.x.begin] = 1;
    return box;
  }

  int count_;
  const int* places_ = nullptr;
  Table rises_;
  detail::HostShared<Host> host_;
};

}  // namespace undular
