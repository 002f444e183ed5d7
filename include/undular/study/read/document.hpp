// A case as TOML: its text within the limits on nesting, with its keys in lower case and its
// changes.
#pragma once

// HIP and CUDA define __noinline__ as a macro, and toml++ asks whether it is an attribute.
#pragma push_macro("__noinline__")
#undef __noinline__
#include <toml++/toml.h>
#pragma pop_macro("__noinline__")

#include <undular/io/read/text.hpp>
#include <undular/study/case.hpp>
#include <undular/study/read/key_lookup.hpp>

namespace undular::detail::study {

// hipcc 5.2 crashes if it first asks this of a table's entry while it lays out a map's node.
using TableEntry = std::pair<const toml::key, std::unique_ptr<toml::node>>;
static_assert(!std::is_copy_assignable_v<TableEntry> && !std::is_move_assignable_v<TableEntry>);

inline constexpr int max_nesting = 16;
/// Starts the name of a source that has no lines.
inline constexpr char change_mark = '\1';

/// "file:line", or the change that gave the value.
inline std::string place_of(const toml::source_region& source) {
  if (!source.path) return "--set";
  return source.path->starts_with(change_mark) ? source.path->substr(1)
                                               : text(*source.path, ":", source.begin.line);
}

/// Where the string or comment that starts at `n` ends.
inline std::size_t skip_text(std::string_view source, std::size_t n) {
  if (source[n] == '#') return std::min(source.find('\n', n), source.size()) - 1;
  const std::string triple(3, source[n]);
  const std::string_view quote =
      std::string_view(triple).substr(0, source.substr(n).starts_with(triple) ? 3 : 1);
  for (n += quote.size(); n < source.size(); ++n) {
    if (source.substr(n).starts_with(quote))
      return quote.size() == 1 ? n
                               : std::min(source.find_first_not_of(quote[0], n), source.size()) - 1;
    if (source[n] == '\n' && quote.size() == 1) return n - 1;
    if (source[n] == '\\' && quote[0] == '"') ++n;
  }
  return n;
}

/// The parser recurses once for each bracket and each dot in a key.
inline void require_shallow(std::string_view source, const std::string& name) {
  int brackets = 0;
  int dots = 0;
  for (std::size_t n = 0; n < source.size(); ++n) {
    const char c = source[n];
    if (c == '#' || c == '"' || c == '\'') n = skip_text(source, n);
    brackets = std::max(0, brackets + (c == '[' || c == '{' ? 1 : c == ']' || c == '}' ? -1 : 0));
    dots = c == '\n' || c == '=' || c == ',' ? 0 : dots + (c == '.' ? 1 : 0);
    if (std::max(brackets, dots) <= max_nesting) continue;
    throw InputError(text(name, ":", 1 + std::count(source.begin(), source.begin() + n, '\n'),
                          ": keys and brackets nest deeper than the limit of ", max_nesting,
                          "; no case needs more than 3. Check that this is a case file."));
  }
}

/// The usual reasons why a line that someone typed is not TOML.
inline std::string hint_for(const std::string& line) {
  const auto has = [&](std::string_view part) { return line.find(part) != std::string::npos; };
  const std::size_t equals = line.find('=');
  if (has("“") || has("”") || has("‘") || has("„")) return "Use straight quotes.";
  if (has("\u2212") || has("–") || has("\u00A0"))
    return "Retype the line: it holds a typographic minus or space.";
  if (has("\\")) return "Write a path with / or in single quotes.";
  if (equals == std::string::npos) return "A line is a [table], a key = value, or a # comment.";
  const std::string value(
      trimmed(std::string_view(line).substr(equals + 1, line.find('#', equals) - equals - 1)));
  if (lower_case(value) == "true" || lower_case(value) == "false")
    return "Write true and false in lower case.";
  if (has(";") || (has(",") && to_number(value)))
    return "A comma could be a decimal mark or a separator: write decimals with a point, and put "
           "commas between the numbers of a list.";
  if (value.starts_with('.') || value.ends_with('.'))
    return "Write a digit on both sides of a decimal point.";
  return "Give each key once, numbers without units, and words and formulas in quotes.";
}

inline toml::table parse_toml(const std::string& source, const std::string& name) {
  require_shallow(source, name);
  try {
    return toml::parse(source, name);
  } catch (const toml::parse_error& error) {
    std::istringstream lines(source);
    std::string line;
    for (toml::source_index n = 0; n < error.source().begin.line; ++n) std::getline(lines, line);
    throw InputError(text(name, ":", error.source().begin.line, ": cannot read ", excerpt(line),
                          ": ", error.description(), ". ", hint_for(line)));
  }
}

inline void lower_keys(toml::node& node) {
  if (toml::array* array = node.as_array()) {
    for (toml::node& element : *array) lower_keys(element);
  }
  toml::table* table = node.as_table();
  if (table == nullptr) return;
  std::vector<toml::key> keys;
  for (auto&& [key, value] : *table) {
    lower_keys(value);
    keys.push_back(key);
  }
  for (const toml::key& key : keys) {
    const std::string lower = lower_case(std::string(key.str()));
    if (lower == key.str()) continue;
    require(!table->contains(lower), place_of(key.source()), ": ", key.str(),
            " is also given in another case; keep one.");
    table->insert(toml::key(lower, key.source()), std::move(*table->get(key)));
    table->erase(key);
  }
}

inline toml::key key_from(const std::string& key, const Case::Change& change) {
  return toml::key(
      key,
      toml::source_region{{}, {}, std::make_shared<const std::string>(change_mark + change.place)});
}

/// A nest has the keys of [grid], and those of the whole case.
inline std::string kind_in_nest(const std::string& kind, const std::string& key) {
  if (kind != "nest") return kind;
  return find_key("grid." + key) != nullptr ? "grid" : find_key(key) != nullptr ? "" : kind;
}

/// Follows the tables of a dotted key, as in wavemaker[2].period or wavemaker.2.period, and gives
/// the kind of the last.
inline toml::table& table_for(toml::table& root, const Names& parts, const Case::Change& change,
                              std::string& kind) {
  toml::node* node = &root;
  for (std::size_t n = 0; n + 1 < parts.size(); ++n) {
    toml::table& table = *node->as_table();
    const Key* entry = find_key(kind = joined(kind_in_nest(kind, parts[n]), parts[n]));
    const bool is_list = entry != nullptr && entry->type == Key::Type::tables;
    const toml::key key = key_from(parts[n], change);
    node = &(is_list ? table.insert(key, toml::array{}) : table.insert(key, toml::table{}))
                .first->second;
    if (toml::array* array = node->as_array(); array != nullptr && is_list) {
      const auto number = n + 2 < parts.size() ? to_number(parts[n + 1]) : std::nullopt;
      const auto count = static_cast<double>(array->size());
      require(number ? *number >= 1 && *number <= count + 1 && *number == std::floor(*number)
                     : count <= 1,
              change.place, ": there are ", count, " of ", parts[n],
              "; say which, counting from 1, as in ", parts[n], "[1].", parts.back(), ".");
      if (number.value_or(1) > count) array->push_back(toml::table{});
      node = array->get(static_cast<std::size_t>(number.value_or(1)) - 1);
      n += number ? 1 : 0;
    }
    require(node->is_table(), change.place, ": ", parts[n], " is not a table; check the key.");
  }
  return *node->as_table();
}

/// Empty if there is none.
inline std::string rival_of(const std::string& kind, const std::string& key) {
  for (const Key* entry : keys_under(kind)) {
    if (entry->rival == key) return last_name(entry->name);
    if (last_name(entry->name) == key && !entry->rival.empty()) return std::string(entry->rival);
  }
  return "";
}

/// Removes a key from a table of some kind, and its rival.
inline void make_room(toml::table& table, const std::string& kind, const std::string& key) {
  table.erase(rival_of(kind, key));
  table.erase(key);
}

/// Adds a table, or several, to those under a key.
inline void append(toml::table& table, const toml::key& key, toml::node& more) {
  toml::array list;
  for (toml::node* part : {table.get(key.str()), &more}) {
    if (part == nullptr) continue;
    if (!part->is_array()) list.push_back(std::move(*part));
    if (!part->is_array()) continue;
    for (toml::node& element : *part->as_array()) list.push_back(std::move(element));
  }
  table.insert_or_assign(key, std::move(list));
}

/// The shell has taken the quotes off a word, so what is not TOML is a string.
inline toml::table parse_value(const Case::Change& change) {
  const std::string value(trimmed(change.toml)), source = change_mark + change.place;
  require_shallow(value.starts_with('[') || value.starts_with('{') ? value : "", change.place);
  try {
    return toml::parse("value = " + value, source);
  } catch (const toml::parse_error&) {
    const auto number = value.find(',') == std::string::npos ? to_number(value) : std::nullopt;
    return toml::parse(
        text("value = ", number ? text(toml::value(*number)) : text(toml::value(value))), source);
  }
}

inline void apply_change(toml::table& root, const Case::Change& change) {
  std::string key = lower_case(change.key), kind;
  std::replace_if(
      key.begin(), key.end(), [](char c) { return c == '.' || c == '[' || c == ']'; }, ' ');
  const Names parts = split_names(key);
  require(!parts.empty() && std::ssize(parts) <= max_nesting && is_utf8(change.key + change.toml),
          change.place, ": write it as KEY=VALUE, as in grid.nx=640.");
  toml::table parsed = parse_value(change);
  lower_keys(parsed);
  toml::node& value = *parsed.get("value");
  toml::table& table = table_for(root, parts, change, kind);
  if (change.appends) return append(table, key_from(parts.back(), change), value);
  make_room(table, kind_in_nest(kind, parts.back()), parts.back());
  table.insert(key_from(parts.back(), change), std::move(value));
}

inline toml::table read_document(const Case& source) {
  toml::table table = parse_toml(source.text(), source.path().string());
  lower_keys(table);
  for (const Case::Change& change : source.changes()) apply_change(table, change);
  return table;
}

}  // namespace undular::detail::study
