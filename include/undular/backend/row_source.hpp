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
  const std::vector<Box>& regions() const { return regions_; }
  /// Adds to the rates at some positions of a row's planes, or tempers them. `origin` is the place
  /// of position 0.
  virtual void apply(const Place& origin, Range positions, const Real* nodes,
                     const Real* const* fixed, Real* rates) const = 0;
  bool acts_in(Part part) const { return parts_[static_cast<int>(part)]; }

 protected:
  std::vector<Box> regions_;
  Array<bool, 4> parts_{};
};

template <class Real>
using RowSources = std::vector<std::unique_ptr<RowSource<Real>>>;

/// A source that also tempers the rates stands twice among a traversal's, the second time at the
/// end.
template <class Set, class Source, bool Tempers, class Real = typename Set::Real>
class RowSourceOf final : public RowSource<Real> {
 public:
  RowSourceOf(const Set& set, const Grid& grid, std::shared_ptr<Source> source)
      : set_(set), x_(grid.x()), source_(std::move(source)) {
    this->regions_ = regions_of(*source_, grid);
    for (const Part part : all_parts) this->parts_[static_cast<int>(part)] = acts(part);
  }

  static constexpr bool acts(Part part) {
    return Tempers ? Set::template is_tempered_by<Source>(part)
                   : Set::template is_forced_by<Source>(part);
  }

  void prepare(const Attempt<Real>& attempt) override {
    if (!Tempers) prepare_source(*source_, attempt);
  }

  void apply(const Place& origin, Range positions, const Real* nodes, const Real* const* fixed,
             Real* rates) const override {
    if constexpr (requires { source_->is_idle(Idle{}); }) {
      if (source_->is_idle(Idle{})) return;
    }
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
  /// One position in consecutive planes.
  template <class Value>
  struct Column {
    Value* first;
    Value& operator[](int index) const { return first[index * plane<Set>]; }
  };

  [[gnu::flatten, gnu::noinline]] void add_run(const Place& origin, Range positions,
                                               const Real* nodes, const Real* const* fixed,
                                               Real* rates) const {
    // Local copies, which no store can alias.
    const Set set = set_;
    const Place at = origin;
    const Axis x = x_;
    const Source& source = *source_;
    Array<const Real*, Set::fixed_fields> planes;
    for (int f = 0; f < Set::fixed_fields; ++f) planes[f] = fixed[f];
    UNDULAR_INDEPENDENT
    for (int p = positions.begin; p < positions.end; ++p) {
      Array<Real, Set::fixed_fields> site;
      UNDULAR_UNROLL
      for (int f = 0; f < Set::fixed_fields; ++f) site[f] = planes[f][p];
      const Place place{
          x.coordinate(at.i + p), at.y, at.t, at.i + p, at.j, at.stage, at.part, at.length};
      if constexpr (Tempers) {
        Column<Real> k{rates + p};
        set.temper(k, source, place, Column<const Real>{nodes + p}, site);
      } else {
        const auto k = set.forcing(source, place, Column<const Real>{nodes + p}, site);
        UNDULAR_UNROLL
        for (int f = 0; f < Set::fields; ++f) rates[p + f * plane<Set>] += k[f];
      }
    }
  }

  Set set_;
  Axis x_;
  std::shared_ptr<Source> source_;
};

template <class Set, class Source>
RowSources<typename Set::Real> row_sources(const Set& set, const Grid& grid,
                                           const Source& sources) {
  RowSources<typename Set::Real> adding, tempering;
  for_each_host_source(sources, [&]<class One>(const One& source) {
    if (regions_of(source, grid).empty()) return;
    const auto copy = std::make_shared<One>(source);
    adding.push_back(std::make_unique<RowSourceOf<Set, One, false>>(set, grid, copy));
    if constexpr (std::ranges::any_of(all_parts, Set::template is_tempered_by<One>))
      tempering.push_back(std::make_unique<RowSourceOf<Set, One, true>>(set, grid, copy));
  });
  std::move(tempering.begin(), tempering.end(), std::back_inserter(adding));
  return adding;
}

}  // namespace undular::detail
