// Units of length, as files name them.
#pragma once

#include <undular/io/text.hpp>

namespace undular {

/// The unit of a file's coordinates or heights.
enum class Unit {
  unknown,
  metres,
  feet,
  us_survey_feet,
  millimetres,
  centimetres,
  kilometres,
  fathoms,
  degrees
};

namespace detail {

/// 1 for an unknown unit.
inline double metres_in(Unit unit) {
  constexpr std::array metres{1.0, 1.0, 0.3048, 1200.0 / 3937, 1e-3, 1e-2, 1e3, 1.8288, 1.0};
  return metres[static_cast<int>(unit)];
}

inline Unit unit_named(const std::string& name) {
  const std::string unit = lower_case(std::string(trimmed(name)));
  const auto has = [&](const char* part) { return unit.find(part) != std::string::npos; };
  const auto is = [&](const char* symbol, const char* word) {
    return unit.substr(0, unit.find_first_of(" ,")) == symbol || unit.starts_with(word);
  };
  if (has("survey") || has("us-ft") || has("ftus") || has("foot_us")) return Unit::us_survey_feet;
  if (is("ft", "feet") || has("foot")) return Unit::feet;
  if (is("mm", "millimet")) return Unit::millimetres;
  if (is("cm", "centimet")) return Unit::centimetres;
  if (is("km", "kilomet")) return Unit::kilometres;
  if (is("fm", "fathom")) return Unit::fathoms;
  if (is("deg", "degree")) return Unit::degrees;
  return is("m", "met") ? Unit::metres : Unit::unknown;
}

/// A column's heading, as in "Depth (ft)", "z[cm]" or "x_km".
struct ColumnName {
  std::string word;  ///< its first, in lower case
  std::string unit;

  explicit ColumnName(const std::string& heading) : word(lower_case(heading)) {
    const std::size_t bracket = word.find_first_of("([");
    const std::size_t mark = bracket == std::string::npos ? word.find_last_of("_/ ") : bracket;
    if (mark != std::string::npos)
      unit = word.substr(mark + 1, word.find_first_of(")]", mark) - mark - 1);
    word.resize(std::min(word.size(), word.find_first_not_of("abcdefghijklmnopqrstuvwxyz")));
  }

  bool is_any_of(std::initializer_list<std::string_view> words) const {
    return std::count(words.begin(), words.end(), word) > 0;
  }
};

}  // namespace detail
}  // namespace undular
