// What a traversal is given. It visits nodes and pairs; a Physics type says what happens there.
#pragma once

#include <cfloat>
#include <undular/grid/halo.hpp>
#include <undular/sbp/stencil.hpp>
#include <undular/time/system.hpp>

namespace undular {

/// Takes whole steps in cache-sized strips, in vector instructions. The choice on a CPU.
struct StripTraversal {};
/// Takes each stage in one kernel, with a thread for each node. The choice on a GPU.
struct NodeTraversal {};

namespace detail {

/// What is fixed at a node.
template <class V>
struct Site {
  V depth;
  V lambda;
};

/// Where and when a source is evaluated.
struct Place {
  double x, y, t;
  int i, j, stage;
};

/// The depth that marks land.
template <class Real>
inline constexpr Real land_depth = -FLT_MAX;

inline constexpr int damping_reach = 3;

/// Which of the fixed fields are stored, and where. The depth is field 0.
template <class Real>
struct SiteFields {
  int lambda = -1;  ///< -1 if uniform
  int speed = -1;   ///< -1 without damping
  int count = 1;
  Real uniform_lambda = 0;

  /// `fixed` is indexed by field.
  template <class Fixed>
  KOKKOS_FORCEINLINE_FUNCTION Site<Real> site(const Fixed& fixed) const {
    return {fixed[0], lambda < 0 ? uniform_lambda : fixed[lambda]};
  }
};

/// The grid, the operator and the fixed fields of a model.
template <class Real, class Space>
struct Domain {
  Space space;
  Grid grid;
  Stencils<Real, Space> stencils;
  SiteFields<Real> site_fields{};
  Vector<Real, Space> sites{};
  bool has_land = false;
  bool is_forced = false;  ///< by sources or damping
  double damping = 0;

  Layout layout(int fields) const { return Layout::of<Real>(grid.owned(), fields); }
  /// Δᵀ Δ multiplies the shortest wave by 64.
  Real damping_scale() const { return static_cast<Real>(damping / 64); }
  /// Neighbours that a stage reads even where the operator's radius is smaller.
  int least_reach() const { return damping > 0 ? damping_reach : 0; }
  Box needs(const Box& box, int stages) const { return stencils.needs(box, stages, least_reach()); }
};

/// Calls visit(D_ik, k, l, fixed fields) for each node (k, l) that (i, j) pairs with along an axis:
/// those in its stencil, up to the first land on each side.
template <class Real, class Visit>
KOKKOS_FORCEINLINE_FUNCTION void for_each_wet_pair(const Stencil<Real>& stencil, int axis,
                                                   const Patch<Real>& sites, int i, int j,
                                                   const Visit& visit) {
  const int n = axis == 0 ? i : j;
  const Range read = stencil.needs({n, n + 1});
  for (int side = 1; side >= -1; side -= 2) {
    for (int m = side; read.contains(n + m); m += side) {
      const int k = axis == 0 ? i + m : i;
      const int l = axis == 0 ? j : j + m;
      const Run<Real> fixed = sites.at(k, l);
      if (fixed[0] <= land_depth<Real>) break;
      visit(*stencil.entries(n, m), k, l, fixed);
    }
  }
}

/// A step's sums over one rank's nodes.
struct StepSums {
  enum : int { error, start, change, start_slope, end_slope, work, count };
  using Type = Totals<count>;
};

template <class V, std::size_t N>
KOKKOS_FORCEINLINE_FUNCTION V dot(const Array<V, N>& a, const Array<V, N>& b) {
  V sum = a[0] * b[0];
  UNDULAR_UNROLL
  for (std::size_t f = 1; f < N; ++f) sum += a[f] * b[f];
  return sum;
}

/// One node's part of EnergyPath, in the order of StepSums from `start`.
template <class Physics, class Values, class V>
KOKKOS_FORCEINLINE_FUNCTION Array<V, 4> energy_terms(const Physics& physics, const Values& q0,
                                                     const Values& q1, const Site<V>& site) {
  Values increment;
  UNDULAR_UNROLL
  for (int f = 0; f < Physics::fields; ++f) increment[f] = q1[f] - q0[f];
  const V start = physics.energy(q0, site);
  return {{start, physics.energy(q1, site) - start, dot(physics.gradient(q0, site), increment),
           dot(physics.gradient(q1, site), increment)}};
}

/// Zero if the new state is wet and its rates are finite; otherwise not finite.
template <class Physics, class Values, class V>
KOKKOS_FORCEINLINE_FUNCTION V fault(const Values& q1, const Values& k1, V depth) {
  using Real = typename Physics::Real;
  V sum = k1[0];
  UNDULAR_UNROLL
  for (int f = 1; f < Physics::fields; ++f) sum += k1[f];
  return Physics::water_left(q1, depth) > Real(0) ? sum * Real(0) : Real(INFINITY) - V{};
}

/// The halos of a step's inputs, as deep as all its stages reach, so that it needs one exchange.
template <class Real, class Space>
class StepHalos {
 public:
  StepHalos(const Domain<Real, Space>& domain, int fields, int stages)
      : state_(halo(domain, fields, stages)),
        rates_(halo(domain, fields, stages)),
        sites_(halo(domain, domain.site_fields.count, stages)) {
    sites = sites_.exchange(domain.sites.data());
  }

  void start(const Attempt<Real>& attempt) {
    u0 = state_.start(attempt.u0);
    k0 = rates_.start(attempt.k0);
  }
  void finish() {
    state_.finish();
    rates_.finish();
  }

  Patch<Real> u0, k0, sites;

 private:
  static Halo<Real, Space> halo(const Domain<Real, Space>& domain, int fields, int stages) {
    return {domain.space, domain.grid, domain.layout(fields),
            [&](const Box& box) { return domain.needs(box, stages); }};
  }

  Halo<Real, Space> state_, rates_, sites_;
};

/// The owned nodes whose `stages` stages need nothing from another rank.
template <class Real, class Space>
Box self_sufficient(const Domain<Real, Space>& domain, int stages) {
  const Box owned = domain.grid.owned();
  const auto inner = [&](int axis) {
    Range Box::*along = axis == 0 ? &Box::x : &Box::y;
    Box box = owned;
    Range& range = box.*along;
    while (domain.grid.is_split(axis) && !range.empty()) {
      const Range needed = domain.needs(box, stages).*along;
      if (needed.begin < (owned.*along).begin) {
        ++range.begin;
      } else if (needed.end > (owned.*along).end) {
        --range.end;
      } else {
        break;
      }
    }
    return range;
  };
  return {inner(0), inner(1)};
}

template <class Real, class Space>
class Traversal {
 public:
  virtual ~Traversal() = default;
  /// Allocates for methods of up to `stages` stages. Every rank must call it.
  virtual void reserve(int stages) = 0;
  /// Takes all stages of the attempt. If its u1 is null, only k1 is written.
  virtual StepSums::Type run(const Attempt<Real>& attempt) = 0;
};

}  // namespace detail
}  // namespace undular
