// A tile's traffic with main memory: it reads each row of u0 and k0 once, and writes u1 and k1
// once.
#pragma once

#include <undular/backend/strip_rings.hpp>

namespace undular::detail {

template <class Set, class Space>
class StripTransfer {
 public:
  using Real = typename Set::Real;

  explicit StripTransfer(const StripRings<Set, Space>& rings) : rings_(rings), job_(rings.job) {}

  void read(int j, Real* u0) {
    look_ahead(j);
    copy_in<fields>(job_.inputs.u0, j, u0);
    copy_in<1>(job_.inputs.sites, j, rings_.sites(j));
    if (!job_.stages.is_split) copy_in<fields>(job_.inputs.k0, j, rings_.at(0, j).rates);
  }

  /// Notes which rows of main memory the stages will ask for, so that it works while they compute:
  /// those that are read after row j and, unless they bypass the caches, those next to be written.
  void look_ahead(int j) {
    const Attempt<Real>& attempt = job_.attempt;
    ahead_count_ = 0;
    if (Set::dimensions == 1) return;
    const auto add = [&](const Real* array, int count, int row) {
      Layout layout = job_.inputs.u0.centre.layout;
      layout.fields = count;
      if (array == nullptr || !layout.box.y.contains(row)) return;
      for (int f = 0; f < count; ++f)
        ahead_[ahead_count_++] = array + layout.offset(f, rings_.frame.origin, row);
    };
    const int next = job_.inputs.u0.period_y != 0 ? wrap(j + 1, job_.inputs.u0.period_y) : j + 1;
    add(attempt.u0, fields, next);
    if (!job_.stages.is_split) add(attempt.k0, fields, next);
    add(job_.inputs.sites.centre.data, job_.domain.fixed.count, next);
    if (!job_.stages.is_split || job_.streams) return;
    add(attempt.u1, fields, j - job_.memory.lag[rings_.stages] + 1);
    add(attempt.middle, Set::observed_fields, j - job_.memory.lag[middle_stage] + 1);
  }

  /// Stage s's share of those, for each of its loops.
  void plan(typename StripRows<Set>::Prefetches& prefetches, int loops, int s) const {
    for (int slot = 0, n = s - 1; slot < loops * Prefetch<Real>::capacity;
         ++slot, n += rings_.stages) {
      // The plane of ones costs nothing to ask for.
      prefetches[slot % loops].rows[slot / loops] =
          n < ahead_count_ ? ahead_[n] : rings_.frame.ones;
    }
  }

  /// Writes `count` unknowns of row j to an array that has that many. Lines that are not `active`
  /// have slept since the step began.
  void write(const Real* values, Real* array, int j, LineMask active, int count = fields) const {
    const LineMask all = rings_.lines(rings_.tile.box.x);
    for_each_run<Real>(all & active,
                       [&](Range run) { copy_out(values, pitch, array, j, run, count); });
    for_each_run<Real>(all & ~active, [&](Range run) {
      copy_out(rings_.at(0, j).nodes, pitch, array, j, run, count);
    });
  }

  /// The same for the rates at the step's end.
  void write_rates(const Real* rates, int j, LineMask active) const {
    const LineMask all = rings_.lines(rings_.tile.box.x);
    const Real* zeros = rings_.planes(job_.memory.blank);
    for_each_run<Real>(all & active,
                       [&](Range run) { copy_out(rates, pitch, job_.attempt.k1, j, run); });
    for_each_run<Real>(all & ~active,
                       [&](Range run) { copy_out(zeros, 0, job_.attempt.k1, j, run); });
  }

 private:
  static constexpr int fields = Set::fields;
  static constexpr int pitch = plane<Set>;

  /// `Together` fields at a time.
  template <int Together>
  void copy_in(const Patch<Real>& patch, int j, Real* to) const {
    const Range columns = rings_.box(1).x;
    for (int i = columns.begin; i < columns.end;) {
      const Run<Real> run = patch.at(i, j);
      const int count = smaller(run.length, columns.end - i);
      for (int f = 0; f < patch.centre.layout.fields; f += Together) {
        copy_rows<Together>(run.data + f * run.pitch, run.pitch, count,
                            to + f * pitch + (i - rings_.frame.origin), pitch);
      }
      i += count;
    }
  }

  /// Field by field, since streaming needs each line written in one go. Padding is kept at zero.
  void copy_out(const Real* from, Index from_pitch, Real* array, int j, Range run,
                int count = fields) const {
    if (array == nullptr) return;
    Layout layout = job_.inputs.u0.centre.layout;
    layout.fields = count;
    const Range wanted = rings_.positions(rings_.tile.box.x);
    const Index whole = smaller(run.end, wanted.end / line<Real> * line<Real>);
    const Index streamed = job_.streams ? whole : 0;
    Real* to = array + layout.offset(0, rings_.tile.box.x.begin, j);
    for (int f = 0; f < count; ++f, from += from_pitch, to += layout.pitch) {
      Index p = run.begin;
      for (; p < streamed; p += lanes<Real>) stream(to + (p - wanted.begin), load(from + p));
      for (; p < whole; p = opaque(p + lanes<Real>)) store(to + (p - wanted.begin), load(from + p));
      for (; p < run.end; p += lanes<Real>)
        store(to + (p - wanted.begin), rings_.frame.only_within(wanted, p, load(from + p)));
    }
  }

  const StripRings<Set, Space>& rings_;
  const StripJob<Set, Space>& job_;
  Array<const Real*, 3 * fields + Set::fixed_fields> ahead_;
  int ahead_count_ = 0;
};

}  // namespace undular::detail
