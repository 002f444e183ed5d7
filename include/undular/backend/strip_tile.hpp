#pragma once

#include <bit>
#include <cstring>
#include <undular/backend/forcing.hpp>
#include <undular/backend/strip_plan.hpp>

namespace undular::detail {

/// What all tiles of one attempt share.
template <class Physics, class Space, class Real = typename Physics::Real>
struct StripJob {
  const Physics& physics;
  const Domain<Real, Space>& domain;
  const RowSources<Real>& sources;
  const StripMemory& memory;
  const StepHalos<Real, Space>& inputs;
  const Attempt<Real>& attempt;
  int margin;
  bool streams;              ///< whether results bypass the caches
  StepSums::Type* row_sums;  ///< for each strip, for each owned row
};

/// Takes one tile through a whole step, reading and writing main memory once.
/// Rows flow through the stages: when a row of the last stage is due, each earlier stage computes
/// just the rows that it needs. Nodes around the tile are computed again here rather than shared.
template <class Physics, class Space>
class StripTile {
 public:
  using Real = typename Physics::Real;
  using Rows = StripRows<Physics>;
  /// Planes before the rings.
  enum : int {
    lambda_plane,
    floor_plane,
    weight_plane,
    blank_plane,
    own_planes = blank_plane + 12
  };

  StripTile(const StripJob<Physics, Space>& job, const Tile& tile, Real* buffer)
      : job_(job),
        tableau_(*job.attempt.tableau),
        x_(job.domain.stencils[0]),
        y_(job.domain.stencils[1]),
        tile_(tile),
        buffer_(buffer),
        stages_(tableau_.stages()),
        origin_(tile.box.x.begin - job.margin) {
    boxes_[stages_ + 1] = tile.box;
    for (int s = stages_; s >= 1; --s) boxes_[s] = job.domain.needs(boxes_[s + 1], 1);
    for (int s = 1; s <= stages_ + 1; ++s) next_row_[s] = boxes_[s].y.begin;
    for (int m = 1; m <= x_.radius; ++m) {
      const Real along_x = *x_.entries(x_.closure, m);
      const Real along_y = Physics::dimensions == 2 ? *y_.entries(y_.closure, m) : 0;
      interior_[m - 1] = {
          {broadcast(along_x), broadcast(-along_x), broadcast(along_y), broadcast(-along_y)}};
    }
    mark_columns();
  }

  void run() {
    produce(stages_ + 1, tile_.box.y.end);
    if (job_.streams) end_streaming();
  }

 private:
  using Mask = std::uint64_t;  // one bit for each cache line of a row
  static constexpr int fields = Physics::fields;
  static constexpr int pitch = plane<Real>;
  static constexpr int width = line<Real>;
  static constexpr int centre = Rows::centre;
  static constexpr int max_start_rows = (Tableau::max_stages + 4) * Operator::max_reach;

  Real* own_plane(int index) const { return buffer_ + Index{index} * pitch; }
  int slot(const Ring& ring, int j) const {
    return static_cast<int>(static_cast<unsigned>(j - boxes_[1].y.begin) % ring.rows);
  }
  Real* row(const Ring& ring, int j) const {
    return buffer_ + (own_planes + ring.offset + Index{slot(ring, j)} * ring.planes) * pitch;
  }

  /// Whole cache lines that cover some columns, as positions in a plane.
  Range span(Range columns) const {
    return {(columns.begin - origin_) / width * width, round_up(columns.end - origin_, width)};
  }
  static Mask lines(Range positions) {
    return (Mask{1} << (positions.end / width)) - (Mask{1} << (positions.begin / width));
  }
  /// Calls visit(positions) for each run of set bits.
  template <class Visit>
  static void for_each_run(Mask mask, const Visit& visit) {
    while (mask != 0) {
      const int first = std::countr_zero(mask);
      const int last = first + std::countr_one(mask >> first);
      visit(Range{first * width, last * width});
      mask &= ~Mask{0} << last;
    }
  }

  Range rows_needed(Range rows) const {
    return Physics::dimensions == 2 ? y_.needs(rows, job_.domain.least_reach()) : rows;
  }

  typename Rows::Start start(int j) const {
    const Real* u0 = row(job_.memory.start, j);
    const int lambda = job_.domain.site_fields.lambda;
    return {u0, u0 + fields * pitch,
            lambda < 0 ? own_plane(lambda_plane) : u0 + (fields + lambda) * pitch};
  }

  void mark_columns() {
    const Range all = span(boxes_[1].x);
    for (int p = all.begin; p < all.end && x_.closure > 0; p += width) {
      if (x_.touches_closure({origin_ + p, origin_ + p + width}))
        wall_lines_ |= lines({p, p + width});
    }

    const Range mine = span(tile_.box.x);
    Real* floor = own_plane(floor_plane);
    std::fill(floor + mine.begin, floor + mine.end, land_depth<Real>);
    std::fill(floor + (tile_.box.x.end - origin_), floor + mine.end, Real(INFINITY));
    for (int p = mine.begin; p < mine.end && job_.attempt.wants_energy; p += width) {
      std::copy_n(x_.weights(origin_ + p), width, own_plane(weight_plane) + p);
    }
  }

  /// Brings stage s's nodes up to row `end`; the stage after the last is the result.
  void produce(int s, int end) {
    for (int& j = next_row_[s]; j < end; ++j) {
      if (s == 1) {
        open(j);
      } else {
        produce(s - 1, rows_needed({j, j + 1}).end);
        evaluate(s - 1, j);
      }
      if (s > stages_) {
        deliver(j);
      } else if (job_.domain.damping > 0) {
        Rows::store_potential(job_.physics, start(j), row(job_.memory.nodes[s], j),
                              span(boxes_[s].x));
      }
    }
  }

  void copy_in(const Patch<Real>& patch, int j, Real* planes) const {
    const Range columns = boxes_[1].x;
    for (int i = columns.begin; i < columns.end;) {
      const Run<Real> run = patch.at(i, j);
      const int count = smaller(run.length, columns.end - i);
      for (int f = 0; f < patch.centre.layout.fields; ++f) {
        std::memcpy(planes + f * pitch + (i - origin_), run.data + f * run.pitch,
                    count * sizeof(Real));
      }
      i += count;
    }
  }

  /// Reads a row from main memory, and forms the first stage's nodes.
  void open(int j) {
    Real* u0 = row(job_.memory.start, j);
    Real* k0 = row(job_.memory.rates[0], j);
    copy_in(job_.inputs.u0, j, u0);
    copy_in(job_.inputs.sites, j, u0 + fields * pitch);
    copy_in(job_.inputs.k0, j, k0);
    const Range columns = boxes_[1].x.shifted(-origin_);
    if (job_.domain.damping > 0) {  // no window reaches over a wall
      Real* speed = u0 + (fields + job_.domain.site_fields.speed) * pitch;
      std::fill_n(speed + columns.begin - damping_reach, damping_reach, Real{});
      std::fill_n(speed + columns.end, damping_reach, Real{});
    }
    if (job_.domain.has_land) find_land(u0 + fields * pitch, columns, slot(job_.memory.start, j));
    Rows::open(job_.physics, start(j), static_cast<Real>(job_.attempt.step * tableau_.a[0][0]), k0,
               row(job_.memory.nodes[1], j), span(boxes_[1].x));
  }

  void find_land(const Real* depth, Range columns, int at) {
    some_land_[at] = all_land_[at] = 0;
    const auto count = [depth](Range part) {
      int land = 0;
      for (int p = part.begin; p < part.end; ++p) land += depth[p] <= land_depth<Real> ? 1 : 0;
      return land;
    };
    if (count(columns) == 0) return;
    for (int p = columns.begin / width * width; p < columns.end; p += width) {
      const Range part = overlap(columns, {p, p + width});
      const int land = count(part);
      if (land > 0) some_land_[at] |= lines({p, p + width});
      if (land == part.size()) all_land_[at] |= lines({p, p + width});
    }
  }

  /// Stage s of row j, for the columns that the next stage needs.
  void evaluate(int s, int j) {
    const StripMemory& memory = job_.memory;
    const Range columns = boxes_[s + 1].x;
    const bool has_land = job_.domain.has_land;
    const bool damped = job_.domain.damping > 0;
    const Mask wet = lines(span(columns)) & ~(has_land ? all_land_[slot(memory.start, j)] : 0);
    Mask shore = y_.touches_closure({j, j + 1}) ? ~Mask{0} : wall_lines_;

    typename Rows::Stage stage;
    if (damped) {
      std::fill_n(&stage.nodes[centre - damping_reach], 2 * damping_reach + 1,
                  own_plane(blank_plane));
      std::fill_n(&stage.depths[centre - damping_reach], 2 * damping_reach + 1,
                  own_plane(blank_plane));
    }
    const Range around = rows_needed({j, j + 1});
    for (int l = around.begin; l < around.end; ++l) {
      stage.nodes[centre + l - j] = row(memory.nodes[s], l);
      if (has_land || damped || shore != 0) {
        stage.depths[centre + l - j] = row(memory.start, l) + fields * pitch;
      }
      if (has_land) {
        const Mask land = some_land_[slot(memory.start, l)];
        shore |= l == j ? land | land << 1U | land >> 1U : land;
      }
    }
    stage.start = start(j);
    stage.rates = row(memory.rates[s], j);
    stage.next = s < stages_ ? row(memory.nodes[s + 1], j) : nullptr;
    stage.i = origin_;
    stage.j = j;
    if (s < stages_) {
      stage.own_weight = static_cast<Real>(job_.attempt.step * tableau_.a[s][s]);
      add_rates(stage.earlier, tableau_.a[s], s, j);
    }
    plan_prefetch(stage.prefetch, s);

    stage.forced = damped;
    if (damped) {
      for_each_run(wet, [&](Range run) {
        Rows::damp(job_.physics, x_, y_, job_.domain.damping_scale(),
                   job_.domain.site_fields.speed * pitch, stage, run);
      });
    }
    for (const auto& source : job_.sources) {
      for (const Box& region : source->regions()) add_source(*source, region, s, stage);
    }
    for_each_run(wet & ~shore, [&](Range run) { open_water(stage, run); });
    for_each_run(wet & shore, [&](Range run) { Rows::shore(job_.physics, x_, y_, stage, run); });
    if (s < stages_ && wants_work() && tile_.box.y.contains(j)) {
      add_work(s, j, stage.nodes[centre], stage.rates);
    }
  }

  void open_water(const typename Rows::Stage& stage, Range run) const {
    if (x_.radius == 1) {
      Rows::open_water(job_.physics, interior_, std::integral_constant<int, 1>(), stage, run);
    } else {
      Rows::open_water(job_.physics, interior_, x_.radius, stage, run);
    }
  }

  void add_rates(Combination<Real>& sum, const std::vector<double>& weights, int count,
                 int j) const {
    for (int m = 0; m < count; ++m)
      sum.add(job_.attempt.step * weights[m], row(job_.memory.rates[m], j));
  }

  /// Each stage asks for its share of the next rows to be read and written, so that main memory
  /// works while the stages compute.
  void plan_prefetch(typename Rows::Prefetch& prefetch, int s) const {
    const Layout& layout = job_.inputs.u0.centre.layout;
    const Block<const Real>& sites = job_.inputs.sites.centre;
    if (Physics::dimensions == 1) return;
    const int planes = (job_.streams ? 2 : 4) * fields + sites.layout.fields;
    const int in = job_.inputs.u0.period_y == 0 ? next_row_[1] : wrap(next_row_[1], y_.nodes);
    const int out = next_row_[stages_ + 1] + (s == stages_ ? 1 : 0);
    for (int n = s - 1; n < planes && prefetch.count < prefetch.capacity; n += stages_) {
      const int m = n - sites.layout.fields;
      const int j = m < 2 * fields ? in : out;
      if (!layout.box.y.contains(j)) continue;
      const std::array<const Real*, 4> arrays{job_.attempt.u0, job_.attempt.k0, job_.attempt.k1,
                                              job_.attempt.u1};
      const Real* base = m < 0 ? sites.data : arrays[m / fields];
      if (base == nullptr) continue;
      prefetch.rows[prefetch.count++] = base + (m < 0 ? sites.layout.offset(n, origin_, j)
                                                      : layout.offset(m % fields, origin_, j));
    }
  }

  void add_source(const RowSource<Real>& source, const Box& region, int s,
                  typename Rows::Stage& stage) const {
    const Grid& grid = job_.domain.grid;
    const Range columns = boxes_[s + 1].x;
    const int j = wrap(stage.j, y_.nodes);
    if (!region.y.contains(j)) return;
    const Real* depth = stage.start.depth;
    const Mask land = job_.domain.has_land ? some_land_[slot(job_.memory.start, stage.j)] : 0;
    // A halo may hold periodic images; a source sees the nodes themselves.
    for (int image = columns.begin - wrap(columns.begin, x_.nodes); image < columns.end;
         image += x_.nodes) {
      const Range part = overlap(columns, region.x.shifted(image)).shifted(-origin_);
      for (int p = part.begin; p < part.end;) {
        const int end = first_land(depth, land, {p, part.end});
        if (end > p) {
          if (!std::exchange(stage.forced, true)) clear(stage.rates, span(columns));
          source.add({0, grid.y().coordinate(j), job_.attempt.stage_time(s), origin_ + p - image, j,
                      s - 1},
                     end - p, stage.nodes[centre] + p, depth + p, stage.rates + p);
        }
        p = end;
        while (p < part.end && depth[p] <= land_depth<Real>) ++p;
      }
    }
  }

  /// The first position of land in a range, or its end. `land` marks the lines that have any.
  static int first_land(const Real* depth, Mask land, Range positions) {
    int p = positions.begin;
    while (p < positions.end && depth[p] > land_depth<Real>) {
      const Mask ahead = land >> (p / width);
      if (ahead == 0) return positions.end;
      p = (ahead & 1U) != 0 ? p + 1 : (p / width + std::countr_zero(ahead)) * width;
    }
    return smaller(p, positions.end);
  }

  static void clear(Real* rates, Range positions) {
    for (int f = 0; f < fields; ++f)
      std::fill_n(rates + f * pitch + positions.begin, positions.size(), Real{});
  }

  bool wants_work() const { return job_.attempt.wants_energy && job_.domain.is_forced; }

  StepSums::Type& sums(int j) const {
    const Range owned = job_.inputs.u0.centre.layout.box.y;
    return job_.row_sums[Index{tile_.strip} * owned.size() + (j - owned.begin)];
  }

  typename Rows::Delivery delivery(int j) const {
    return {start(j), own_plane(floor_plane), own_plane(weight_plane), span(tile_.box.x)};
  }

  /// The pairs' part of the power sums to zero, which leaves that of sources and damping.
  void add_work(int s, int j, const Real* q, const Real* k) const {
    const double weight = job_.attempt.step * tableau_.a.back()[s] * *y_.weights(j);
    if (weight != 0)
      sums(j)[StepSums::work] += weight * Rows::power(job_.physics, delivery(j), q, k);
  }

  void deliver(int j) const {
    const Attempt<Real>& attempt = job_.attempt;
    const Real* nodes = row(job_.memory.nodes[stages_], j);
    Combination<Real> error;
    if (attempt.wants_error) add_rates(error, tableau_.e, stages_ + 1, j);
    const Layout& layout = job_.inputs.u0.centre.layout;
    const Index at = layout.offset(0, tile_.box.x.begin, j);
    sums(j)[StepSums::error] = Rows::deliver(delivery(j), error, attempt.tolerance, nodes,
                                             row(job_.memory.rates[stages_], j),
                                             attempt.u1 == nullptr ? nullptr : attempt.u1 + at,
                                             attempt.k1 + at, layout.pitch, job_.streams);
    if (attempt.wants_energy)
      Rows::add_energy(job_.physics, delivery(j), nodes, *y_.weights(j), sums(j));
    if (wants_work()) add_work(0, j, start(j).u0, row(job_.memory.rates[0], j));
  }

  const StripJob<Physics, Space>& job_;
  const Tableau& tableau_;
  const Stencil<Real>& x_;
  const Stencil<Real>& y_;
  Tile tile_;
  Real* buffer_;
  int stages_;
  int origin_;  // the column at position 0 of a plane
  typename Rows::Interior interior_;
  Array<Box, Tableau::max_stages + 2> boxes_;  // where each stage's nodes are needed
  Array<int, Tableau::max_stages + 2> next_row_;
  Mask wall_lines_ = 0;
  Array<Mask, max_start_rows> some_land_, all_land_;  // for each row of the start ring
};

}  // namespace undular::detail
