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

  void read(int j) const {
    copy_in<fields>(job_.inputs.u0, j, rings_.at(0, j).nodes);
    copy_in<1>(job_.inputs.sites, j, rings_.sites(j));
    copy_in<fields>(job_.inputs.k0, j, rings_.at(0, j).rates);
  }

  /// Stage s asks for its share of row j, which is read next, so that main memory works while the
  /// stages compute.
  void plan(typename StripRows<Set>::Prefetches& prefetches, int s, int j) const {
    constexpr int loops = StripRows<Set>::open_loops, room = loops * Prefetch<Real>::capacity;
    const Patch<Real>& u0 = job_.inputs.u0;
    const Block<const Real>& sites = job_.inputs.sites.centre;
    if (u0.period_y != 0) j = wrap(j, u0.period_y);
    const bool is_here = Set::dimensions == 2 && u0.centre.layout.box.y.contains(j);
    const int count = is_here ? 2 * fields + sites.layout.fields : 0;
    for (int slot = 0, n = s - 1; slot < room; ++slot, n += rings_.stages) {
      const Real* row = rings_.frame.ones;  // which costs nothing to ask for
      if (n < smaller(count, 2 * fields)) {
        row = (n < fields ? job_.attempt.u0 : job_.attempt.k0) +
              u0.centre.layout.offset(n % fields, rings_.frame.origin, j);
      } else if (n < count) {
        row = sites.data + sites.layout.offset(n - 2 * fields, rings_.frame.origin, j);
      }
      prefetches[slot % loops].rows[slot / loops] = row;
    }
  }

  /// Writes row j of the step's end. Lines that are not `active` have slept through the step.
  void write(int j, LineMask active) const {
    const RowRecord<Real>& last = rings_.at(rings_.stages, j);
    const LineMask all = rings_.lines(rings_.tile.box.x);
    for_each_run<Real>(all & active, [&](Range run) {
      copy_out(last.nodes, pitch, job_.attempt.u1, j, run);
      copy_out(last.rates, pitch, job_.attempt.k1, j, run);
    });
    for_each_run<Real>(all & ~active, [&](Range run) {
      copy_out(rings_.at(0, j).nodes, pitch, job_.attempt.u1, j, run);
      copy_out(rings_.planes(job_.memory.blank), 0, job_.attempt.k1, j, run);
    });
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
  void copy_out(const Real* from, Index from_pitch, Real* array, int j, Range run) const {
    if (array == nullptr) return;
    const Layout& layout = job_.inputs.u0.centre.layout;
    const Range wanted = rings_.positions(rings_.tile.box.x);
    const Index whole = smaller(run.end, wanted.end / line<Real> * line<Real>);
    const Index streamed = job_.streams ? whole : 0;
    Real* to = array + layout.offset(0, rings_.tile.box.x.begin, j);
    for (int f = 0; f < fields; ++f, from += from_pitch, to += layout.pitch) {
      Index p = run.begin;
      for (; p < streamed; p += lanes<Real>) stream(to + (p - wanted.begin), load(from + p));
      for (; p < whole; p = opaque(p + lanes<Real>)) store(to + (p - wanted.begin), load(from + p));
      for (; p < run.end; p += lanes<Real>)
        store(to + (p - wanted.begin), rings_.frame.only_within(wanted, p, load(from + p)));
    }
  }

  const StripRings<Set, Space>& rings_;
  const StripJob<Set, Space>& job_;
};

}  // namespace undular::detail
