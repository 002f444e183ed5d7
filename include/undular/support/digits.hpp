// Numbers to and from text, whatever the locale.
#pragma once

#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <optional>
#include <string_view>
#include <undular/support/error.hpp>

namespace undular::detail {

/// As std::from_chars reads a whole text, for standard libraries that lack it for doubles.
inline std::optional<double> parse_by_stream(std::string_view digits) {
  const bool is_negative = digits.starts_with('-');
  std::string word(digits.substr(is_negative ? 1 : 0));
  for (char& c : word) c = 'A' <= c && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  double value = word == "nan" ? NAN : INFINITY;
  if (word != "nan" && word != "inf" && word != "infinity") {
    if (word.find_first_of("0123456789.") != 0 ||
        word.find_first_not_of("0123456789.e+-") != std::string::npos)
      return std::nullopt;
    std::istringstream in(word);
    in.imbue(std::locale::classic());
    if (!(in >> value) || !in.eof()) return std::nullopt;
  }
  return is_negative ? -value : value;
}

/// Nothing, unless all of the text is one number.
template <class Number>
std::optional<Number> parse(std::string_view digits) {
  Number value{};
  const char* end = digits.data() + digits.size();
  if constexpr (requires { std::from_chars(end, end, value); }) {
    const auto [stop, error] = std::from_chars(digits.data(), end, value);
    return error == std::errc() && stop == end ? std::optional(value) : std::nullopt;
  } else {
    return parse_by_stream(digits);
  }
}

/// The shortest digits that read back as the same number.
template <class Number>
std::string exact(Number value) {
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
}

}  // namespace undular::detail
