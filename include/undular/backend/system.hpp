// An equation set on a traversal, as a system that a Stepper can step.
#pragma once

#include <undular/backend/nodes.hpp>
#include <undular/backend/strips.hpp>
#include <undular/grid/exact_sum.hpp>

namespace undular::detail {

/// `Choice` is StripTraversal or NodeTraversal.
template <class Choice, class Set, class Space, class Source = NoSource>
std::unique_ptr<Traversal<typename Set::Real, Space>> make_traversal(
    const Set& set, const Domain<typename Set::Real, Space>& domain, const Source& source = {}) {
  if constexpr (std::is_same_v<Choice, StripTraversal>) {
    return make_strips(set, domain, row_sources(set, domain.grid, source));
  } else {
    static_assert(std::is_same_v<Choice, NodeTraversal>,
                  "A traversal is StripTraversal or NodeTraversal.");
    return std::make_unique<Nodes<Set, Source, Space>>(set, domain, source);
  }
}

/// Σ (v / tolerance)² over all ranks' stored values, with the tolerance taken at u.
template <class Real, class Space>
double stored_squares(const Domain<Real, Space>& domain, Block<const Real> v, Block<const Real> u,
                      const Tolerance& tolerance) {
  const double absolute = tolerance.absolute;
  const double relative = tolerance.relative;
  return exact_sums<1>(
      domain.space, domain.grid, KOKKOS_LAMBDA(int i, int j) {
        double sum = 0;
        for (int f = 0; f < u.layout.fields; ++f)
          sum += square(v(f, i, j) / (absolute + relative * magnitude(u(f, i, j))));
        return Array<double, 1>{{sum}};
      })[0];
}

template <class Real, class Space>
class TraversedSystem : public System<Real, Space> {
 public:
  using Values = Vector<Real, Space>;

  struct Options {
    double nodes = 0;  ///< over which errors are averaged
    double decay = 0;  ///< the sources' fastest, in 1/s, unless the set's frequency() allows for it
    double least_frequency = 0, least_split_frequency = 0;
  };

  TraversedSystem(std::unique_ptr<Traversal<Real, Space>> traversal, const Options& options)
      : traversal_(std::move(traversal)), options_(options) {}

  const Space& space() const override { return domain().space; }
  Ranks ranks() const override { return domain().grid.ranks(); }
  bool is_forced() const override { return domain().is_forced; }

  void prepare(const Tableau& tableau, const Values& u, bool /*wants_energy*/) override {
    require_size(u);
    traversal_->reserve(tableau);
  }

  void rate(double t, const Values& u, const Values& k) override { evaluate(t, u, k); }

  Outcome attempt(const Attempt<Real>& attempt) override {
    const StepSums local = traversal_->run(attempt);
    std::array<double, StepSums::count + 1> sums{};
    std::copy_n(local.totals.value, int{StepSums::count}, sums.begin());
    sums.back() = attempt.wants_stop ? 1 : 0;
    domain().grid.ranks().sum(sums);
    return {root_mean(sums[StepSums::error]),
            {sums[StepSums::start], sums[StepSums::change], sums[StepSums::start_slope],
             sums[StepSums::end_slope], sums[StepSums::work]},
            sums.back() > 0,
            attempt.wants_frequency ? overall(local, *attempt.tableau) : 0};
  }

  double norm(const Values& v, const Values& u, const Tolerance& tolerance) const override {
    const Layout layout = traversal_->layout();
    return root_mean(
        stored_squares<Real>(domain(), {v.data(), layout}, {u.data(), layout}, tolerance));
  }

  double frequency(const Values& u) const override { return frequency_for(standstill_, u); }

  bool has_parts() const override { return middle().kept > 0; }
  double split_frequency(const Values& u) const override { return frequency_for(split_, u); }
  Middle middle() const override {
    const Layout all = traversal_->layout();
    return {Index{all.fields} * all.pitch, Index{traversal_->middle_layout().fields} * all.pitch};
  }

 protected:
  void evaluate(double t, const Values& u, const Values& k) const {
    require_size(u);
    require_size(k);
    traversal_->reserve(standstill_);
    traversal_->run(
        {.tableau = &standstill_, .time = t, .u0 = u.data(), .k0 = u.data(), .k1 = k.data()});
  }

  double root_mean(double squares) const {
    return std::sqrt(squares / (options_.nodes * traversal_->layout().fields));
  }

 private:
  const Domain<Real, Space>& domain() const { return traversal_->domain(); }

  double frequency_for(const Tableau& method, const Values& u) const {
    traversal_->reserve(method);
    return overall(
        traversal_->run(
            {.tableau = &method, .u0 = u.data(), .k0 = u.data(), .wants_frequency = true}),
        method);
  }

  double overall(const StepSums& local, const Tableau& method) const {
    return larger(std::hypot(domain().grid.ranks().max(local.frequency), options_.decay),
                  method.is_split ? options_.least_split_frequency : options_.least_frequency);
  }

  void require_size(const Values& values) const {
    const Index size = traversal_->layout().size();
    require(static_cast<Index>(values.size()) == size, "A view has ", values.size(),
            " values, but this model stores ", size,
            "; size it like the storage() of one of its states.");
  }

  std::unique_ptr<Traversal<Real, Space>> traversal_;
  Options options_;
  Tableau standstill_{.order = 1, .a = {{0}}};  // a step that goes nowhere evaluates f once
  Tableau split_ = undular::split();
};

}  // namespace undular::detail
