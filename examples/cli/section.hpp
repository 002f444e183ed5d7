#pragma once

#include <variant>

#include "case.hpp"
#include "document.hpp"

/// One table of a case file. It refuses unknown keys at once, and checks each value as it is read.
class Section {
 public:
  enum class Sign { any, not_negative, positive };

  /// The whole file. Places and settings are noted in `result`.
  Section(const toml::table& root, Case& result) : Section(root, "", "", result) {}

  /// An empty one if it is not given.
  Section table(const std::string& key) const;
  std::vector<Section> tables(const std::string& key) const;

  /// Each item of a list, or the one value: a text, or a table with the keys of `kind`.
  std::vector<std::variant<std::string, Section>> names_or_tables(const std::string& key,
                                                                  const std::string& kind) const;

  bool has(const std::string& key) const { return table_->contains(key); }
  std::optional<double> number(const std::string& key, Sign sign = Sign::any) const;
  std::optional<std::int64_t> integer(const std::string& key, std::int64_t lowest,
                                      std::int64_t highest) const;
  std::optional<bool> flag(const std::string& key) const;
  std::optional<std::string> words(const std::string& key) const;
  bool holds_words(const std::string& key) const {
    return has(key) && table_->get(key)->is_string();
  }
  /// Longitudes may run on across the date line, as in [170, -170].
  std::optional<std::array<double, 2>> bounds(const std::string& key,
                                              bool are_longitudes = false) const;
  /// In seconds since 1970; one without an offset is in UTC.
  std::optional<double> date(const std::string& key) const;
  /// A number or a formula.
  std::optional<undular::FieldInput> field(const std::string& key) const;

  template <class Value>
  std::optional<Value> choice(const std::string& key,
                              const std::vector<std::pair<std::string, Value>>& options) const {
    std::vector<std::string> names;
    names.reserve(options.size());
    for (const auto& option : options) names.push_back(option.first);
    if (!has(key)) return std::nullopt;
    return options[pick(key, names)].second;
  }

  void require_key(const std::string& key, const std::string& example) const;
  /// Refuses `others` if `key` is given.
  void exclude(const std::string& key, std::initializer_list<const char*> others) const;
  /// Refuses `others` unless `key` is given.
  void only_with(const std::string& key, std::initializer_list<const char*> others) const;

  std::string full_name(const std::string& key) const {
    return name_.empty() ? key : key.empty() ? name_ : name_ + "." + key;
  }

  template <class... Parts>
  void require(bool condition, const std::string& key, const Parts&... message) const {
    result_->require(condition, full_name(key), message...);
  }

 private:
  /// `kind` is the name without its indices.
  Section(const toml::table& table, std::string name, std::string kind, Case& result);

  Section child(const toml::table& table, const std::string& key, const std::string& name) const;
  std::size_t pick(const std::string& key, const std::vector<std::string>& names) const;
  std::string shown(const std::string& key) const;

  const toml::table* table_;
  std::string name_, kind_;
  Case* result_;
};

inline constexpr auto positive = Section::Sign::positive;
inline constexpr auto not_negative = Section::Sign::not_negative;
