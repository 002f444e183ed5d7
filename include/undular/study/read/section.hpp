// The values that a case gives, once each has been checked against its entry in the table of keys.
#pragma once

#include <map>
#include <undular/study/case.hpp>
#include <undular/study/read/key_lookup.hpp>
#include <unordered_map>

namespace undular::detail::study {

namespace fs = std::filesystem;
using Timed = Case::Value::Timed;

struct Given {
  std::optional<double> number{};  ///< also a flag, a date, or how many tables there are
  std::int64_t whole = 0;
  std::optional<std::string> words{};  ///< also a choice, in lower case, or a path
  std::vector<double> numbers{};
  std::optional<FieldInput> field{};
  Timed timed{};
  /// Of a list of maps: each one's path, or if that is empty, the full name of its table.
  std::vector<std::pair<fs::path, std::string>> maps{};
};

class Section;

using NamedFile = std::pair<std::string, fs::path>;  ///< with the full name of its key

struct Givens {
  fs::path path;
  /// By their full names. ROCm 5.2's compiler crashes on a std::map of these.
  std::unordered_map<std::string, Given> values;
  /// Each value as a text, by which two runs are compared.
  std::map<std::string, std::string> texts;
  /// "file:line" for each of those, for each table, and under "" for the file.
  std::map<std::string, std::string> places;
  std::vector<NamedFile> named_files;  ///< to read

  bool has(const std::string& key) const { return places.contains(key); }
  /// One of the tables at the top, or with "" the top itself.
  Section operator[](const std::string& table) const;

  /// "file:line: key", by the nearest table if the key was not given.
  std::string where(const std::string& key) const {
    std::string nearest = key;
    while (!places.contains(nearest)) {
      const std::size_t cut = nearest.find_last_of(".[");
      nearest.resize(cut == std::string::npos ? 0 : cut);
    }
    return places.at(nearest) + ": " + key;
  }

  /// Runs `work`, and blames `key` for an InputError from it.
  template <class Work>
  auto blame(const std::string& key, const Work& work) const {
    try {
      return work();
    } catch (const InputError& error) {
      throw InputError(where(key) + ": " + error.what());
    }
  }

  template <class... Parts>
  void require(bool condition, const std::string& key, const Parts&... message) const {
    if (!condition) throw InputError(text(where(key), ": ", message...));
  }
};

/// One table of a case. A key that is not given has its entry's fallback, if that has one.
class Section {
 public:
  Section(const Givens& givens, std::string name, std::string kind)
      : givens_(&givens), name_(std::move(name)), kind_(std::move(kind)) {}

  std::string full_name(const std::string& key) const { return joined(name_, key); }
  bool has(const std::string& key) const { return givens_->values.contains(full_name(key)); }

  std::vector<Section> tables(const std::string& key) const {
    std::vector<Section> sections;
    while (static_cast<double>(sections.size()) < number(key).value_or(0))
      sections.emplace_back(*givens_, item(full_name(key), sections.size()), joined(kind_, key));
    return sections;
  }

  /// A date is in seconds since 1970.
  std::optional<double> number(const std::string& key) const {
    return has(key) ? given(key).number : parse<double>(fallback(key));
  }
  std::optional<std::int64_t> whole(const std::string& key) const {
    return has(key) ? given(key).whole : parse<std::int64_t>(fallback(key));
  }
  bool flag(const std::string& key) const {
    return has(key) ? given(key).number == 1 : fallback(key) == "true";
  }
  std::optional<std::string> words(const std::string& key) const {
    if (has(key)) return given(key).words;
    return fallback(key).empty() ? std::nullopt : std::optional<std::string>(fallback(key));
  }
  /// For an enumeration in the order of the key's choices.
  template <class Enumeration>
  std::optional<Enumeration> choice(const std::string& key) const {
    if (!words(key)) return std::nullopt;
    const Names names = split_names(entry(key).choices);
    return static_cast<Enumeration>(std::ranges::find(names, *words(key)) - names.begin());
  }
  std::optional<std::array<double, 2>> bounds(const std::string& key) const {
    if (!has(key)) return std::nullopt;
    return std::array{given(key).numbers[0], given(key).numbers[1]};
  }
  std::optional<FieldInput> field(const std::string& key) const {
    if (has(key)) return given(key).field;
    return number(key) ? std::optional<FieldInput>(*number(key)) : std::nullopt;
  }
  const Given& given(const std::string& key) const { return givens_->values.at(full_name(key)); }

  void require_key(const std::string& key) const {
    require(has(key), key, "it is missing; add it, as in ", key, " = ", entry(key).example, ".");
  }
  /// A number that this case must give.
  double needed(const std::string& key) const {
    require_key(key);
    return *number(key);
  }

  template <class... Parts>
  void require(bool condition, const std::string& key, const Parts&... message) const {
    givens_->require(condition, full_name(key), message...);
  }

 private:
  const Key& entry(const std::string& key) const {
    const Key* found = find_key(joined(kind_, key));
    if (found == nullptr) throw std::logic_error("The table of keys lacks " + joined(kind_, key));
    return *found;
  }
  std::string_view fallback(const std::string& key) const { return entry(key).fallback; }

  const Givens* givens_;
  std::string name_, kind_;
};

inline Section Givens::operator[](const std::string& table) const { return {*this, table, table}; }

}  // namespace undular::detail::study
