#pragma once

#include <optional>
#include <undular/backend/strip_runge_kutta.hpp>
#include <undular/backend/strip_split.hpp>
#include <undular/backend/strip_team.hpp>

namespace undular::detail {

template <class Set, class Space, class Real = typename Set::Real>
class Strips final : public Traversal<Real, Space> {
  static_assert(on_host<Space>, "StripTraversal needs a host execution space; use NodeTraversal.");

 public:
  Strips(const Set& set, const Domain<Real, Space>& domain, RowSources<Real> sources)
      : Traversal<Real, Space>(set, domain), set_(set), sources_(std::move(sources)) {}

  void reserve(const Tableau& method) override {
    with_team(method, [&](auto& team) {
      if (!team || team->stages() < method.stages())
        team.emplace(set_, this->domain_, sources_, Stages::of(set_, method));
    });
  }

  StepSums run(const Attempt<Real>& attempt) override {
    StepSums sums;
    with_team(*attempt.tableau, [&](auto& team) { sums = team->run(attempt); });
    return sums;
  }

 private:
  template <class Visit>
  void with_team(const Tableau& method, const Visit& visit) {
    if constexpr (Set::has_parts) {
      if (method.is_split) return visit(split_);
    }
    visit(runge_kutta_);
  }

  Set set_;
  RowSources<Real> sources_;
  std::optional<StripTeam<Set, Space, StripRungeKutta<Set, Space>>> runge_kutta_;
  std::optional<StripTeam<Set, Space, StripSplit<Set, Space>>> split_;
};

/// Not inline, so that a project can compile the kernels once with `extern template`.
template <class Set, class Space>
std::unique_ptr<Traversal<typename Set::Real, Space>> make_strips(
    const Set& set, const Domain<typename Set::Real, Space>& domain,
    RowSources<typename Set::Real> sources) {
  return std::make_unique<Strips<Set, Space>>(set, domain, std::move(sources));
}

}  // namespace undular::detail
