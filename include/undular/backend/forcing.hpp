// How traversals hold sources. A set's forcing(source, place, node, site) calls one at a node.
// A source may also have:
//   void prepare(int stage, double t)   called on the host before each stage time is used
//   std::vector<Box> regions() const    boxes outside which it returns zero; they may overlap
//   bool is_idle(Idle) const            whether it adds nothing in this step, so that it may be
//   skipped
#pragma once

#include <algorithm>
#include <functional>
#include <undular/backend/traversal.hpp>
#include <vector>

namespace undular::detail {

struct NoSource {};
struct Idle {};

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

/// When stage s, counted from 1, calls sources.
template <class Real>
Place place_of_stage(const Attempt<Real>& attempt, int s) {
  Place place{0, 0, attempt.stage_time(s), 0, 0, s - 1};
  if (!attempt.tableau->is_split) return place;
  const SplitStage& stage = split_stages[s - 1];
  place.stage = stage.source_stage;
  place.part = stage.part;
  place.length = stage.weight * attempt.step;
  return place;
}

template <class Source, class Real>
void prepare_source(Source& source, const Attempt<Real>& attempt) {
  if constexpr (requires { source.prepare(0, 0.0); }) {
    for (int s = 1; s <= attempt.tableau->stages(); ++s) {
      const Place place = place_of_stage(attempt, s);
      if (place.part != Part::kick) source.prepare(place.stage, place.t);
    }
  }
  if constexpr (requires { source.finish_preparing(); }) source.finish_preparing();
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

}  // namespace undular::detail
