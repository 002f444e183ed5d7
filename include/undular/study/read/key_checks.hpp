// Checks a case's tables against the table of keys, and takes down their values.
#pragma once

#include <undular/study/read/key_advice.hpp>
#include <undular/study/read/value_checks.hpp>

namespace undular::detail::study {

class KeyChecks {
 public:
  KeyChecks(const Case& source, Givens& givens) : source_(source), givens_(givens) {}

  void take_table(const toml::table& table, const std::string& name, const std::string& kind) {
    for (const auto& [toml_key, node] : table) {
      const std::string key(toml_key.str()), full_name = joined(name, key);
      require(key.find('.') == std::string::npos && find_key(joined(kind, key)) != nullptr,
              place_of(toml_key.source()), ": unknown key ", excerpt(full_name), "; ",
              advice_for(key, kind));
      givens_.places[full_name] = place_of(toml_key.source());
      if (!node.is_table() && !node.is_array_of_tables())
        givens_.texts[full_name] = canonical(node);
    }
    const std::vector<const Key*> keys = keys_under(kind);
    for (const Key* key : keys) {
      const std::string full_name = joined(name, last_name(key->name));
      if (const toml::node* node = table.get(last_name(key->name))) {
        givens_.values[full_name] = take({source_, givens_, *key, full_name, *node});
      } else if (key->type == Key::Type::table) {
        take_table({}, full_name, std::string(key->name));
      }
    }
    for (const Key* key : keys) check_company({givens_, name, kind}, *key);
  }

 private:
  Given take(const ValueCheck& value) {
    const std::string kind(value.key.name);
    switch (value.key.type) {
      case Key::Type::table:
        givens_.require(value.node.is_table(), value.name, "this must be one table; write [", kind,
                        "] on a line above its keys.");
        take_table(*value.node.as_table(), value.name, kind);
        return {};
      case Key::Type::tables: return {.number = take_tables(value.node, value.name, kind)};
      case Key::Type::map:
      case Key::Type::maps: return take_maps(value);
      default:
        if (!value.node.is_table() || keys_under(kind).empty()) return value();
        take_table(*value.node.as_table(), value.name, kind);
        return {};
    }
  }

  double take_tables(const toml::node& node, const std::string& name, const std::string& kind) {
    if (node.is_table()) take_table(*node.as_table(), item(name, 0), kind);
    if (node.is_table()) return 1;
    givens_.require(node.is_array_of_tables() || (node.is_array() && node.as_array()->empty()),
                    name, "write [[", name, "]] on a line above the keys of each.");
    std::size_t count = 0;
    for (const toml::node& element : *node.as_array()) {
      givens_.places[item(name, count)] = place_of(element.source());
      take_table(*element.as_table(), item(name, count++), kind);
    }
    return static_cast<double>(count);
  }

  Given take_maps(const ValueCheck& value) {
    Given given;
    const auto add = [&](const toml::node& entry, const std::string& name) {
      if (entry.is_table()) take_table(*entry.as_table(), name, "file");
      const ValueCheck one{source_, givens_, value.key, value.name, entry};
      given.maps.emplace_back(entry.is_table() ? "" : one.path(one.words()), name);
    };
    if (const toml::array* list = value.node.as_array()) {
      for (const toml::node& entry : *list) {
        value.expect(entry.is_table() || entry.is_string(), "give names in quotes.");
        add(entry, item(value.name, given.maps.size()));
      }
    } else {
      add(value.node, value.name);
    }
    givens_.require(!given.maps.empty(), value.name,
                    "the list is empty; name a file, or remove it.");
    givens_.require(value.key.type == Key::Type::maps || given.maps.size() == 1, value.name,
                    "it names ", given.maps.size(), " files; give one.");
    return given;
  }

  static void check_company(const Section& section, const Key& key) {
    const std::string name = last_name(key.name);
    if (key.is_required) section.require_key(name);
    if (!section.has(name)) return;
    for (const std::string& other :
         split_names(text(key.joins_rival ? "" : key.rival, ' ', key.excludes))) {
      section.require(!section.has(other), other, "it cannot be given together with ", name,
                      "; remove one of them.");
    }
    const Names needs = split_names(key.needs);
    section.require(
        needs.empty() || std::ranges::any_of(
                             needs, [&](const std::string& other) { return section.has(other); }),
        name, "it has no effect without ", listed(needs), "; add that, or remove this.");
  }

  const Case& source_;
  Givens& givens_;
};

}  // namespace undular::detail::study
