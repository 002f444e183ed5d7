// Goes through the table of statistics.
#pragma once

#include <span>
#include <undular/analysis/statistics.hpp>
#include <undular/support/entry.hpp>
#include <vector>

namespace undular::detail {

template <int N>
using DefinitionAt = Definition<static_cast<Statistic>(N)>;

template <int N = 0>
constexpr int count_statistics() {
  if constexpr (requires { sizeof(DefinitionAt<N>); }) {
    return count_statistics<N + 1>();
  } else {
    return N;
  }
}
inline constexpr int statistic_count = count_statistics();

template <int... N>
constexpr std::array<About, sizeof...(N)> list_statistics(
    std::integer_sequence<int, N...> /*all*/) {
  return {DefinitionAt<N>::about...};
}
inline constexpr auto all_statistics =
    list_statistics(std::make_integer_sequence<int, statistic_count>());

/// Those of every model come first.
inline std::span<const About> statistics_of(bool floods) {
  std::size_t count = 0;
  while (count < all_statistics.size() &&
         (floods || all_statistics[count].scope == About::in_every_model))
    ++count;
  return std::span(all_statistics).first(count);
}

/// In the order in which an envelope stores them.
UNDULAR_ON_DEMAND
std::vector<Tally> tallies_kept(bool floods) {
  std::vector<Tally> tallies;
  for (const About& about : statistics_of(floods))
    tallies.insert(tallies.end(), about.tallies.begin(), about.tallies.begin() + about.count());
  return tallies;
}

template <int N>
inline constexpr About::Scope scope_of = DefinitionAt<N>::about.scope;

/// Gives a sample to the statistics of some scopes, from the last to the first.
template <About::Scope... Scopes>
struct Adder {
  template <class V, int N = statistic_count - 1>
  KOKKOS_FORCEINLINE_FUNCTION static void add(const Sample<V>& at, const Tallies<V>& all) {
    if constexpr (((scope_of<N> == Scopes) || ...))
      DefinitionAt<N>::add(at, tallies_of<static_cast<Statistic>(N)>(all));
    if constexpr (N > 0) add<V, N - 1>(at, all);
  }
};

template <int N = statistic_count - 1>
KOKKOS_FORCEINLINE_FUNCTION double read_statistic(Statistic which, const Reading& of,
                                                  const Tallies<double>& all) {
  if constexpr (N > 0) {
    if (static_cast<int>(which) != N) return read_statistic<N - 1>(which, of, all);
  }
  return DefinitionAt<N>::read(of, tallies_of<static_cast<Statistic>(N)>(all));
}

}  // namespace undular::detail
