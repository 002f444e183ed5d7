// The keys of a nest within a case file: those that it inherits, with its own laid over them.
#pragma once

#include <set>
#include <undular/study/read/document.hpp>
#include <undular/study/read/formula.hpp>
#include <undular/study/read/settings.hpp>

namespace undular::detail::study {

class NestDocuments {
 public:
  /// Takes out of the document's nests all but their own keys. Refuses loops, and unknown names.
  explicit NestDocuments(toml::table& document) : document_(document) {
    toml::node* given = document.get("nest");
    if (given != nullptr && given->is_table()) take(*given->as_table());
    if (given != nullptr && given->is_array_of_tables()) {
      for (toml::node& nest : *given->as_array()) take(*nest.as_table());
    }
    for (const Entry& nest : nests_) chain_to(nest);
  }

  /// Turns the document into that of a nest, and tells what it has inherited.
  Descent descend_to(const std::string& name) {
    Descent descent{.name = name};
    const Entry* wanted = find(name);
    require(wanted != nullptr, "The case has no nest called ", excerpt(name), "; check the name.");
    for (const Entry* step : chain_to(*wanted)) {
      Entry& nest = nests_[step - nests_.data()];
      const bool was_sphere = is_sphere();
      strip(document_, "");
      descent.gauges = count_of("gauge");
      descent.own.clear();
      descent.place = nest.place;
      merge(document_, nest.keys, "", descent);
      require(was_sphere || !is_sphere(), nest.place,
              ": a nest on a plane cannot lie on the sphere; remove its geometry.");
      if (was_sphere && !is_sphere()) leave_sphere(descent);
    }
    return descent;
  }

  bool has(const std::string& name) const { return find(name) != nullptr; }
  /// Of the n-th; empty if it has a case file.
  const std::string& name(std::size_t n) const { return nests_[n].name; }
  const std::string& inside(std::size_t n) const { return nests_[n].inside; }

 private:
  struct Entry {
    std::string name, inside, place;
    toml::table keys{};
  };

  void take(toml::table& table) {
    const auto words = [&](const char* key) {
      const auto number = table[key].value_exact<std::int64_t>();
      return number ? exact(*number) : table[key].value_or(std::string());
    };
    const bool has_file = table.contains("case");
    Entry nest{words("name"), words("inside"), place_of(table.source())};
    if (nest.name.empty() && !has_file) nest.name = text("nest", nests_.size() + 1);
    const auto is_plain = [](unsigned char c) {
      return std::isalnum(c) != 0 || c == '_' || c == '-' || c > 127;
    };
    require(std::ranges::all_of(nest.name, is_plain) && nest.name.size() <= 100 &&
                nest.name != "boundary",
            nest.place, ": a nest is called ", excerpt(nest.name),
            "; its file is named after it, so use letters, digits, - and _, and not \"boundary\".");
    require(nest.name.empty() || find(nest.name) == nullptr, nest.place,
            ": another nest is called ", excerpt(nest.name), "; give each its own name.");
    std::vector<toml::key> keys;
    for (const auto& [key, value] : table) keys.push_back(key);
    for (const toml::key& key : keys) {
      const std::string name(key.str());
      if (find_key("nest." + name) != nullptr) continue;
      const bool is_of_grid = find_key("grid." + name) != nullptr;
      require(is_of_grid || (find_key(name) != nullptr && name != "nest"), place_of(key.source()),
              ": unknown key ", excerpt("nest." + name), "; ",
              name == "nest"
                  ? "give each nest a [[nest]] of its own, with `inside`."
                  : "a nest takes name, inside, case, the keys of [grid], and any other by "
                    "its full name, such as bed.file.");
      require(!has_file, place_of(key.source()), ": a nest with a case file takes its ", name,
              " from there; remove one of them.");
      toml::table one;
      one.insert(key, std::move(*table.get(key)));
      if (is_of_grid) one = wrapped(toml::key("grid", key.source()), std::move(one));
      Descent unused;
      merge(nest.keys, one, "", unused, true);
      table.erase(key);
    }
    nests_.push_back(std::move(nest));
  }

  static toml::table wrapped(const toml::key& key, toml::table inner) {
    toml::table outer;
    outer.insert(key, std::move(inner));
    return outer;
  }

  const Entry* find(const std::string& name) const {
    const auto found = std::ranges::find(nests_, lower_case(name),
                                         [](const Entry& nest) { return lower_case(nest.name); });
    return found == nests_.end() ? nullptr : &*found;
  }

  /// From the outermost nest to this one.
  std::vector<const Entry*> chain_to(const Entry& nest) const {
    std::vector<const Entry*> chain{&nest};
    while (!chain.front()->inside.empty()) {
      const Entry &inner = *chain.front(), *outer = find(inner.inside);
      require(
          outer != nullptr, inner.place, ": the nest lies inside ", excerpt(inner.inside),
          ", but no nest has that name; name one, or leave `inside` out for the case's own grid.");
      require(std::ranges::count(chain, outer) == 0, inner.place, ": the nests form a loop, as ",
              excerpt(inner.name), " lies inside ", excerpt(outer->name),
              " and that inside it; leave `inside` out of the outermost.");
      require(!outer->keys.empty(), inner.place, ": the nest ", excerpt(outer->name),
              " has no grid in this file; give it one, or name this nest in that one's case file.");
      chain.insert(chain.begin(), outer);
    }
    return chain;
  }

  bool is_sphere() const {
    return lower_case(document_["grid"]["geometry"].value_or(std::string())) == "sphere";
  }
  std::size_t count_of(const char* key) const {
    const toml::node* node = document_.get(key);
    return node == nullptr ? 0 : node->is_array() ? node->as_array()->size() : 1;
  }

  static void strip(toml::table& table, const std::string& kind) {
    for (const Key* key : keys_under(kind)) {
      if (key->stays) table.erase(last_name(key->name));
      toml::table* inner = table[last_name(key->name)].as_table();
      if (inner != nullptr && key->type == Key::Type::table) strip(*inner, std::string(key->name));
    }
  }

  /// Gauges are added, and all else replaces. With `is_typed`, rivals stay, to be refused later.
  static void merge(toml::table& to, toml::table& from, const std::string& kind, Descent& descent,
                    bool is_typed = false) {
    for (auto&& [key, value] : from) {
      const std::string name(key.str());
      const Key* entry = find_key(joined(kind, name));
      if (entry != nullptr && entry->type == Key::Type::table && value.is_table()) {
        if (toml::table* inner = to.insert(key, toml::table{}).first->second.as_table())
          merge(*inner, *value.as_table(), joined(kind, name), descent, is_typed);
        continue;
      }
      descent.own.insert(joined(kind, name));
      if (joined(kind, name) == "gauge") {
        append(to, key, value);
        continue;
      }
      if (!is_typed && entry != nullptr && !from.contains(rival_of(kind, name)))
        make_room(to, kind, name);
      to.erase(name);
      to.insert(key, std::move(value));
    }
    // What is inherited goes with what it was for.
    const auto has = [&](const std::string& name) { return to.contains(name); };
    for (const Key* key : keys_under(kind)) {
      const bool is_idle =
          (!key->needs.empty() && std::ranges::none_of(split_names(key->needs), has)) ||
          (key->name == "bed.positive" && !has("file")) ||
          (key->name == "physics.breaking" && !to["dispersion"].value_or(true));
      if (is_idle && !is_typed && !from.contains(last_name(key->name)))
        to.erase(last_name(key->name));
    }
  }

  /// The parent's x and y were degrees. Its slides reach the nest through the record.
  void leave_sphere(Descent& descent) {
    for (const char* list : {"gauge", "fault"}) {
      const std::size_t inherited = list[0] == 'g'               ? descent.gauges
                                    : descent.own.contains(list) ? 0
                                                                 : count_of(list);
      for (std::size_t n = 0; n < inherited; ++n) {
        toml::node& node = *document_.get(list);
        toml::table* table = (node.is_array() ? *node.as_array()->get(n) : node).as_table();
        for (const auto& [metres, degrees] : {std::pair{"x", "lon"}, {"y", "lat"}}) {
          if (table == nullptr || !table->contains(metres)) continue;
          table->insert(toml::key(degrees, table->get(metres)->source()),
                        std::move(*table->get(metres)));
          table->erase(metres);
        }
      }
    }
    if (!descent.own.contains("slide")) document_.erase("slide");
    for (const Key& key : case_keys()) {
      if (key.name == "tide.level" &&
          !uses_place(document_.at_path(key.name).value_or(std::string())))
        continue;
      const bool is_formula = key.type == Key::Type::field || key.type == Key::Type::timed;
      require(!is_formula || descent.own.contains(std::string(key.name)) ||
                  !document_.at_path(key.name).is_string(),
              descent.place, ": ", key.name,
              " is a formula in degrees, and this nest is in metres; give the nest its own.");
    }
    descent.has_left_sphere = true;
  }

  toml::table& document_;
  std::vector<Entry> nests_;
};

}  // namespace undular::detail::study
