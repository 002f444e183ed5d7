#pragma once

#include <undular/study/read/key_lookup.hpp>

namespace undular {
namespace detail::study {

inline std::string value_in_words(const Key& key) {
  using enum Key::Type;
  const std::string unit = key.unit.empty() ? "" : text(", in ", key.unit);
  switch (key.type) {
    case number: return "a number" + unit;
    case positive: return "above 0" + unit;
    case not_negative: return "0 or more" + unit;
    case whole: return "a whole number";
    case flag: return "true or false";
    case words: return "text";
    case choice:
      return key.choices.starts_with(keys::lengths) ? "a unit" : listed(split_names(key.choices));
    case date: return "a date";
    case bounds:
    case longitudes: return "[lower, upper]" + unit;
    case span: return "a number or [lower, upper]" + unit;
    case points: return "[[x, y], …]";
    case places: return "[x, y], or a list of those";
    case field: return "a formula" + unit;
    case timed: return "a formula with t" + unit;
    case number_or_choice: return text(key.choices, ", or a number", unit);
    case input:
    case output: return "a path";
    case map: return "a map";
    case maps: return "a map, or a list of them";
    default: return "";
  }
}

}  // namespace detail::study

/// The manual's table of a case's keys, in Markdown.
inline std::string key_reference() {
  using detail::text;
  constexpr std::array only{"", "Coastal model only. ", "Not for the coastal model. ",
                            "The paper's model only. "};
  std::string page = "| key | value | default | meaning |\n|---|---|---|---|\n";
  for (const Key& key : case_keys()) {
    const std::string name = key.type == Key::Type::table ? text("**`[", key.name, "]`**")
                             : key.type == Key::Type::tables
                                 ? text("**`[[", key.name, "]]`**")
                                 : text('`', detail::study::last_name(key.name), '`');
    const std::string meaning =
        text(only[static_cast<int>(key.only.value_or(Key::Only::all))], key.meaning);
    page += text("| ", name, " | ", detail::study::value_in_words(key), " | ",
                 key.is_required ? "none; it is needed" : "", key.fallback, key.otherwise, " | ",
                 meaning.substr(0, meaning.find_last_not_of(' ') + 1), " |\n");
  }
  return page;
}

}  // namespace undular
