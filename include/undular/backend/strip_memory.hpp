// A thread's buffer: a few planes of its own, then rings that hold the last rows of each stage.
//
// With two stages and a reach of one row, when row j of the step's end is due:
//
//     row       j-1   j   j+1  j+2
//     start      .    x    x    x      u0 and the fixed fields, as read from main memory
//     nodes 1    .    x    x    x      from u0 and k0
//     rates 1         x    x           from three rows of nodes 1
//     nodes 2    x    x    x           from u0 and the rates so far
//     rates 2         x                from three rows of nodes 2
#pragma once

#include <undular/backend/strip_rows.hpp>

namespace undular::detail {

/// The last few rows of some planes.
struct Ring {
  Index offset = 0;  ///< in planes
  int rows = 1;
  int planes = 0;
};

/// Where one row of one stage lies, and which of its lines hold what. Stage 0 is the step's start:
/// its `nodes` are u0 and the stored fixed fields, and its `rates` are k0.
template <class Real>
struct RowRecord {
  Real* nodes = nullptr;
  Real* rates = nullptr;
  Real* faces = nullptr;
  LineMask* stale = nullptr;  ///< the lines of those whose first pass may not be all zeros
  LineMask awake = 0;         ///< lines with a node that is not asleep; the others are as in u0
  LineMask has_nodes = 0, has_rates = 0;
  Array<LineMask, 2> has_faces{};            ///< along y, for each pass
  Array<LineMask, 2> has_marks{}, marked{};  ///< of the faces along x, and along y
  LineMask all_open = 0;                     ///< in stage 0: lines known to have no rough node
};

/// Stage s keeps its nodes and faces while its rates read them, and its rates until the step's last
/// stage has caught up: `radius` rows for each stage between. The split method uses a rate at once,
/// so one row serves all its stages. Offsets are in planes.
struct StripMemory {
  Index positions = 0, ones = 0, uniform = 0, edges = 0, kind_of = 0, middle = 0;
  Array<Index, all_parts.size()> x_faces{};  ///< for each Part
  Index blank = 0;                           ///< zeros, which stand for any row beyond a wall
  Array<Ring, Tableau::max_stages + 1> nodes{}, rates{}, faces{};  ///< by stage
  int lines = 0;                                                   ///< cache lines in a plane
  Array<int, Tableau::max_stages + 1>
      lag{};  ///< in rows, of each stage's rates behind what is read
  Index planes = 0;
  Index busy_planes = 0;  ///< those that compete for the cache
  int records = 1;        ///< rows that have a RowRecord for each stage; a power of two

  template <class Set, class Domain>
  static StripMemory plan(const Set& set, const Domain& domain, const Stages& stages) {
    const auto& y = domain.stencils[1];
    const auto radius = [&](int s) {
      return Set::dimensions == 1 ? 0 : larger(y.radius, stages.reach[s]);
    };
    // The rows by which stage s is ahead of the last one's end.
    const auto lead = [&](int s) {
      int rows = 0;
      for (; s <= stages.count; ++s) rows += radius(s);
      return rows;
    };
    const int closure = 2 * larger(0, y.reach - radius(1));  // rows at a wall reach further
    const int node_planes = Set::node_values - (set.has_faces() ? 0 : Set::face_inputs);
    const int face_planes = set.has_faces() ? Set::face_values : 0;
    const int start_planes = Set::fields + domain.fixed.count;
    StripMemory memory;
    memory.lines = plane_lines<Set>;
    const auto take = [&](Index count) {
      return std::exchange(memory.planes, memory.planes + count);
    };
    const auto ring = [&](int behind, int count) {
      return Ring{take(Index{behind + 1 + closure} * count), behind + 1 + closure, count};
    };
    memory.positions = take(1);
    memory.uniform = take(Set::fixed_fields);
    // A blank row may be read as nodes, faces, rates or fixed fields, so it has planes for any.
    constexpr int blank_planes =
        std::max({Set::node_values, Set::face_values, Set::fields + Set::fixed_fields});
    static_assert(Set::node_values >= Set::fields, "A node's values start with its unknowns.");
    memory.blank = take(blank_planes);
    memory.ones = take(1);
    memory.edges = take(1);
    memory.kind_of = take(1);
    const Index idle_planes = memory.planes;
    for (const Part part : all_parts)
      memory.x_faces[static_cast<int>(part)] =
          take((part != Part::whole) == stages.is_split ? face_planes : 0);
    int furthest_back = 0;  // of the rows that a stage reads, from the last that was read in
    for (int s = 1; s <= stages.count; ++s)
      furthest_back = larger(furthest_back, lead(1) - lead(s + 1) + radius(s));
    memory.nodes[0] = ring(furthest_back, start_planes);
    if (stages.is_split) {
      memory.middle = take(Set::observed_fields);
      std::fill_n(memory.rates.data() + 1, stages.count, Ring{take(Set::fields), 1, Set::fields});
    }
    for (int s = 0; s <= stages.count; ++s) {
      if (!stages.is_split) memory.rates[s] = ring(lead(s + 1), Set::fields);
      if (s == 0) continue;
      memory.lag[s] = lead(1) - lead(s + 1);
      const bool is_base = stages.is_split && split_stages[s - 1].part == Part::guess;
      memory.nodes[s] =
          ring(radius(s) + larger(radius(s), is_base ? radius(s + 1) : 0), node_planes);
      memory.faces[s] = ring(larger(2 * radius(s) - 1, 0), Set::dimensions == 2 ? face_planes : 0);
    }
    memory.busy_planes = memory.planes - idle_planes;
    take(1);  // so that a read just past the last plane stays in the buffer
    memory.records = static_cast<int>(std::bit_ceil(static_cast<unsigned>(memory.nodes[0].rows)));
    return memory;
  }
};

}  // namespace undular::detail
