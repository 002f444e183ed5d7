// Reads the stored unknowns of any model as the quantities of the water.
#pragma once

#include <undular/model/medium.hpp>
#include <undular/time/interpolant.hpp>

namespace undular {

/// What can be read at a node. `surface` is the level h + b, and `elevation` its height above
/// still water. `breaking` is from 0 to 1, and 0 in a model whose waves do not break. `bed_shift`
/// is how far a MovingBed has moved since its start.
enum class Quantity { h, u, v, eta, w, surface, elevation, bed, breaking, bed_shift };

/// Reads a snapshot at the nodes that this rank owns, in a kernel or, on a host space, anywhere.
template <class Real = double>
class Reader {
 public:
  /// Each model as the fullest of its kind, with zeros for what it lacks.
  using General = detail::SgnSet<double, 2, true>;
  using Coast = detail::CoastalSet<double, 2, true>;
  using Values = General::Values<double>;

  /// Snapshot::reader() makes one.
  template <class Space>
  Reader(const detail::Medium<Real, Space>& medium, const Interpolant<Real>& values)
      : values_(values),
        layout_(medium.layout()),
        slots_(medium.slots()),
        coastal_slots_(medium.coastal_slots()),
        sites_(medium.sites()),
        fixed_(medium.domain.fixed),
        x_(medium.domain.stencils[0]),
        y_(medium.domain.stencils[1]),
        still_level_(medium.still_level),
        land_(medium.land()),
        floods_(medium.traits.floods) {
    coast_.constants.gravity = medium.gravity;
    if (!floods_) return;
    coast_.constants = medium.coast->constants;
    if (coast_.constants.is_sphere) rows_ = medium.rows.data();
    wet_depth_ = medium.wet_depth;
    if (medium.ground)
      bed_ = medium.ground->view(medium.live ? std::nullopt : std::optional(values.time()));
  }

  /// Whether the bed's mask makes the node land, which never floods.
  KOKKOS_FORCEINLINE_FUNCTION bool is_land(int i, int j) const { return sites_(0, i, j) <= land_; }
  /// Whether the node is under water: in the coastal model, under more than its `wet_depth`.
  KOKKOS_FORCEINLINE_FUNCTION bool is_wet(int i, int j) const {
    return floods_ ? depth_of_water(i, j) > wet_depth_ : !is_land(i, j);
  }
  /// Whether a quantity has a value at the node. Dry ground has h and the bed, and land nothing.
  KOKKOS_FORCEINLINE_FUNCTION bool has(Quantity quantity, int i, int j) const {
    return quantity == Quantity::h || quantity == Quantity::bed || quantity == Quantity::bed_shift
               ? !is_land(i, j)
               : is_wet(i, j);
  }
  /// The node's quadrature weight.
  KOKKOS_FORCEINLINE_FUNCTION double weight(int i, int j) const {
    return double{*x_.weights(i)} * *y_.weights(j) * (rows_ == nullptr ? 1 : rows_[j].cosine);
  }

  /// At a node that is not land.
  KOKKOS_FORCEINLINE_FUNCTION double operator()(Quantity quantity, int i, int j) const {
    if (quantity == Quantity::bed) return still_level_ - depth(i, j);
    if (quantity == Quantity::bed_shift)
      return bed_.first.layout.box.contains(i, j) ? bed_.first(0, i, j) - depth(i, j) : 0;
    return floods_ ? coastal_quantity(quantity, i, j) : sgn_quantity(quantity, i, j);
  }

  // The stored form, for the library's own kernels.
  KOKKOS_FORCEINLINE_FUNCTION bool floods() const { return floods_; }
  KOKKOS_FORCEINLINE_FUNCTION int fields() const { return layout_.fields; }
  KOKKOS_FORCEINLINE_FUNCTION double stored(int slot, int i, int j) const {
    const double value = slot < 0 ? 0 : values_(layout_.offset(slot, i, j));
    return slot != 0 || bed_.rise == nullptr
               ? value
               : detail::rebased<double>(value, sites_(0, i, j), depth(i, j));
  }
  /// Of still water; negative where the bed is above it.
  KOKKOS_FORCEINLINE_FUNCTION double depth(int i, int j) const {
    return sites_(0, i, j) - bed_.lift(i, j);
  }
  KOKKOS_FORCEINLINE_FUNCTION const detail::BedView<Real>& bed() const { return bed_; }

  /// The same two for consecutive nodes: as many unknowns as V has lanes, from an offset in
  /// layout() on, and the depths from node i on. Rows are padded to whole vectors. Both lack
  /// the lift of bed().
  template <class V, class Lane, bool IsStored>
  KOKKOS_FORCEINLINE_FUNCTION V stored_from(detail::Index first) const {
    detail::Array<Real, sizeof(V) / sizeof(Lane)> lanes;
    if constexpr (!IsStored) {
      for (std::size_t n = 0; n < lanes.size(); ++n) lanes[n] = values_(first + n);
    }
    return detail::widened<V, Lane>(IsStored ? values_.stored() + first : lanes.data());
  }
  KOKKOS_FORCEINLINE_FUNCTION const Real* depths_from(int i, int j) const {
    return &sites_(0, i, j);
  }
  KOKKOS_FORCEINLINE_FUNCTION const detail::Layout& layout() const { return layout_; }
  KOKKOS_FORCEINLINE_FUNCTION bool is_stored() const { return values_.stored() != nullptr; }

  /// The paper's model: its equations, and a node's unknowns, fixed fields and quantities.
  KOKKOS_FORCEINLINE_FUNCTION General general() const {
    General set;
    set.gravity = coast_.constants.gravity;
    return set;
  }
  KOKKOS_FORCEINLINE_FUNCTION Values values(int i, int j) const {
    return {{stored(detail::Slots::zeta, i, j), stored(detail::Slots::u, i, j),
             stored(slots_.xi, i, j), stored(slots_.w, i, j), stored(slots_.v, i, j)}};
  }
  KOKKOS_FORCEINLINE_FUNCTION General::Fixed<double> site(int i, int j) const {
    return fixed_.template site<General::fixed_fields>({&sites_(0, i, j), sites_.layout.pitch, 1},
                                                       0.0);
  }
  KOKKOS_FORCEINLINE_FUNCTION double sgn_quantity(Quantity quantity, int i, int j) const {
    const double zeta = stored(detail::Slots::zeta, i, j);
    switch (quantity) {
      case Quantity::h: return depth(i, j) + zeta;
      case Quantity::u: return stored(detail::Slots::u, i, j);
      case Quantity::v: return stored(slots_.v, i, j);
      case Quantity::eta: return depth(i, j) + zeta - stored(slots_.xi, i, j);
      case Quantity::w: return stored(slots_.w, i, j);
      case Quantity::surface: return still_level_ + zeta;
      case Quantity::elevation: return zeta;
      default: return 0;
    }
  }

  /// The coastal model: its equations, and a node's unknowns, fixed fields and derived values.
  KOKKOS_FORCEINLINE_FUNCTION const Coast& coast() const { return coast_; }
  KOKKOS_FORCEINLINE_FUNCTION const detail::CoastalSlots& coastal_slots() const {
    return coastal_slots_;
  }
  KOKKOS_FORCEINLINE_FUNCTION double wet_depth() const { return wet_depth_; }
  KOKKOS_FORCEINLINE_FUNCTION Coast::Values<double> coastal_values(int i, int j) const {
    const detail::CoastalSlots& at = coastal_slots_;
    return {{stored(detail::CoastalSlots::level, i, j), stored(detail::CoastalSlots::hu, i, j),
             stored(at.hv, i, j), stored(at.hw, i, j), stored(at.hp, i, j), stored(at.hrx, i, j),
             stored(at.hry, i, j), stored(at.breaking, i, j)}};
  }
  KOKKOS_FORCEINLINE_FUNCTION Coast::Fixed<double> coastal_site(int i, int j) const {
    constexpr int edge = detail::Stencil<Real>::on_edge;
    return {{{depth(i, j), 0}}, detail::larger(*x_.row(edge, i), *y_.row(edge, j))};
  }
  KOKKOS_FORCEINLINE_FUNCTION detail::Array<double, Coast::node_values> coastal_node(int i,
                                                                                     int j) const {
    return coast_.node(coastal_values(i, j), coastal_site(i, j));
  }

 private:
  KOKKOS_FORCEINLINE_FUNCTION double depth_of_water(int i, int j) const {
    return Coast::water_depth(stored(detail::CoastalSlots::level, i, j), depth(i, j));
  }

  KOKKOS_FORCEINLINE_FUNCTION double coastal_quantity(Quantity quantity, int i, int j) const {
    const double zeta = Coast::surface(stored(detail::CoastalSlots::level, i, j), depth(i, j));
    switch (quantity) {
      case Quantity::u: return coastal_node(i, j)[Coast::u];
      case Quantity::v: return coastal_node(i, j)[Coast::u + 1];
      case Quantity::w: return coastal_node(i, j)[Coast::w];
      case Quantity::surface: return still_level_ + zeta;
      case Quantity::elevation: return zeta;
      case Quantity::breaking:
        return detail::at_most(detail::positive_part(stored(coastal_slots_.breaking, i, j)), 1.0);
      default: return depth_of_water(i, j);
    }
  }

  Interpolant<Real> values_;
  detail::Layout layout_;
  detail::Slots slots_;
  detail::CoastalSlots coastal_slots_;
  detail::Block<const Real> sites_;
  detail::FixedFields<Real> fixed_;
  detail::Stencil<Real> x_, y_;
  double still_level_;
  Real land_;
  bool floods_;
  Coast coast_;
  detail::BedView<Real> bed_;
  const detail::CoastalRow<Real>* rows_ = nullptr;  // on a sphere
  double wet_depth_ = 0;
};

}  // namespace undular
