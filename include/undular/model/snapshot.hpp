#pragma once

#include <undular/model/medium.hpp>
#include <undular/time/interpolant.hpp>

namespace undular {

/// What can be read at a node. `surface` is the level h + b, and `elevation` its height above
/// still water.
enum class Quantity { h, u, v, eta, w, surface, elevation, bed };

/// Reads a snapshot at the nodes that this rank owns, in a kernel or, on a host space, anywhere.
template <class Real = double>
class Reader {
 public:
  /// Every model as the fullest one, with zeros for what it lacks.
  using General = detail::SgnSet<double, 2, true>;
  using Values = General::Values<double>;

  template <class Space>
  Reader(const detail::Medium<Real, Space>& medium, const Interpolant<Real>& values)
      : values_(values),
        layout_(medium.layout()),
        slots_(medium.slots),
        sites_(medium.sites()),
        fixed_(medium.domain.fixed),
        x_(medium.domain.stencils[0]),
        y_(medium.domain.stencils[1]),
        still_level_(medium.still_level) {}

  KOKKOS_FORCEINLINE_FUNCTION bool is_wet(int i, int j) const {
    return sites_(0, i, j) > detail::land_depth<Real>;
  }
  /// The node's quadrature weight.
  KOKKOS_FORCEINLINE_FUNCTION double weight(int i, int j) const {
    return double{*x_.weights(i)} * *y_.weights(j);
  }

  /// At a wet node.
  KOKKOS_FORCEINLINE_FUNCTION double operator()(Quantity quantity, int i, int j) const {
    const double depth = sites_(0, i, j);
    switch (quantity) {
      case Quantity::h: return depth + stored(detail::Slots::zeta, i, j);
      case Quantity::u: return stored(detail::Slots::u, i, j);
      case Quantity::v: return stored(slots_.v, i, j);
      case Quantity::eta:
        return depth + stored(detail::Slots::zeta, i, j) - stored(slots_.xi, i, j);
      case Quantity::w: return stored(slots_.w, i, j);
      case Quantity::surface: return still_level_ + stored(detail::Slots::zeta, i, j);
      case Quantity::elevation: return stored(detail::Slots::zeta, i, j);
      default: return still_level_ - depth;
    }
  }

  // The stored form, for the library's own kernels.
  KOKKOS_FORCEINLINE_FUNCTION Values values(int i, int j) const {
    return {{stored(detail::Slots::zeta, i, j), stored(detail::Slots::u, i, j),
             stored(slots_.xi, i, j), stored(slots_.w, i, j), stored(slots_.v, i, j)}};
  }
  KOKKOS_FORCEINLINE_FUNCTION General::Fixed<double> site(int i, int j) const {
    return fixed_.template site<General::fixed_fields>({&sites_(0, i, j), sites_.layout.pitch, 1},
                                                       0.0);
  }
  KOKKOS_FORCEINLINE_FUNCTION double depth(int i, int j) const { return sites_(0, i, j); }

 private:
  KOKKOS_FORCEINLINE_FUNCTION double stored(int slot, int i, int j) const {
    return slot == detail::Slots::none ? 0 : values_(layout_.offset(slot, i, j));
  }

  Interpolant<Real> values_;
  detail::Layout layout_;
  detail::Slots slots_;
  detail::Block<const Real> sites_;
  detail::FixedFields<Real> fixed_;
  detail::Stencil<Real> x_, y_;
  double still_level_;
};

namespace detail {

/// out(j, i) = a quantity over `box`, counted from its corner, or `on_land`.
template <class Real, class Space, class Out>
void read_into(const Space& space, const Reader<Real>& read, Quantity quantity, const Box& box,
               const Out& out, double on_land) {
  for_each_node(
      space, "undular::read", box, KOKKOS_LAMBDA(int i, int j) {
        out(j - box.y.begin, i - box.x.begin) = read.is_wet(i, j) ? read(quantity, i, j) : on_land;
      });
  space.fence();
}

template <class Real, class Space>
void copy_values(const Space& space, const Interpolant<Real>& from, const Vector<Real, Space>& to) {
  Real* data = to.data();
  for_each_index(
      space, "undular::copy", static_cast<Index>(to.size()),
      KOKKOS_LAMBDA(Index n) { data[n] = from(n); });
  space.fence();
}

}  // namespace detail

template <class Real, class Space>
class State;

/// The water at one time. One that an observer is given copies nothing, and lasts for that call.
template <class Real = double, class Space = DefaultSpace>
class Snapshot {
 public:
  using MediumPointer = std::shared_ptr<const detail::Medium<Real, Space>>;

  Snapshot(MediumPointer medium, const Interpolant<Real>& values)
      : medium_(std::move(medium)), values_(values) {}

  double time() const { return values_.time(); }
  const Grid& grid() const { return medium_->domain.grid; }
  const Space& space() const { return medium_->domain.space; }
  Reader<Real> reader() const { return {*medium_, values_}; }

  /// A new view (j, i) of this rank's nodes, with NaN on land.
  Field<Real, Space> field(Quantity quantity) const {
    const Box owned = grid().owned();
    Field<Real, Space> out("undular::field", owned.y.size(), owned.x.size());
    detail::read_into(space(), reader(), quantity, owned, out, NAN);
    return out;
  }

  /// The same, where the host can read it.
  HostField<Real> host(Quantity quantity) const { return detail::download(field(quantity)); }

  // For the library's own use.
  const detail::Medium<Real, Space>& medium() const { return *medium_; }

  const MediumPointer& shared_medium() const { return medium_; }
  /// Refuses a snapshot of another model; `what` is the object that was made for this one.
  void require_same_model(const Snapshot& other, const char* what) const {
    detail::require(medium_ == other.medium_, "This ", what,
                    " was made for another model; make one from this model's state.");
  }

 private:
  friend class State<Real, Space>;

  MediumPointer medium_;
  Interpolant<Real> values_;
  Vector<Real, Space> storage_;  // a State's, so that a snapshot taken from one cannot dangle
};

/// A snapshot that owns its values, and that integrate() advances. Model::state() makes one.
/// It can be moved; clone() copies it.
template <class Real = double, class Space = DefaultSpace>
class State : public Snapshot<Real, Space> {
 public:
  /// Still water.
  State(typename Snapshot<Real, Space>::MediumPointer medium, double time)
      : Snapshot<Real, Space>(std::move(medium), {time, nullptr}) {
    this->storage_ =
        detail::allocate<Real>(this->space(), "undular::state", this->medium().layout().size());
    set_time(time);
  }
  /// Keeps what an observer is given.
  explicit State(const Snapshot<Real, Space>& snapshot) : State(snapshot.medium_, snapshot.time()) {
    detail::copy_values(this->space(), snapshot.values_, storage());
  }
  State(State&&) noexcept = default;
  State& operator=(State&&) noexcept = default;

  State clone() const { return State(static_cast<const Snapshot<Real, Space>&>(*this)); }
  void set_time(double time) { this->values_ = {time, storage().data()}; }

  /// The unknowns as a Stepper takes them. Their form and order are the library's own.
  const Vector<Real, Space>& storage() const { return this->storage_; }
};

}  // namespace undular
