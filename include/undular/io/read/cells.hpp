// One line of a table, split into cells and read as numbers.
#pragma once

#include <optional>
#include <undular/io/read/units.hpp>
#include <undular/support/digits.hpp>
#include <vector>

namespace undular::detail {

/// Also takes a decimal comma, a leading plus and Fortran's D exponent.
inline std::optional<double> to_number(std::string_view cell) {
  std::array<char, 96> digits{};
  if (cell.starts_with('+')) cell.remove_prefix(1);
  if (cell.empty() || cell.size() > digits.size()) return std::nullopt;
  char* end = std::transform(cell.begin(), cell.end(), digits.data(), [](char c) {
    return c == ',' ? '.' : c == 'D' || c == 'd' ? 'e' : c;
  });
  return parse<double>({digits.data(), end});
}

/// Puts ASCII for the minus signs, spaces and marks that word processors and joined files leave,
/// and for the wide brackets of East Asian keyboards, which may hold a unit.
inline void plain_signs(std::string& line) {
  if (std::all_of(line.begin(), line.end(), [](char c) { return (c & 0x80) == 0; })) return;
  // clang-format off
  constexpr std::array<std::pair<std::string_view, std::string_view>, 10> signs{{
      {"\u2212", "-"}, {"\u00A0", " "}, {"\u202F", " "}, {"\u3000", " "}, {"\uFEFF", ""},
      {"\u200B", ""}, {"\uFF08", "("}, {"\uFF09", ")"}, {"\uFF3B", "["}, {"\uFF3D", "]"}}};
  // clang-format on
  std::string out;
  for (std::string_view rest = line; !rest.empty();) {
    const auto* sign = std::find_if(signs.begin(), signs.end(),
                                    [&](const auto& pair) { return rest.starts_with(pair.first); });
    out += sign == signs.end() ? rest.substr(0, 1) : sign->second;
    rest.remove_prefix(sign == signs.end() ? 1 : sign->first.size());
  }
  line = std::move(out);
}

/// Semicolons come first, then tabs, then commas, then spaces. Commas are decimal marks, not
/// separators, where spaces divide the line into numbers that hold them, as in "0,5 1,25".
inline char separator_of(std::string_view line) {
  line = trimmed(line);
  for (const char separator : {';', '|'}) {
    if (line.find(separator) != std::string_view::npos) return separator;
  }
  if (line.find(',') == std::string_view::npos)
    return line.find('\t') == std::string_view::npos ? ' ' : '\t';
  const bool spaced = line.find_first_of(" \t") != std::string_view::npos;
  for (std::string_view rest = line; spaced && !rest.empty();) {
    const std::string_view word = rest.substr(0, rest.find_first_of(" \t"));
    const bool bare = word.starts_with(',') || word.ends_with(',');
    if (bare ||
        (word.find(',') != std::string_view::npos && !word.starts_with('"') && !to_number(word)))
      return ',';
    rest = trimmed(rest.substr(word.size()));
  }
  return !spaced ? ',' : line.find('\t') == std::string_view::npos ? ' ' : '\t';
}

/// The cells, without quotes or padding. Empty cells at either end are dropped.
inline void split_cells(std::string_view line, std::vector<std::string_view>& cells,
                        char separator = 0) {
  cells.clear();
  if (separator == 0) separator = separator_of(line);
  // Tabs that only align numbers count as spaces.
  const bool blank =
      separator == ' ' ||
      (separator == '\t' && to_number(trimmed(line).substr(0, trimmed(line).find_first_of(" \t"))));
  bool in_quotes = false;
  std::size_t first = 0;
  for (std::size_t n = 0; n <= line.size(); ++n) {
    if (n < line.size() && line[n] == '"') in_quotes = !in_quotes;
    if (n < line.size() &&
        (in_quotes || !(blank ? line[n] == ' ' || line[n] == '\t' : line[n] == separator)))
      continue;
    std::string_view cell = trimmed(line.substr(first, n - first));
    first = n + 1;
    if (cell.size() >= 2 && cell.front() == '"' && cell.back() == '"')
      cell = trimmed(cell.substr(1, cell.size() - 2));
    if (!cell.empty() || (!blank && !cells.empty())) cells.push_back(cell);
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
}

/// Of a cell such as "5.5 km" or "14°": where its number ends; 0 for any other.
inline std::size_t end_of_measure(std::string_view cell) {
  std::size_t end = std::min(cell.find_first_not_of("+-.,0123456789"), cell.size());
  if (end + 2 < cell.size() && (cell[end] == 'e' || cell[end] == 'E') &&
      to_number(cell.substr(0, end + 3)))
    end = std::min(cell.find_first_not_of("0123456789", end + 2), cell.size());
  if (end == 0 || end == cell.size() || !to_number(cell.substr(0, end))) return 0;
  const std::string unit(trimmed(cell.substr(end)));
  return !unit.empty() && !words_of(unit).empty() &&
                 unit.find_first_of(" :'\"") == std::string::npos &&
                 std::isdigit(static_cast<unsigned char>(unit[0])) == 0 &&
                 std::ispunct(static_cast<unsigned char>(unit[0])) == 0 && looks_like_a_unit(unit)
             ? end
             : 0;
}

}  // namespace undular::detail
