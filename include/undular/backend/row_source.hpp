// How the strip traversal calls sources.
#pragma once

#include <undular/backend/forcing.hpp>
#include <undular/backend/strip_view.hpp>

namespace undular::detail {

/// One source, applied along a row of a strip. The call is virtual and made once a row, so the
/// large kernels are compiled once however many kinds of source a program has.
template <class Real>
class RowSource {
 public:
  virtual ~RowSource() = default;
  virtual void prepare(const Attempt<Real>& attempt) = 0;
  virtual const std::vector<Box>& regions() const = 0;
  /// Adds to the rates at some positions of a row's planes. `origin` is the place of position 0.
  virtual void add(const Place& origin, Range positions, const Real* nodes,
                   const Real* const* fixed, Real* rates) const = 0;
};

template <class Real>
using RowSources = std::vector<std::unique_ptr<RowSource<Real>>>;

template <class Set, class Source, class Real = typename Set::Real>
class RowSourceOf final : public RowSource<Real> {
 public:
  RowSourceOf(const Set& set, const Grid& grid, const Source& source)
      : set_(set), x_(grid.x()), regions_(regions_of(source, grid)), source_(source) {}

  void prepare(const Attempt<Real>& attempt) override { prepare_source(source_, attempt); }
  const std::vector<Box>& regions() const override { return regions_; }

  void add(const Place& origin, Range positions, const Real* nodes, const Real* const* fixed,
           Real* rates) const override {
    const Real* first_fixed = fixed[0];
    int left_out = 0;
    if (set_.can_sleep()) {
      for (int p = positions.begin; p < positions.end; ++p)
        left_out += Set::takes_sources(first_fixed[p]) ? 0 : 1;
    }
    if (left_out == 0) return add_run(origin, positions, nodes, fixed, rates);
    for (int p = positions.begin; p < positions.end; ++p) {
      const int begin = p;
      while (p < positions.end && Set::takes_sources(first_fixed[p])) ++p;
      if (p > begin) add_run(origin, {begin, p}, nodes, fixed, rates);
    }
  }

 private:
  struct Node {
    const Real* first;
    Real operator[](int index) const { return first[index * plane<Set>]; }
  };

  [[gnu::flatten, gnu::noinline]] void add_run(const Place& origin, Range positions,
                                               const Real* nodes, const Real* const* fixed,
                                               Real* rates) const {
    // Local copies, which no store can alias.
    const Set set = set_;
    const Place at = origin;
    const Axis x = x_;
    Array<const Real*, Set::fixed_fields> planes;
    for (int f = 0; f < Set::fixed_fields; ++f) planes[f] = fixed[f];
    UNDULAR_INDEPENDENT
    for (int p = positions.begin; p < positions.end; ++p) {
      Array<Real, Set::fixed_fields> site;
      UNDULAR_UNROLL
      for (int f = 0; f < Set::fixed_fields; ++f) site[f] = planes[f][p];
      const auto k =
          set.forcing(source_, Place{x.coordinate(at.i + p), at.y, at.t, at.i + p, at.j, at.stage},
                      Node{nodes + p}, site);
      UNDULAR_UNROLL
      for (int f = 0; f < Set::fields; ++f) rates[p + f * plane<Set>] += k[f];
    }
  }

  Set set_;
  Axis x_;
  std::vector<Box> regions_;
  Source source_;
};

template <class Set, class Source>
RowSources<typename Set::Real> row_sources(const Set& set, const Grid& grid,
                                           const Source& sources) {
  RowSources<typename Set::Real> result;
  for_each_host_source(sources, [&]<class One>(const One& source) {
    if (regions_of(source, grid).empty()) return;
    result.push_back(std::make_unique<RowSourceOf<Set, One>>(set, grid, source));
  });
  return result;
}

}  // namespace undular::detail
