#pragma once

#include <undular/grid/field_input.hpp>
#include <undular/grid/halo.hpp>
#include <undular/sbp/stencil.hpp>

namespace undular {
namespace detail {

template <class Real, class Space, class In>
void copy_to_block(const Space& space, const In& in, Block<Real> block) {
  const Box box = block.layout.box;
  for_each_node(
      space, "undular::copy", box, KOKKOS_LAMBDA(int i, int j) {
        block(0, i, j) = element(in, j - box.y.begin, i - box.x.begin);
      });
}

template <class Real, class Space, class Out>
void differentiate(const Space& space, Stencil<Real> stencil, int axis, Patch<Real> in, Out out) {
  const Box box = in.centre.layout.box;
  for_each_node(
      space, "undular::slope", box, KOKKOS_LAMBDA(int i, int j) {
        const int n = axis == 0 ? i : j;
        const Range read = stencil.needs({n, n + 1});
        Real sum = 0;
        for (int k = read.begin; k < read.end; ++k) {
          sum += *stencil.entries(n, k - n) * (axis == 0 ? in.at(k, j) : in.at(i, k))[0];
        }
        element(out, j - box.y.begin, i - box.x.begin) = sum;
      });
}

template <class Real, class Space, class In>
double weighted_sum(const Space& space, const Box& box, Stencil<Real> x, Stencil<Real> y, In in) {
  return sum_over_nodes<double>(
      space, "undular::sum", box, KOKKOS_LAMBDA(int i, int j, double& sum) {
        sum +=
            double{*x.weights(i)} * *y.weights(j) * element(in, j - box.y.begin, i - box.x.begin);
      });
}

}  // namespace detail

/// An SBP operator and its quadrature, for the caller's own views of a grid's nodes.
/// Views are (j, i), or (i) in 1D, in any layout.
template <class Real = double, class Space = DefaultSpace>
class Derivative {
 public:
  /// Throws InputError if the operator does not fit the grid; so does each call, for a view that
  /// does not.
  Derivative(const Grid& grid, const Operator& op, const Space& space = {})
      : space_(space),
        grid_(grid),
        stencils_(space, grid, op),
        layout_(detail::Layout::of<Real>(grid.owned(), 1)),
        copy_(detail::allocate<Real>(space, "undular::derivative", layout_.size())),
        halo_(space, grid, layout_, [this](const Box& box) { return stencils_.needs(box); }) {}

  /// out = Dx in. The two may be the same view.
  template <class In, class Out>
  void x(const In& in, const Out& out) {
    apply(0, in, out);
  }

  /// out = Dy in, which is zero on a 1D grid.
  template <class In, class Out>
  void y(const In& in, const Out& out) {
    apply(1, in, out);
  }

  /// 1ᵀ M in, over all ranks. Throws InputError for a view that does not fit the grid.
  template <class In>
  double integral(const In& in) const {
    grid_.ranks().together([&] { detail::Extents::of(in).require_match(grid_, "The integrand"); });
    return grid_.ranks().sum(
        detail::weighted_sum(space_, grid_.owned(), stencils_[0], stencils_[1], in));
  }

 private:
  template <class In, class Out>
  void apply(int axis, const In& in, const Out& out) {
    grid_.ranks().together([&] {
      detail::Extents::of(in).require_match(grid_, "The view to differentiate");
      detail::Extents::of(out).require_match(grid_, "The view for the derivative");
    });
    detail::copy_to_block<Real>(space_, in, {copy_.data(), layout_});
    detail::differentiate(space_, stencils_[axis], axis, halo_.exchange(copy_.data()), out);
  }

  Space space_;
  Grid grid_;
  detail::Stencils<Real, Space> stencils_;
  detail::Layout layout_;
  Vector<Real, Space> copy_;
  detail::Halo<Real, Space> halo_;
};

}  // namespace undular
