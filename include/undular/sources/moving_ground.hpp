// Lays a moving bed in a model's sites; model/bed_motion.hpp tells how.
#pragma once

#include <undular/grid/surrounded_field.hpp>
#include <undular/model/medium.hpp>
#include <undular/sources/motion_sum.hpp>
#include <undular/time/advance.hpp>

namespace undular::detail {

/// A view, and its mirror on the host.
template <class Number, class Space>
struct Mirrored {
  Layout layout;
  Vector<Number, Space> values;
  Mirror<Vector<Number, Space>> mirror = Kokkos::create_mirror_view(values);

  Mirrored(const Space& space, const Box& box)
      : layout{box, 1, box.x.size()}, values(allocate<Number>(space, "undular::bed", box.size())) {}
  Block<Number> host() const { return {mirror.data(), layout}; }
  Block<Number> device() const { return {values.data(), layout}; }
  void upload() const { Kokkos::deep_copy(values, mirror); }
};

/// b_t at this rank's nodes and around them. It is zero but during an attempt.
template <class Real, class Space>
struct BedSpeed {
  Mirrored<Real, Space> own;
  Halo<Real, Space> halo;
  bool is_zero = true;

  BedSpeed(const Space& space, const Grid& grid)
      : own(space, grid.owned()), halo(space, grid, own.layout, source_reach(grid)) {}
  Patch<Real> share() {
    own.upload();
    return halo.exchange(own.values.data());
  }
};

/// Sets the still depths in a box to first - (shift + factor rise), and keeps the h of some states.
template <class Real, class Space>
void set_depths(const Space& space, const Box& box, Block<const Real> first, const double* shift,
                const double* rise, double factor, Block<Real> sites,
                Array<Block<Real>, 3> states) {
  for_each_node(
      space, "undular::bed", box, KOKKOS_LAMBDA(int i, int j) {
        if (first(0, i, j) <= cliff_depth<Real>) return;
        const Index n = first.layout.offset(0, i, j);
        const auto depth = static_cast<Real>(
            first(0, i, j) - (factor == 0 ? shift[n] : shift[n] + factor * rise[n]));
        for (int s = 0; s < 3; ++s) {
          if (states[s].data != nullptr)
            states[s](0, i, j) = rebased(states[s](0, i, j), sites(0, i, j), depth);
        }
        sites(0, i, j) = depth;
      });
}

template <class Real, class Space>
void copy_first_field(const Space& space, const Box& box, Block<const Real> from, Block<Real> to) {
  for_each_node(
      space, "undular::bed", box, KOKKOS_LAMBDA(int i, int j) { to(0, i, j) = from(0, i, j); });
}

template <class Real, class Space>
void rebase_levels(const Space& space, const Box& box, Block<const Real> from, Block<const Real> to,
                   Block<Real> q) {
  for_each_node(
      space, "undular::bed", box, KOKKOS_LAMBDA(int i, int j) {
        q(0, i, j) = rebased(q(0, i, j), from(0, i, j), to(0, i, j));
      });
  space.fence();
}

template <class Real, class Space>
class MovingGround final : public Ground<Real, Space> {
 public:
  MovingGround(const Medium<Real, Space>& medium, const std::vector<BedMotion>& motions,
               double start, std::shared_ptr<BedSpeed<Real, Space>> speed)
      : domain_(medium.domain),
        state_(medium.layout()),
        is_dispersive_(medium.is_dispersive),
        sum_(domain_.grid, motions, start,
             0.95 * std::sqrt(medium.coast->deepest / medium.gravity)),
        first_(space(), sum_.box()),
        saved_(space(), sum_.box()),
        shift_(space(), sum_.box()),
        rise_(space(), sum_.box()),
        speed_(std::move(speed)) {
    copy_first_field<Real>(space(), sum_.box(), medium.sites(), first_.device());
  }

  BedView<Real> view(std::optional<double> t) const override {
    BedView<Real> result{first()};
    if (!t || !(step_start_ <= *t && *t < sum_.time())) return result;
    const bool is_exact = *t == exact_time_;
    result.rise = is_exact ? exact_.data() : rise_.values.data();
    result.factor = is_exact ? 1 : (*t - sum_.time()) / (sum_.time() - step_start_);
    result.moving = moving_;
    return result;
  }

  void refine(double t) override {
    if (view(t).rise == nullptr || t == exact_time_) return;
    std::vector<double> above;
    domain_.grid.ranks().together([&] { above = sum_.at(t); });
    for (std::size_t n = 0; n < above.size(); ++n) above[n] -= shift_.mirror(n);
    exact_ = upload<double>(space(), "undular::bed", above);
    exact_time_ = t;
  }

  Vector<Real, Space> sites_at(double t) const override {
    auto copy = allocate<Real>(space(), "undular::sites", static_cast<Index>(domain_.sites.size()));
    Kokkos::deep_copy(copy, domain_.sites);
    set_all(t, copy.data());
    return copy;
  }

  void rebase(const Real* from, const Real* to, Real* q) const override {
    rebase_levels<Real>(space(), sum_.box(), {from, sites().layout}, {to, sites().layout},
                        {q, state_});
  }

  bool lay(double t, Real* q) override {
    if (t == sum_.time()) return false;
    step_start_ = never;
    const bool moves = sum_.moves(t);
    moving_ = moves ? sum_.aim(t) : Box{{0, 0}, {0, 0}};
    sum_.arrive(t, shift_.host(), moving_);
    if (moves) shift_.upload();
    if (moves) set_moving(0, {{{q, state_}}});
    return moves;
  }

  void visit(double t, const std::function<void()>& work) override {
    if (!sum_.moves(t)) return work();
    const auto show = [&](double time) {
      set_all(time, domain_.sites.data());
      ++*domain_.revision;
    };
    show(t);
    const Finally restore([&] { show(sum_.time()); });
    work();
  }

  bool hold(const Attempt<Real>& attempt) override {
    step_start_ = exact_time_ = never;
    if (!sum_.moves(attempt.end)) return false;
    moving_ = sum_.aim(attempt.end);
    sum_.rise(rise_.host(), moving_, false);
    rise_.upload();
    copy_first_field<Real>(space(), moving_, {attempt.u0, state_}, saved_.device());
    set_moving(0.5, {{start_of(attempt)}});
    if (is_dispersive_ && sum_.moves_gently(attempt.end)) {
      sum_.rise(speed_->own.host(), moving_, true, 1 / attempt.step);
      speed_->share();
      speed_->is_zero = false;
    }
    return is_held_ = true;
  }

  bool release(const Attempt<Real>& attempt, bool is_accepted) override {
    if (!is_held_ && is_accepted) lay(attempt.end, nullptr);
    if (!std::exchange(is_held_, false)) return false;
    if (!std::exchange(speed_->is_zero, true)) {
      for_each_in(moving_, moving_,
                  [&](int i, int j, Index /*n*/) { speed_->own.host()(0, i, j) = 0; });
      speed_->share();
    }
    if (!is_accepted) {
      set_moving(0, {});
      copy_first_field<Real>(space(), moving_, {saved_.values.data(), saved_.layout},
                             start_of(attempt));
      return true;
    }
    sum_.arrive(attempt.end, shift_.host(), moving_);
    shift_.upload();
    const Layout middle{state_.box, 1 + domain_.grid.dimensions(), state_.pitch};
    set_moving(0, {{start_of(attempt), {attempt.u1, state_}, {attempt.middle, middle}}});
    step_start_ = attempt.time;
    return true;
  }

 private:
  const Space& space() const { return domain_.space; }
  Block<const Real> first() const { return {first_.values.data(), first_.layout}; }
  Block<Real> sites() const { return {domain_.sites.data(), domain_.layout(domain_.fixed.count)}; }
  /// A stepper's own array, which it does not mind being changed if conclude() makes up for that.
  Block<Real> start_of(const Attempt<Real>& attempt) const {
    return {const_cast<Real*>(attempt.u0), state_};
  }

  void set_moving(double factor, Array<Block<Real>, 3> states) const {
    set_depths<Real>(space(), moving_, first(), shift_.values.data(), rise_.values.data(), factor,
                     sites(), states);
    ++*domain_.revision;
  }

  void set_all(double t, Real* to) const {
    const auto shift = upload<double>(space(), "undular::bed", sum_.at(t));
    set_depths<Real>(space(), sum_.box(), first(), shift.data(), nullptr, 0, {to, sites().layout},
                     {});
    space().fence();
  }

  Domain<Real, Space> domain_;
  Layout state_;
  bool is_dispersive_;
  MotionSum<> sum_;
  Mirrored<Real, Space> first_, saved_;
  Mirrored<double, Space> shift_, rise_;
  Vector<double, Space> exact_;
  std::shared_ptr<BedSpeed<Real, Space>> speed_;
  Box moving_{{0, 0}, {0, 0}};  // in the last attempt
  double step_start_ = never;   // of the last step, if the bed moved in it
  double exact_time_ = never;
  bool is_held_ = false;
};

}  // namespace undular::detail
