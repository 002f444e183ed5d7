// Ground that moves. The depth h does not change when the bed does, so the surface rides on it.
//
// A state stores h less the still depth at its own time. For a step, the model lays the bed at the
// step's middle and changes the stored level to match, in the box that moves; afterwards it does
// the same for the step's end. So the kernels know nothing of it, and a bed at rest costs nothing.
#pragma once

#include <functional>
#include <span>
#include <undular/grid/layout.hpp>
#include <undular/support/entry.hpp>
#include <undular/time/system.hpp>

namespace undular {

/// A part of the bed that rises or sinks. slide(), rupture() and framed_motion() make one.
struct BedMotion {
  Box box;  ///< the nodes outside which it is zero
  /// It rests before the first of these times, in s, and after the second.
  double from = -std::numeric_limits<double>::infinity();
  double until = std::numeric_limits<double>::infinity();
  /// Writes its height in m at a time, for this rank's nodes of the box, x fastest. It is called on
  /// the host.
  std::function<void(double t, std::span<double> heights)> height{};
  /// How long it takes to rise, in s. Under √(d/g) the model's pressure waves would ring, so the
  /// water is then only lifted.
  double duration = std::numeric_limits<double>::infinity();
};

namespace detail {

inline Box hull(const Box& a, const Box& b) {
  if (a.empty() || b.empty()) return a.empty() ? b : a;
  return {{smaller(a.x.begin, b.x.begin), larger(a.x.end, b.x.end)},
          {smaller(a.y.begin, b.y.begin), larger(a.y.end, b.y.end)}};
}

/// The stored level that keeps h when the still depth changes. Dry ground stays exactly dry.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Real rebased(Real level, Real depth, Real new_depth) {
  const Real before = positive_part(depth), after = positive_part(new_depth);
  return level + before == 0 ? Real{} - after : level + (before - after);
}

/// What a reader needs to know of a bed that moves.
template <class Real>
struct BedView {
  Block<const Real> first{};  ///< the still depths at the start, wherever the bed ever moves
  /// Within a step, the bed lies `factor` times `rise` above the model's sites, in `moving`.
  const double* rise = nullptr;
  double factor = 0;
  Box moving{{0, 0}, {0, 0}};

  KOKKOS_FORCEINLINE_FUNCTION double lift(int i, int j) const {
    return rise != nullptr && moving.contains(i, j) ? factor * rise[first.layout.offset(0, i, j)]
                                                    : 0;
  }
};

/// What a model asks of its moving bed.
template <class Real, class Space>
class Ground {
 public:
  virtual ~Ground() = default;

  /// For a reader of the model's own sites at a time, or of a state's.
  virtual BedView<Real> view(std::optional<double> t) const = 0;
  /// Makes the view at one time within the last step exact. At others it is linear in time.
  virtual void refine(double t) = 0;
  /// A new copy of the sites, as they are at a time.
  virtual Vector<Real, Space> sites_at(double t) const = 0;
  /// Changes the stored levels of `q` from one set of sites to another.
  virtual void rebase(const Real* from, const Real* to, Real* q) const = 0;

  /// Lays the model's sites as they are at a time, with `q` unless it is null. Tells whether they
  /// moved.
  virtual bool lay(double t, Real* q = nullptr) = 0;
  /// The same just while `work` runs.
  virtual void visit(double t, const std::function<void()>& work) = 0;
  /// Lays the bed for an attempt, and tells whether it moves in that. If so, release() must follow.
  virtual bool hold(const Attempt<Real>& attempt) = 0;
  /// Tells whether the bed was held.
  virtual bool release(const Attempt<Real>& attempt, bool is_accepted) = 0;
};

}  // namespace detail
}  // namespace undular
