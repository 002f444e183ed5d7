// The one parser of a table's header. It finds each column's name and unit in the lines above the
// values, whether they are quoted, commented out, of several words, or on a row of their own.
#pragma once

#include <undular/io/read/cells.hpp>
#include <undular/io/read/units.hpp>

namespace undular::detail {

/// A column's heading, as in "Depth (ft)", "z[cm]" or "x_km".
struct Column {
  std::string heading{};             ///< as written
  std::vector<std::string> words{};  ///< of its name, in lower case
  std::string unit{};                ///< as written; it may be one that is not known

  static Column of(const std::string& heading) {
    const std::size_t bracket = heading.find_first_of("([");
    Column column{heading, words_of(heading.substr(0, bracket))};
    if (bracket != std::string::npos) {
      column.unit = heading.substr(bracket + 1, heading.find_last_of(")]") - bracket - 1);
      if (!is_only_a_datum(column.unit)) return column;
      column.unit.clear();
    }
    // Without brackets, only a known unit can be told from the rest of the name.
    std::string rest;
    for (std::size_t n = column.words.size(); n-- > 1;) {
      rest.insert(0, rest.empty() ? "" : " ").insert(0, column.words[n]);
      const bool is_unit = unit_named(column.words[n]) != Unit::unknown ||
                           seconds_in(column.words[n]) || is_among(column.words[n], "hz rad");
      if (is_unit || (!column.unit.empty() && is_among(column.words[n], "us survey")))
        column.unit = rest;
    }
    return column;
  }

  /// Whether a word of its name is in a list with a space between words.
  bool has_word(std::string_view list) const {
    return std::any_of(words.begin(), words.end(),
                       [&](const std::string& word) { return is_among(word, list); });
  }
  bool starts_with(std::string_view list) const {
    return !words.empty() && is_among(words[0], list);
  }

  /// Whether it is a longitude in degrees west, or a latitude in degrees south.
  bool counts_backwards() const {
    std::vector<std::string> rest = words_of(text(heading, ' ', unit));
    std::erase_if(rest, [&](const std::string& word) {
      return is_among(word, "lon long longitude lng lat latitude in decimal deg degree degrees °");
    });
    const char* names = starts_with("lon long longitude lng") ? "w west °w degw"
                        : starts_with("lat latitude")         ? "s south °s degs"
                                                              : "";
    return !rest.empty() && std::ranges::all_of(rest, [&](const std::string& word) {
      return is_among(word, names);
    });
  }
};

/// Splits at any of `separators` outside quotes and brackets. With blanks, `run` of them part
/// cells.
inline std::vector<std::string> split_heading(std::string_view line, std::string_view separators,
                                              std::size_t run = 0) {
  std::vector<std::string> cells(1);
  int depth = 0;
  char quote = 0;
  for (std::size_t n = 0; n < line.size(); ++n) {
    const char c = line[n];
    if (c == quote || (quote == 0 && (c == '"' || c == '\'') && trimmed(cells.back()).empty())) {
      quote = quote == 0 ? c : '\0';
      continue;
    }
    depth = std::max(0, depth + (c == '(' || c == '[' ? 1 : c == ')' || c == ']' ? -1 : 0));
    const std::size_t end = std::min(line.find_first_not_of(separators, n), line.size());
    const bool parts = end > n && quote == 0 && depth == 0 &&
                       (run == 0 || ((end - n >= run || c == '\t') && end < line.size() &&
                                     line[end] != '(' && line[end] != '['));
    if (!parts) {
      cells.back() += c;
      continue;
    }
    cells.emplace_back();
    if (run > 0) n = end - 1;
  }
  for (std::string& cell : cells) cell = std::string(trimmed(cell));
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

/// Joins single words into the names that they commonly form, as in "water level" or "depth ft".
inline std::vector<std::string> joined_names(const std::vector<std::string>& words) {
  std::vector<std::string> names;
  for (const std::string& word : words) {
    const std::string lower = lower_case(word);
    const std::string last = names.empty() ? "" : lower_case(names.back());
    const std::string last_word = last.substr(last.find_last_of(' ') + 1);
    const bool goes_on =
        is_among(last_word, "water bed sea surface free still bottom ground wave in") ||
        (last == "date" && lower == "time") || unit_named(lower) != Unit::unknown ||
        is_among(lower, "s sec seconds min minutes hours hz coordinate");
    if (names.empty() || !goes_on) {
      names.push_back(word);
    } else {
      names.back() += ' ' + word;
    }
  }
  return names;
}

/// The names after each of which a bracket closes, as in "Time (s) Height of water (cm)".
inline std::vector<std::string> bracketed_names(const std::vector<std::string>& words) {
  std::vector<std::string> names(1);
  for (const std::string& word : words) {
    names.back() += (names.back().empty() ? "" : " ") + word;
    if (word.ends_with(')') || word.ends_with(']')) names.emplace_back();
  }
  if (names.back().empty()) names.pop_back();
  return names;
}

/// The ways in which a line may be a header, the likeliest first.
inline std::vector<std::vector<std::string>> ways_to_split(std::string_view line) {
  line = trimmed(line.substr(std::min(line.find_first_not_of("#%!/ \t"), line.size())));
  const std::size_t label = line.find_first_of(":=");
  if (label != std::string_view::npos &&
      is_among(lower_case(std::string(trimmed(line.substr(0, label)))),
               "columns column fields variables format units"))
    line = trimmed(line.substr(label + 1));
  std::vector<std::vector<std::string>> ways;
  for (const char* separator : {";", "|", ",", "\t"}) {
    std::vector<std::string> cells = split_heading(line, separator);
    if (cells.size() < 2) continue;
    ways.push_back(cells);
    // An index has no name, and a spreadsheet may leave whole columns empty.
    while (cells.front().empty()) ways.emplace_back(cells = {cells.begin() + 1, cells.end()});
    if (*separator == ';' || *separator == '|') return ways;
  }
  const std::vector<std::string> words = split_heading(line, " \t", 1);
  ways.insert(ways.end(),
              {split_heading(line, " \t", 2), words, joined_names(words), bracketed_names(words)});
  return ways;
}

/// What the lines above a table of `count` columns say of them; nothing, if none fits. If the table
/// has a date and a time of day that count as one column, `date` is that column.
inline std::vector<Column> parse_header(const std::vector<std::string>& lines, std::size_t count,
                                        std::optional<std::size_t> date = {}) {
  const auto cells_of = [&](const std::string& line) {
    for (std::vector<std::string>& cells : ways_to_split(line)) {
      if (date && cells.size() == count + 1 &&
          Column::of(cells[*date + 1]).has_word("time hh utc gmt")) {
        cells[*date] += ' ' + cells[*date + 1];
        cells.erase(cells.begin() + static_cast<std::ptrdiff_t>(*date) + 1);
      }
      const auto has_word = [](const std::string& cell) { return !words_of(cell).empty(); };
      if (cells.size() == count && std::any_of(cells.begin(), cells.end(), has_word)) return cells;
    }
    return std::vector<std::string>();
  };
  const auto is_units = [](const std::vector<std::string>& cells) {
    const auto known = std::count_if(cells.begin(), cells.end(), looks_like_a_unit);
    return known == std::ssize(cells) ||
           known >= std::max<std::ptrdiff_t>(2, std::ssize(cells) - 1);
  };
  std::vector<std::string> units, names;
  for (auto line = lines.rbegin(); line != lines.rend() && names.empty(); ++line) {
    std::vector<std::string> cells = cells_of(*line);
    if (!cells.empty()) (units.empty() && is_units(cells) ? units : names) = std::move(cells);
  }
  if (names.empty() && units.empty()) return {};
  // Alone, "s h" is more likely a pair of names than of units.
  const bool has_length = std::any_of(units.begin(), units.end(), [](const std::string& cell) {
    return unit_named(cell) != Unit::unknown && Column::of(cell).unit.empty();
  });
  if (names.empty() && !has_length) std::swap(names, units);
  std::vector<Column> columns;
  for (std::size_t n = 0; n < count; ++n) {
    Column& column = columns.emplace_back(Column::of(names.empty() ? "" : names[n]));
    if (!units.empty() && column.unit.empty() && !is_only_a_datum(units[n])) column.unit = units[n];
  }
  return columns;
}

/// A unit of length other than the metre that some lines mention in passing.
inline std::optional<std::string> stray_unit(const std::vector<std::string>& lines) {
  for (const std::string& line : lines) {
    for (const std::string& word : words_of(line)) {
      const Unit unit = is_among(word, "in dd mm nautical") ? Unit::unknown : unit_named(word);
      if (unit != Unit::unknown && unit != Unit::metres && unit != Unit::degrees) return word;
    }
  }
  return std::nullopt;
}

/// The first column whose name has a word of the first list that any column has.
inline std::optional<std::size_t> find_column(const std::vector<Column>& columns,
                                              std::initializer_list<std::string_view> lists) {
  for (const std::string_view list : lists) {
    for (std::size_t n = 0; n < columns.size(); ++n) {
      if (columns[n].has_word(list)) return n;
    }
  }
  return std::nullopt;
}

inline std::string list_headings(const std::vector<Column>& columns) {
  std::string list;
  for (const Column& column : columns) list += (list.empty() ? "" : ", ") + excerpt(column.heading);
  return list;
}

/// The unit of length that a phrase names, or Unit::unknown if it is empty. Refuses any other.
inline Unit length_unit(const std::string& phrase, const std::string& file, const char* remedy) {
  const Unit unit = unit_named(phrase);
  require(unit == Unit::unknown ? is_only_a_datum(phrase) : !is_a_rate(phrase), file, ": ",
          excerpt(phrase), " is not a known unit of length; ", remedy);
  return unit;
}

}  // namespace undular::detail
