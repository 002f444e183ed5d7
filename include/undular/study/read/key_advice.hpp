// What to tell someone who has typed an unknown key.
#pragma once

#include <numeric>
#include <undular/study/read/key_lookup.hpp>
#include <utility>

namespace undular::detail::study {

/// Levenshtein's distance.
inline std::size_t edits(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a.substr(0, 64)) {
    std::size_t diagonal = row[0]++;
    for (std::size_t n = 1; n < row.size(); ++n) {
      diagonal = std::exchange(
          row[n], std::min({row[n] + 1, row[n - 1] + 1, diagonal + (letter == b[n - 1] ? 0 : 1)}));
    }
  }
  return row.back();
}

inline std::string advice_for(const std::string& key, const std::string& kind) {
  Names names;
  for (const Key* known : keys_under(kind)) names.push_back(last_name(known->name));
  const std::string nearest =
      std::ranges::min(names, {}, [&](const std::string& name) { return edits(key, name); });
  for (const Key& other : case_keys()) {
    if (edits(key, nearest) <= 1 || last_name(other.name) != key) continue;
    return table_name(other.name).empty()
               ? "it belongs at the top of the file."
               : text("it belongs under [", table_name(other.name), "].");
  }
  return text("did you mean ", nearest, "? The keys here are ", listed(names), ".");
}

}  // namespace undular::detail::study
