// A case, as a file or a program gives it. docs/case-files.md describes its keys.
#pragma once

#include <filesystem>
#include <undular/grid/field_input.hpp>
#include <undular/support/digits.hpp>
#include <undular/support/entry.hpp>
#include <vector>

namespace undular {

/// The keys of a case. They are checked when a Study is made of it.
class Case {
 public:
  /// What a key may be set to: a number, a flag, a text, a list of those, or where the key takes a
  /// formula, a FieldInput or a function of (t, x, y).
  class Value {
   public:
    using Timed = std::function<double(double t, double x, double y)>;

    // NOLINTBEGIN(*-explicit-*)
    /// Each converts by itself, so that set() takes any of them.
    template <class Number>
    requires std::is_arithmetic_v<Number> Value(Number number) : toml_(written(number)) {}
    Value(const char* words) : toml_(quoted(words)) {}
    Value(const std::string& words) : toml_(quoted(words)) {}
    Value(const std::filesystem::path& path) : toml_(quoted(path.string())) {}
    Value(std::initializer_list<Value> list) : Value(std::vector<Value>(list)) {}
    Value(const std::vector<Value>& list) : toml_("[") {
      for (const Value& element : list) toml_ += element.toml_ + ", ";
      toml_ += ']';
    }
    template <class Field>
    requires(std::is_convertible_v<Field, FieldInput> && !std::is_arithmetic_v<Field>)
        Value(const Field& field)
        : field_(field) {}
    template <std::invocable<double, double, double> Function>
    Value(const Function& function) : timed_(function) {}
    // NOLINTEND(*-explicit-*)

   private:
    friend class Case;

    template <class Number>
    static std::string written(Number number) {
      if constexpr (std::is_same_v<Number, bool>) {
        return number ? "true" : "false";
      } else {
        const std::string digits = detail::exact(number);
        const bool looks_whole = digits.find_first_of(".en") == std::string::npos;
        return std::is_floating_point_v<Number> && looks_whole ? digits + ".0" : digits;
      }
    }
    static std::string quoted(std::string_view words) {
      std::string toml = "\"";
      for (const char c : words)
        toml += c == '\n' ? "\\n" : c == '"' || c == '\\' ? std::string{'\\', c} : std::string{c};
      return toml + '"';
    }

    std::string toml_;
    std::optional<FieldInput> field_;
    Timed timed_;
  };

  /// One key, set after the text has been read.
  struct Change {
    std::string key, toml;
    std::string place;  ///< where messages say that it was given
    bool appends = false;
  };

  /// `text` is TOML. Paths in it are relative to `path`, after which the results are named too; no
  /// such file need exist.
  explicit Case(std::filesystem::path path = "case", std::string text = "")
      : path_(std::move(path)), text_(std::move(text)) {}

  /// Sets a key, as in set("grid.x", {0, 100}) or set("gauge[2].x", 5). Like the command's --set,
  /// it drops a rival, such as `dx` for `nx`.
  Case& set(const std::string& key, const Value& value) {
    changes_.push_back({key, keep(value), "set(\"" + key + "\")"});
    return *this;
  }

  /// Adds a table to a list of them, as in add("gauge", {{"name", "pier"}, {"x", 5}}).
  Case& add(const std::string& list, const std::vector<std::pair<std::string, Value>>& keys) {
    std::string table;
    for (const auto& [key, value] : keys)
      table += detail::text(table.empty() ? "" : ", ", key, " = ", keep(value));
    changes_.push_back({list, '{' + table + '}', "add(\"" + list + "\")", true});
    return *this;
  }

  /// Sets a key from a text KEY=VALUE, as the command's --set does. Throws InputError for another
  /// form.
  Case& override_with(const std::string& setting) {
    const std::string place = "--set " + setting.substr(0, 80);
    const std::size_t equals = setting.find('=');
    detail::require(equals != std::string::npos && setting.find('\n') == std::string::npos, place,
                    ": write it as KEY=VALUE, as in grid.nx=640.");
    changes_.push_back({setting.substr(0, equals), setting.substr(equals + 1), place});
    return *this;
  }

  /// As it was made with.
  const std::filesystem::path& path() const { return path_; }
  const std::string& text() const { return text_; }

  // For the library's own use. A field or a function stands in the TOML as a mark and its number.
  static constexpr std::string_view mark = "given by the program: ";
  const std::vector<Change>& changes() const { return changes_; }
  const std::optional<FieldInput>& field(std::size_t n) const { return kept_.at(n).field_; }
  const Value::Timed& timed(std::size_t n) const { return kept_.at(n).timed_; }
  std::size_t kept() const { return kept_.size(); }
  std::string keep(const Value& value) {
    if (!value.toml_.empty()) return value.toml_;
    kept_.push_back(value);
    return Value::quoted(detail::text(mark, kept_.size() - 1));
  }

 private:
  std::filesystem::path path_;
  std::string text_;
  std::vector<Change> changes_;
  std::vector<Value> kept_;
};

/// Reads a case file in any common encoding. `overrides` are KEY=VALUE. Throws InputError if it
/// cannot be read as text.
UNDULAR_ENTRY Case read_case(const std::filesystem::path& path,
                             const std::vector<std::string>& overrides = {});

}  // namespace undular
