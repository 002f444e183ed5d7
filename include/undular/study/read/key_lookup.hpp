// Finds entries in the table of keys. A key's full name has its indices, as in "gauge[2].x", and
// its kind does not.
#pragma once

#include <algorithm>
#include <undular/study/keys.hpp>
#include <vector>

namespace undular::detail::study {

using Names = std::vector<std::string>;

inline Names split_names(std::string_view list) {
  Names names;
  std::istringstream words{std::string(list)};
  for (std::string word; words >> word;) names.push_back(word);
  return names;
}

/// As in "a, b or c".
inline std::string listed(const Names& names) {
  std::string list;
  for (const std::string& name : names)
    list += (list.empty() ? "" : &name == &names.back() ? " or " : ", ") + name;
  return list;
}

/// As in "gauge[2]": people count from 1.
inline std::string item(const std::string& array, std::size_t index) {
  return text(array, '[', index + 1, ']');
}

inline std::string joined(const std::string& table, const std::string& key) {
  return table.empty() ? key : key.empty() ? table : table + "." + key;
}
inline std::string last_name(std::string_view name) {
  return std::string(name.substr(name.rfind('.') + 1));
}
inline std::string table_name(std::string_view name) {
  return std::string(
      name.substr(0, name.size() - std::min(name.size(), last_name(name).size() + 1)));
}

inline std::vector<const Key*> keys_under(const std::string& kind) {
  std::vector<const Key*> found;
  for (const Key& key : kind == "file" ? std::span<const Key>(keys::map_keys) : case_keys()) {
    if (table_name(key.name) == kind) found.push_back(&key);
  }
  return found;
}

/// Null if there is none.
inline const Key* find_key(std::string_view kind) {
  const auto keys = kind.starts_with("file.") ? std::span<const Key>(keys::map_keys) : case_keys();
  const auto found = std::ranges::find(keys, kind, &Key::name);
  return found == keys.end() ? nullptr : &*found;
}

/// The entries of a key and of the tables around it, from the inside out.
inline std::vector<const Key*> lineage_of(const std::string& full_name) {
  std::string kind;
  bool is_index = false;
  for (const char c : full_name) {
    if (!is_index && c != '[') kind += c;
    is_index = c == '[' || (is_index && c != ']');
  }
  std::vector<const Key*> lineage;
  for (; !kind.empty(); kind = table_name(kind)) {
    if (const Key* key = find_key(kind)) lineage.push_back(key);
  }
  return lineage;
}

inline Key::Change change_of(const std::string& full_name) {
  for (const Key* key : lineage_of(full_name)) {
    if (key->change) return *key->change;
  }
  return Key::Change::refused;
}

inline bool is_passive(const std::string& full_name) {
  return std::ranges::any_of(lineage_of(full_name), &Key::is_passive);
}

}  // namespace undular::detail::study
