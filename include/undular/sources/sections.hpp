#pragma once

#include <cfloat>
#include <numeric>
#include <undular/grid/tiles.hpp>
#include <undular/model/coastal/section_flows.hpp>
#include <undular/model/follower.hpp>
#include <undular/support/host_shared.hpp>

namespace undular {
namespace detail {

/// Its memory is the time reached, the time counted, the volumes, and the last discharges.
template <class Real, class Space>
class SectionSums final : public Follower<Real, Space> {
 public:
  SectionSums(const Space& space, const Grid& grid, const Operator& op,
              const std::vector<Shape>& lines, double from)
      : flows(grid, op, lines),
        taps(allocate<double>(space, "undular::sections",
                              substeps * NodeSample::size * std::ssize(flows.nodes()))),
        host_(Kokkos::create_mirror_view(taps)),
        sampler_(space, flows.nodes()),
        lines_(std::ssize(lines)),
        from_(from) {
    this->memory.resize(2 + 2 * lines_);
    this->memory[0] = -DBL_MAX;
  }

  std::vector<double> discharges(const Snapshot<Real, Space>& state) const {
    sampler_.sample(state);
    return flows(state.medium(), [&](std::size_t n) { return sampler_[n]; });
  }
  std::vector<double> volumes() const { return {&this->memory[2], &this->memory[2] + lines_}; }
  double duration() const { return this->memory[1]; }

  void before(const Snapshot<Real, Space>& start, const Attempt<Real>& attempt) override {
    std::vector<double>& kept = this->memory;
    if (attempt.time < kept[0] - attempt.step / 2) std::ranges::fill(kept, 0);  // another run
    is_split_ = attempt.tableau->is_split;
    if (!is_split_ && kept[0] != attempt.time) std::ranges::copy(discharges(start), last());
    kept[0] = attempt.time;
  }

  /// By the split method's own stages, or else by the trapezoidal rule.
  void after(const Snapshot<Real, Space>& now, double step) override {
    const double end = this->memory[0] = now.time();
    if (!is_split_) {
      const std::vector<double> latest = discharges(now);
      add(end - step, end, {last(), last() + lines_}, 0.5);
      add(end - step, end, latest, 0.5);
      std::ranges::copy(latest, last());
      return;
    }
    if (end <= from_) return;
    if constexpr (!on_host<Space>) Kokkos::deep_copy(host_, taps);
    gathered_.assign(host_.data(), host_.data() + host_.size());
    now.grid().ranks().sum(gathered_);
    for (int substep = 0; substep < substeps; ++substep) {
      const double* first = gathered_.data() + gathered_.size() / substeps * substep;
      const double start = end - step + substep * step / substeps;
      add(start, start + step / substeps,
          flows(now.medium(), [&](std::size_t n) { return NodeSample::at(first, n); }), 1);
    }
  }

  SectionFlows<> flows;
  Vector<double, Space> taps;  ///< each substep's NodeSample at this rank's nodes, and zeros

 private:
  double* last() { return &this->memory[2] + lines_; }

  void add(double start, double end, const std::vector<double>& discharges, double weight) {
    const double span = weight * positive_part(end - std::max(start, from_));
    this->memory[1] += span;
    for (Index n = 0; n < lines_; ++n) this->memory[2 + n] += span * discharges[n];
  }

  Mirror<Vector<double, Space>> host_;
  std::vector<double> gathered_;
  NodeSampler<Real, Space> sampler_;
  Index lines_;
  double from_;
  bool is_split_ = false;
};

}  // namespace detail

/// The water that crosses some lines in the coastal model, to their right as they are drawn. Give
/// it to the model among its sources: it adds nothing, but reads the flux that each step uses, so
/// under split() a volume is exactly what has gathered behind a line. Copies share their sums, and
/// a checkpoint holds them.
template <class Real = double, class Space = DefaultSpace>
class Sections {
 public:
  using Role = detail::TappingRole<Sections>;

  /// Volumes count from the time `from`, in s. Throws InputError for a line that passes between no
  /// two nodes.
  Sections(const Grid& grid, const Operator& op, const std::vector<Shape>& lines,
           double from = -INFINITY, const Space& space = {})
      : owned_(grid.owned()) {
    if (lines.empty()) return;
    Host& host = host_();
    host.sums = std::make_shared<detail::SectionSums<Real, Space>>(space, grid, op, lines, from);
    const std::vector<NodeIndex>& nodes = host.sums->flows.nodes();
    detail::Tiles tiles(grid);
    std::vector<int> table(grid.y().nodes() + 1);
    for (const auto& [i, j] : nodes) {
      tiles.add(i, j);
      ++table[j + 1];
      table.push_back(i);
    }
    std::partial_sum(table.begin(), table.begin() + grid.y().nodes() + 1, table.begin());
    host.regions = tiles.boxes();
    host.table = detail::upload<int>(space, "undular::sections", table);
    rows_ = host.table.data();
    columns_ = rows_ + grid.y().nodes() + 1;
    taps_ = host.sums->taps.data();
    count_ = static_cast<int>(nodes.size());
  }

  /// Across each line, in m³/s, or in 1D in m²/s. Every rank must call.
  std::vector<double> discharges(const Snapshot<Real, Space>& state) const {
    return count_ == 0 ? std::vector<double>() : host_().sums->discharges(state);
  }
  /// That have crossed each line, in m³ or m², and the time over which they did, in s.
  std::vector<double> volumes() const {
    return count_ == 0 ? std::vector<double>() : host_().sums->volumes();
  }
  double duration() const { return count_ == 0 ? 0 : host_().sums->duration(); }

  // For the library's own use. Threads whose strips overlap write the same values.
  std::vector<Box> regions() const { return host_().regions; }
  std::shared_ptr<detail::Follower<Real, Space>> follower() const { return host_().sums; }
  KOKKOS_FORCEINLINE_FUNCTION void tap(
      int i, int j, int substep,
      const detail::Array<Real, detail::NodeSample::size>& sample) const {
    if (count_ == 0 || !owned_.contains(i, j)) return;
    int first = rows_[j];
    for (int end = rows_[j + 1]; first < end;) {
      const int middle = (first + end) / 2;
      columns_[middle] < i ? first = middle + 1 : end = middle;
    }
    if (first == rows_[j + 1] || columns_[first] != i) return;
    for (int part = 0; part < detail::NodeSample::size; ++part)
      taps_[(detail::Index{substep} * count_ + first) * detail::NodeSample::size + part] =
          sample[part];
  }

 private:
  struct Host {
    std::shared_ptr<detail::SectionSums<Real, Space>> sums;
    std::vector<Box> regions;
    Vector<int, Space> table;
  };

  Box owned_;
  int count_ = 0;
  const int *rows_ = nullptr, *columns_ = nullptr;  // where each row's nodes start, and their i
  double* taps_ = nullptr;
  detail::HostShared<Host> host_;
};

}  // namespace undular
