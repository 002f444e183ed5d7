// How traversals call sources. A source is a value with `Rates operator()(const Point&) const`.
// It may also have:
//   void prepare(int stage, double t)   called on the host before each stage time is used
//   double decay_rate(double depth) const   how fast it pulls towards still water of that depth
//   std::vector<Box> regions() const    boxes outside which it returns zero; they may overlap
#pragma once

#include <memory>
#include <undular/backend/strip_rows.hpp>
#include <vector>

namespace undular::detail {

struct NoSource {};

template <class First, class Second>
struct SourcePair {
  First first;
  Second second;
};

template <class Source>
inline constexpr bool is_source_pair = false;
template <class First, class Second>
inline constexpr bool is_source_pair<SourcePair<First, Second>> = true;

/// Calls visit(source) for each source in a tree of pairs.
template <class Source, class Visit>
KOKKOS_FORCEINLINE_FUNCTION void for_each_source(const Source& source, Visit& visit) {
  visit(source);
}
template <class Visit>
KOKKOS_FORCEINLINE_FUNCTION void for_each_source(const NoSource& /*none*/, Visit& /*visit*/) {}
template <class First, class Second, class Visit>
KOKKOS_FORCEINLINE_FUNCTION void for_each_source(const SourcePair<First, Second>& pair,
                                                 Visit& visit) {
  for_each_source(pair.first, visit);
  for_each_source(pair.second, visit);
}

/// The same on the host, where a source may be changed.
template <class Source, class Visit>
void for_each_host_source(Source& source, const Visit& visit) {
  if constexpr (is_source_pair<std::remove_const_t<Source>>) {
    for_each_host_source(source.first, visit);
    for_each_host_source(source.second, visit);
  } else if constexpr (!std::is_same_v<std::remove_const_t<Source>, NoSource>) {
    visit(source);
  }
}

template <class Source, class Real>
void prepare_source(Source& source, const Attempt<Real>& attempt) {
  if constexpr (requires { source.prepare(0, 0.0); }) {
    for (int s = 1; s <= attempt.tableau->stages(); ++s)
      source.prepare(s - 1, attempt.stage_time(s));
  }
}

/// Where a source acts, as boxes that do not overlap.
template <class Source>
std::vector<Box> regions_of(const Source& source, const Grid& grid) {
  std::vector<Box> waiting{grid.all()};
  if constexpr (requires { source.regions(); }) waiting = source.regions();
  std::vector<Box> result;
  while (!waiting.empty()) {
    const Box box = overlap(waiting.back(), grid.all());
    waiting.pop_back();
    if (box.empty()) continue;
    const auto clash = std::find_if(result.begin(), result.end(),
                                    [&](const Box& other) { return !overlap(box, other).empty(); });
    if (clash == result.end()) {
      result.push_back(box);
    } else {
      const auto rest = frame(overlap(box, *clash), box);
      waiting.insert(waiting.end(), rest.data(), rest.data() + 4);
    }
  }
  return result;
}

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

/// One source, applied along a row of a strip. The call is virtual and made once a row, so the
/// large kernels are compiled once however many kinds of source a program has.
template <class Real>
class RowSource {
 public:
  virtual ~RowSource() = default;
  virtual void prepare(const Attempt<Real>& attempt) = 0;
  virtual const std::vector<Box>& regions() const = 0;
  /// Adds to `count` wet nodes from `first` on; the pointers are to planes, at that node.
  virtual void add(const Place& first, int count, const Real* nodes, const Real* depth,
                   Real* rates) const = 0;
};

template <class Real>
using RowSources = std::vector<std::unique_ptr<RowSource<Real>>>;

template <class Physics, class Source, class Real = typename Physics::Real>
class RowSourceOf final : public RowSource<Real> {
 public:
  RowSourceOf(const Grid& grid, const Source& source)
      : x_(grid.x()), regions_(regions_of(source, grid)), source_(source) {}

  void prepare(const Attempt<Real>& attempt) override { prepare_source(source_, attempt); }
  const std::vector<Box>& regions() const override { return regions_; }

  [[gnu::flatten]] void add(const Place& first, int count, const Real* nodes, const Real* depth,
                            Real* rates) const override {
    const Place at = first;
    const Axis x = x_;
    UNDULAR_INDEPENDENT
    for (int n = 0; n < count; ++n) {
      typename Physics::template Values<Real> q;
      UNDULAR_UNROLL
      for (int f = 0; f < Physics::fields; ++f) q[f] = nodes[n + f * plane<Real>];
      const auto k = Physics::forcing(
          source_, {x.coordinate(at.i + n), at.y, at.t, at.i + n, at.j, at.stage}, q, depth[n]);
      UNDULAR_UNROLL
      for (int f = 0; f < Physics::fields; ++f) rates[n + f * plane<Real>] += k[f];
    }
  }

 private:
  Axis x_;
  std::vector<Box> regions_;
  Source source_;
};

template <class Physics, class Source>
RowSources<typename Physics::Real> row_sources(const Grid& grid, const Source& sources) {
  RowSources<typename Physics::Real> result;
  for_each_host_source(sources, [&]<class One>(const One& source) {
    if (regions_of(source, grid).empty()) return;
    result.push_back(std::make_unique<RowSourceOf<Physics, One>>(grid, source));
  });
  return result;
}

}  // namespace undular::detail
