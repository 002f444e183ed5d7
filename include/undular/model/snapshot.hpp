#pragma once

#include <undular/model/reader.hpp>

namespace undular {
namespace detail {

/// out(j, i) = a quantity over `box`, counted from its corner, or `missing`.
template <class Real, class Space, class Out>
void read_into(const Space& space, const Reader<Real>& read, Quantity quantity, const Box& box,
               const Out& out, double missing) {
  for_each_node(
      space, "undular::read", box, KOKKOS_LAMBDA(int i, int j) {
        out(j - box.y.begin, i - box.x.begin) =
            read.has(quantity, i, j) ? read(quantity, i, j) : missing;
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

template <class Real>
struct Halfway {
  double time = 0;
  Block<const Real> values{};
};

}  // namespace detail

template <class Real, class Space>
class State;

/// The water at one time. One that an observer is given copies nothing, and lasts for that call.
template <class Real = double, class Space = DefaultSpace>
class Snapshot {
 public:
  using MediumPointer = std::shared_ptr<const detail::Medium<Real, Space>>;

  /// Model::snapshot() makes one.
  Snapshot(MediumPointer medium, const Interpolant<Real>& values)
      : medium_(std::move(medium)), values_(values) {}

  /// In s.
  double time() const { return values_.time(); }
  /// The model's grid, and its instance of the execution space.
  const Grid& grid() const { return medium_->domain.grid; }
  const Space& space() const { return medium_->domain.space; }
  /// A small object that reads single nodes; capture it by value in a kernel.
  Reader<Real> reader() const { return {*medium_, values_}; }

  /// A new view (j, i) of this rank's nodes, with NaN where Reader::has() is false.
  Field<Real, Space> field(Quantity quantity) const;

  /// The same, where the host can read it.
  HostField<Real> host(Quantity quantity) const;

  // For the library's own use.
  const detail::Medium<Real, Space>& medium() const { return *medium_; }
  const MediumPointer& shared_medium() const { return medium_; }
  /// Makes a moving bed exact at this time, rather than linear within the step. Every rank must
  /// call.
  void refine_bed() const {
    if (medium_->ground && !medium_->live) medium_->ground->refine(time());
  }
  /// The unknowns, unless the time lies within a step.
  detail::Block<const Real> stored() const { return {values_.stored(), medium_->layout()}; }
  /// The first unknowns halfway through the split step that ends at this time; null without one.
  detail::Halfway<Real> middle() const {
    const detail::SplitStep<Real>* step = values_.ended_step();
    if (step == nullptr) return {};
    detail::Layout layout = medium_->layout();
    layout.fields = static_cast<int>(step->shape.kept / layout.pitch);
    return {(step->t0 + step->t1) / 2, {step->middle, layout}};
  }
  /// Throws InputError unless it is of the model that `what` was made for.
  void require_model(const MediumPointer& medium, const char* what) const {
    detail::require(&medium_->of_model() == &medium->of_model(), "This state, of ",
                    grid().x().nodes(), " x ", grid().y().nodes(),
                    " nodes, belongs to another model than this ", what,
                    "; make both from the same one.");
  }

 private:
  friend class State<Real, Space>;

  MediumPointer medium_;
  Interpolant<Real> values_;
  Vector<Real, Space> storage_;  // a State's, so that a snapshot taken from one cannot dangle
};

template <class Real, class Space>
Field<Real, Space> Snapshot<Real, Space>::field(Quantity quantity) const {
  const Box owned = grid().owned();
  Field<Real, Space> out("undular::field", owned.y.size(), owned.x.size());
  detail::read_into(space(), reader(), quantity, owned, out, NAN);
  return out;
}

template <class Real, class Space>
HostField<Real> Snapshot<Real, Space>::host(Quantity quantity) const {
  return detail::download(field(quantity));
}

/// A snapshot that owns its values, and that integrate() advances. Model::state() makes one.
/// It can be moved; clone() copies it.
template <class Real = double, class Space = DefaultSpace>
class State : public Snapshot<Real, Space> {
 public:
  /// Still water.
  State(typename Snapshot<Real, Space>::MediumPointer medium, double time)
      : Snapshot<Real, Space>(detail::medium_at(std::move(medium), time), {time, nullptr}) {
    this->storage_ =
        detail::allocate<Real>(this->space(), "undular::state", this->medium().layout().size());
    this->values_ = {time, storage().data()};
  }
  /// Keeps what an observer is given.
  explicit State(const Snapshot<Real, Space>& snapshot) : State(snapshot.medium_, snapshot.time()) {
    detail::copy_values(this->space(), snapshot.values_, storage());
    rebase_from(snapshot.medium());
  }
  State(State&&) noexcept = default;
  State& operator=(State&&) noexcept = default;

  /// A new state with the same values.
  State clone() const { return State(static_cast<const Snapshot<Real, Space>&>(*this)); }
  /// Changes the time, in s, and leaves the values.
  void set_time(double time) {
    const auto before = this->medium_;
    reach(time);
    rebase_from(*before);
  }

  /// The unknowns as a Stepper takes them. Their form and order are the library's own.
  const Vector<Real, Space>& storage() const { return this->storage_; }
  /// For the library's own use, once storage() holds the values at another time.
  void reach(double time) {
    this->medium_ = detail::medium_at(this->medium_, time);
    this->values_ = {time, storage().data()};
  }

 private:
  void rebase_from(const detail::Medium<Real, Space>& other) const {
    if (other.ground)
      other.ground->rebase(other.sites().data, this->medium().sites().data, storage().data());
  }
};

}  // namespace undular
