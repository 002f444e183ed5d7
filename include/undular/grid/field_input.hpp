#pragma once

#include <concepts>
#include <functional>
#include <optional>
#include <undular/grid/grid.hpp>

namespace undular {
namespace detail {

template <class T>
concept KokkosView = static_cast<bool>(Kokkos::is_view<T>::value);

/// Element (j, i) of a rank-2 view, or element i of a rank-1 view.
template <class View>
KOKKOS_FORCEINLINE_FUNCTION decltype(auto) element(const View& view, int j, int i) {
  if constexpr (View::rank == 1) {
    return view(i);
  } else {
    return view(j, i);
  }
}

template <class View>
Kokkos::LayoutRight right_layout(const View& view) {
  return View::rank == 1 ? Kokkos::LayoutRight(view.extent(0))
                         : Kokkos::LayoutRight(view.extent(0), view.extent(1));
}

/// The extents of a rank-1 or rank-2 view.
struct Extents {
  std::size_t rows, columns;

  template <class View>
  static Extents of(const View& view) {
    static_assert(View::rank == 1 || View::rank == 2, "A field is a view of rank 1 or 2.");
    return View::rank == 1 ? Extents{1, view.extent(0)} : Extents{view.extent(0), view.extent(1)};
  }

  void require_match(const Grid& grid, const char* name) const {
    const Box owned = grid.owned();
    require(rows == static_cast<std::size_t>(owned.y.size()) &&
                columns == static_cast<std::size_t>(owned.x.size()),
            name, " has extents (", rows, ", ", columns, "), but the grid has (", owned.y.size(),
            ", ", owned.x.size(), ") nodes here; size it (ny, nx), with x last.");
  }
};

}  // namespace detail

/// Values at the nodes, given as a number, a host function f(x, y) or f(x), or a Kokkos view
/// (j, i) or (i) of the nodes that this rank owns, which is copied.
class FieldInput {
 public:
  FieldInput(double value = 0) : constant_(value) {}  // NOLINT(*-explicit-*)

  template <class Function>
  requires(!detail::KokkosView<Function> && (std::invocable<const Function&, double, double> ||
                                             std::invocable<const Function&, double>))
      FieldInput(Function function) {  // NOLINT(*-explicit-*)
    read_ = [function](const Site& site) -> double {
      if constexpr (std::invocable<const Function&, double, double>) {
        return function(site.x, site.y);
      } else {
        return function(site.x);
      }
    };
  }

  template <detail::KokkosView View>
  FieldInput(const View& view) : shape_(detail::Extents::of(view)) {  // NOLINT(*-explicit-*)
    // A copy, and a contiguous one, since only that can leave a device.
    Kokkos::View<typename View::non_const_data_type, Kokkos::LayoutRight,
                 typename View::memory_space>
        copy(Kokkos::view_alloc(Kokkos::WithoutInitializing, "undular::input"),
             detail::right_layout(view));
    Kokkos::deep_copy(copy, view);
    read_ = [host = detail::download(copy)](const Site& site) -> double {
      return detail::element(host, site.row, site.column);
    };
  }

  /// These values with a function f(x, y) added.
  FieldInput plus(std::function<double(double, double)> function) const {
    FieldInput sum = *this;
    sum.constant_.reset();
    sum.read_ = [first = *this, function = std::move(function)](const Site& site) {
      return first.at(site) + function(site.x, site.y);
    };
    return sum;
  }

  /// The value, if it was given as a number.
  std::optional<double> constant() const { return constant_; }

  /// A function (i, j) -> value for the owned nodes, which must not outlive this or `grid`. It
  /// refuses values that are not finite, calling them `name`. Throws InputError for a view of
  /// another size.
  auto on(const Grid& grid, const char* name) const {
    if (shape_) shape_->require_match(grid, name);
    return [this, &grid, name, owned = grid.owned()](int i, int j) {
      const double value = at(
          {grid.x().coordinate(i), grid.y().coordinate(j), i - owned.x.begin, j - owned.y.begin});
      if (!std::isfinite(value)) {
        throw InputError(detail::text(name, " is ", value, " at ",
                                      detail::place_of_node(grid, i, j),
                                      "; it must be finite at every node."));
      }
      return value;
    };
  }

 private:
  struct Site {
    double x, y;
    int column, row;
  };

  double at(const Site& site) const { return constant_ ? *constant_ : read_(site); }

  std::optional<double> constant_;
  std::optional<detail::Extents> shape_;
  std::function<double(const Site&)> read_;
};

/// The values at this rank's nodes, as a view (j, i). Throws InputError for a value that is not
/// finite, or a view of another size.
template <class Real = double, class Space = DefaultSpace>
Field<Real, Space> tabulate(const Grid& grid, const FieldInput& input) {
  const Box owned = grid.owned();
  Field<Real, Space> field("undular::field", owned.y.size(), owned.x.size());
  const auto host = Kokkos::create_mirror_view(field);
  grid.ranks().together([&] {
    const auto value = input.on(grid, "A field");
    for (int j = owned.y.begin; j < owned.y.end; ++j) {
      for (int i = owned.x.begin; i < owned.x.end; ++i) {
        host(j - owned.y.begin, i - owned.x.begin) = static_cast<Real>(value(i, j));
      }
    }
  });
  Kokkos::deep_copy(field, host);
  return field;
}

}  // namespace undular
