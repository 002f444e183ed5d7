// Checks one value of a case against the type of its key.
#pragma once

#include <undular/io/read/dates.hpp>
#include <undular/study/read/document.hpp>
#include <undular/study/read/formula.hpp>
#include <undular/study/read/section.hpp>

namespace undular::detail::study {

/// The same for 5 and 5.0.
inline std::string canonical(const toml::node& node) {
  if (node.is_number() && node.value<double>()) return exact(*node.value<double>());
  std::string result;
  node.visit([&](const auto& value) { result = text(value); });
  std::replace(result.begin(), result.end(), '\n', ' ');
  return result;
}

struct ValueCheck {
  const Case& source;
  Givens& givens;
  const Key& key;
  std::string name;
  const toml::node& node;

  Given operator()() const {
    using Type = Key::Type;
    switch (key.type) {
      case Type::whole: return {.whole = whole()};
      case Type::flag:
        expect(node.is_boolean(), "give true or false, without quotes.");
        return {.number = *node.value<bool>() ? 1 : 0};
      case Type::words: return {.words = words()};
      case Type::choice: return {.words = choice()};
      case Type::date: return {.number = date()};
      case Type::bounds:
      case Type::longitudes: return {.numbers = bounds()};
      case Type::span: return {.numbers = node.is_array() ? bounds() : std::vector{number()}};
      case Type::points:
      case Type::places: return points();
      case Type::field: return {.field = field()};
      case Type::timed:
        return {.number = node.is_string() ? std::nullopt : std::optional(number()),
                .words = node.is_string() && !kept() ? std::optional(words()) : std::nullopt,
                .timed = timed()};
      case Type::number_or_choice:
        if (!node.is_string()) return {.number = number()};
        givens.require(lower_case(words()) == key.choices, name, "give \"", key.choices,
                       "\", or a number without quotes.");
        return {.words = std::string(key.choices)};
      case Type::input:
      case Type::output: return {.words = path(words()).string()};
      default: return {.number = number()};
    }
  }

  template <class... Parts>
  void expect(bool condition, const Parts&... remedy) const {
    if (condition) return;
    const auto given = node.value_exact<std::string>();
    givens.require(false, name, "it is ",
                   given ? "the text " + excerpt(*given) : canonical(node).substr(0, 60), "; ",
                   remedy...);
  }

  double number() const {
    const double value = node.is_number() ? node.value_or(double{NAN}) : NAN;
    expect(std::abs(value) < 1e15,
           "give a finite number below 1e15, with a decimal point and without quotes or units.");
    expect(key.type != Key::Type::positive || value > 0, "give a number above 0.");
    expect((key.type != Key::Type::not_negative && key.type != Key::Type::number_or_choice) ||
               value >= 0,
           "give 0 or more.");
    return value;
  }

  std::int64_t whole() const {
    const double real = node.is_floating_point() ? node.value_or(0.0) : 0.5;
    const bool is_whole = node.is_integer() || (real == std::floor(real) && std::abs(real) < 1e15);
    const std::int64_t value = node.is_integer() ? node.value_or(std::int64_t{})
                               : is_whole        ? static_cast<std::int64_t>(real)
                                                 : 0;
    const auto size = static_cast<double>(value);
    expect(is_whole && key.least <= size && size <= key.most, "give a whole number from ",
           std::setprecision(19), key.least, " to ", key.most, ".");
    return value;
  }

  std::string words() const {
    if (node.is_integer()) return exact(*node.value<std::int64_t>());
    const auto value = node.value_exact<std::string>();
    expect(value && value->find('\0') == std::string::npos, "give text in quotes.");
    return *value;
  }

  std::string choice() const {
    const Names names = split_names(key.choices);
    const std::string value = lower_case(node.is_string() ? words() : "");
    expect(std::ranges::count(names, value) == 1, "choose ", listed(names), ".");
    return givens.texts[name] = value;
  }

  /// One without an offset is in UTC.
  double date() const {
    const auto seconds = to_date(node.is_string() ? words() : canonical(node));
    expect(seconds.has_value(), "give a date and time, as in 2011-03-11T05:46:24Z.");
    return *seconds;
  }

  std::vector<double> bounds() const {
    const toml::array* array = node.as_array();
    expect(array != nullptr && array->size() == 2 && array->front().is_number() &&
               array->back().is_number(),
           "give two numbers with decimal points, as in [0.0, 100.0].");
    std::vector ends{array->front().value_or(double{NAN}), array->back().value_or(double{NAN})};
    if (key.type == Key::Type::longitudes && ends[0] > 0 && ends[1] < 0) ends[1] += 360;
    expect(std::abs(ends[0]) + std::abs(ends[1]) < 1e15 && ends[0] < ends[1],
           "give finite bounds, the lower one first.");
    return ends;
  }

  /// Their numbers in a row; `whole` is 1 if they came in pairs.
  Given points() const {
    const toml::array* array = node.as_array();
    const bool is_paired = array != nullptr && array->is_homogeneous(toml::node_type::array);
    const char* remedy = key.type == Key::Type::points
                             ? "give two or more points, as in [[0.0, 0.0], [50.0, 10.0]]."
                             : "give a point, as in [1200.0, 300.0].";
    expect(key.type == Key::Type::places || (is_paired && array->size() >= 2), remedy);
    Given given{.whole = is_paired ? 1 : 0};
    const auto add = [&](const toml::node& one) {
      given.numbers.push_back(one.is_number() ? one.value_or(double{NAN}) : NAN);
      expect(std::abs(given.numbers.back()) < 1e15, remedy);
    };
    if (array == nullptr) add(node);
    for (std::size_t n = 0; array != nullptr && n < array->size(); ++n) {
      const toml::array* pair = is_paired ? array->get(n)->as_array() : nullptr;
      expect(pair == nullptr || pair->size() == 2, remedy);
      pair == nullptr ? add(*array->get(n)) : (add(pair->front()), add(pair->back()));
    }
    expect(!given.numbers.empty(), remedy);
    return given;
  }

  /// The number of a field or a function that the program gave.
  std::optional<std::size_t> kept() const {
    if (!words().starts_with(Case::mark)) return std::nullopt;
    const auto n = parse<std::size_t>(words().substr(Case::mark.size()));
    expect(n && *n < source.kept(),
           "that stands for values that a program gave, so give your own.");
    return n;
  }

  FieldInput field() const {
    if (!node.is_string()) return number();
    if (const auto n = kept()) {
      givens.require(source.field(*n).has_value(), name, "give a function of (x, y) or of x.");
      return *source.field(*n);
    }
    return givens.blame(name, [&] { return compile_formula(words()); });
  }

  Timed timed() const {
    if (const auto n = node.is_string() ? kept() : std::nullopt) {
      givens.require(source.timed(*n) != nullptr, name, "give a function of (t, x, y).");
      return source.timed(*n);
    }
    const std::string formula = node.is_string() ? words() : exact(number());
    return givens.blame(name, [&] { return compile_timed_formula(formula); });
  }

  /// Relative to the case file, and noted among the case's inputs unless the run writes it.
  fs::path path(const std::string& file) const {
    givens.require(
        !file.empty() && file.find("://") == std::string::npos && !file.starts_with("/vsi"), name,
        "it is ", excerpt(file), "; give the path of a file on this machine.");
    givens.require(file.find_first_of("\t\n\r\b\f") == std::string::npos, name,
                   "a backslash in double quotes starts an escape; write the path with /.");
    fs::path whole_path = givens.path.parent_path() / file;
    if (key.type != Key::Type::output) givens.named_files.emplace_back(name, whole_path);
    return whole_path;
  }
};

}  // namespace undular::detail::study
