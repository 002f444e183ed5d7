// Dates and times of day, as seconds since 1970 in UTC.
#pragma once

#include <chrono>
#include <cstdio>
#include <undular/io/read/cells.hpp>

namespace undular::detail {

/// Nothing, if there is no such day or time.
inline std::optional<double> seconds_at(double year, double month, double day, double hour = 0,
                                        double minute = 0, double second = 0) {
  if (!(year >= 1 && year < 1e4 && month >= 1 && month <= 12 && day >= 1 && day <= 31 &&
        hour >= 0 && hour <= 24 && minute >= 0 && minute < 60 && second >= 0 && second < 61))
    return std::nullopt;
  const std::chrono::year_month_day date{std::chrono::year(static_cast<int>(year)),
                                         std::chrono::month(static_cast<unsigned>(month)),
                                         std::chrono::day(static_cast<unsigned>(day))};
  if (!date.ok()) return std::nullopt;
  const auto days = static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count());
  return ((days * 24 + hour) * 60 + minute) * 60 + second;
}

/// The numbers at the start of `rest` with one mark between them, which are taken off it.
inline std::vector<double> take_numbers(std::string_view& rest, char mark,
                                        std::string_view digits) {
  std::vector<double> numbers;
  while (numbers.size() < 3) {
    const std::size_t skip = numbers.empty() ? 0 : 1;
    if (skip == 1 && !rest.starts_with(mark)) break;
    const std::size_t end = std::min(rest.find_first_not_of(digits, skip), rest.size());
    const auto number = to_number(rest.substr(skip, end - skip));
    if (!number) break;
    numbers.push_back(*number);
    rest.remove_prefix(end);
  }
  return numbers;
}

/// A time of day such as 05:46, 05:46:24.5, 5:46 PM, 05:46Z or 14:46+09:00, as seconds after
/// midnight in UTC.
inline std::optional<double> to_time_of_day(std::string_view cell) {
  std::vector<double> clock = take_numbers(cell, ':', "0123456789.,");
  if (clock.size() < 2 || !seconds_at(1970, 1, 1, clock[0], clock[1], clock.back()))
    return std::nullopt;
  const std::string suffix = lower_case(std::string(trimmed(cell)));
  if (suffix == "am" || suffix == "pm")
    clock[0] = std::fmod(clock[0], 12) + (suffix == "pm" ? 12 : 0);
  const double seconds = 3600 * clock[0] + 60 * clock[1] + (clock.size() == 3 ? clock[2] : 0);
  if (suffix.empty() || suffix == "z" || suffix == "utc" || suffix == "gmt" || suffix == "am" ||
      suffix == "pm")
    return seconds;
  if (suffix[0] != '+' && suffix[0] != '-') return std::nullopt;
  std::string_view rest = std::string_view(suffix).substr(1);
  const bool is_packed = rest.size() == 4 && rest.find(':') == std::string_view::npos;
  const std::vector<double> zone = take_numbers(rest, ':', "0123456789");
  if (zone.empty() || !rest.empty()) return std::nullopt;
  const double ahead = is_packed ? 3600 * std::floor(zone[0] / 100) + 60 * std::fmod(zone[0], 100)
                                 : 3600 * zone[0] + (zone.size() > 1 ? 60 * zone[1] : 0);
  return seconds - (suffix[0] == '+' ? ahead : -ahead);
}

/// The seconds by which a phrase such as "time (UTC+9)" or "GMT -03:30" is ahead of UTC; nothing if
/// it does not name UTC or GMT.
inline std::optional<double> offset_in(const std::string& phrase) {
  std::string lower = lower_case(phrase);
  std::erase(lower, ' ');
  const std::size_t at = std::min(lower.find("utc"), lower.find("gmt"));
  if (at == std::string::npos) return std::nullopt;
  const std::size_t end = lower.find_first_not_of("+-:0123456789", at + 3);
  return -to_time_of_day("00:00" + lower.substr(0, end).substr(at + 3)).value_or(0);
}

/// Whether a phrase names a time zone other than UTC. Abbreviations count only in capitals, since
/// several are words too.
inline bool names_a_zone(const std::string& phrase) {
  if (offset_in(phrase).value_or(0) != 0 ||
      letters_of(phrase).find("localtime") != std::string::npos)
    return true;
  return std::ranges::any_of(words_of(phrase), [&](std::string word) {
    for (char& c : word) c = static_cast<char>(std::toupper(static_cast<unsigned char>(c)));
    return phrase.find(word) != std::string::npos &&
           is_among(word,
                    "JST KST HKT SGT PHT WIB WITA ICT IST AWST ACST AEST AEDT NZST NZDT HST AKST "
                    "AKDT PST PDT "
                    "MST MDT CST CDT EST EDT AST ADT BRT CLT BST CET CEST MEZ MESZ EET EEST MSK "
                    "LST LDT");
  });
}

/// How to take a date such as 01/02/2024.
enum class DateOrder { unknown, day_first, month_first };

/// From 1; 0 if the word is no month's English name or short name.
inline int month_named(const std::string& word) {
  constexpr std::array months{"jan january", "feb february", "mar march",
                              "apr april",   "may",          "jun june",
                              "jul july",    "aug august",   "sep sept september",
                              "oct october", "nov november", "dec december"};
  const auto* found =
      std::ranges::find_if(months, [&](const char* names) { return is_among(word, names); });
  return found == months.end() ? 0 : static_cast<int>(found - months.begin()) + 1;
}

/// A date such as 2011-03-11, 2011/03/11, 11.03.2011, 11-Mar-2011 or March 11, 2011, with or
/// without a time of day. Its year has four digits.
inline std::optional<double> to_date(std::string_view cell, DateOrder order = DateOrder::unknown) {
  if (cell.size() < 8) return std::nullopt;
  if (const std::size_t end = cell.find_first_of(", ");
      end != std::string_view::npos &&
      is_among(
          lower_case(std::string(cell.substr(0, end))),
          "mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday"))
    cell = trimmed(cell.substr(end + 1));
  std::array<double, 3> parts{};
  int named = -1;
  char mark = 0;
  for (int n = 0; n < 3; ++n) {
    const std::size_t gap = std::min(cell.find_first_not_of("-/., "), cell.size());
    if (n == 0 ? gap > 0 : gap == 0 || gap > 2) return std::nullopt;
    if (n > 0) mark = n == 1 || mark == cell[0] ? cell[0] : ' ';
    cell.remove_prefix(gap);
    std::size_t end = std::min(cell.find_first_not_of("0123456789"), cell.size());
    if (end > 0) {
      parts[n] = to_number(cell.substr(0, end)).value_or(0);
    } else {
      end = std::min(cell.find_first_of("-/., "), cell.size());
      parts[n] = n < 2 && named < 0 ? month_named(lower_case(std::string(cell.substr(0, end)))) : 0;
      named = n;
    }
    if (parts[n] == 0) return std::nullopt;
    cell.remove_prefix(end);
  }
  if (named < 0 && (mark == ' ' || mark == ',' || (mark == '.' && parts[0] >= 1000)))
    return std::nullopt;
  if (named >= 0 || mark == '.') order = named == 0 ? DateOrder::month_first : DateOrder::day_first;
  if (parts[0] < 1000) {
    if (parts[2] < 1000 || order == DateOrder::unknown) return std::nullopt;
    parts = order == DateOrder::day_first ? std::array{parts[2], parts[1], parts[0]}
                                          : std::array{parts[2], parts[0], parts[1]};
  }
  const auto day = seconds_at(parts[0], parts[1], parts[2]);
  if (!day || cell.empty()) return day;
  if (cell.starts_with(", ")) cell.remove_prefix(1);
  if (cell[0] != 'T' && cell[0] != 't' && cell[0] != ' ') return std::nullopt;
  const auto clock = to_time_of_day(trimmed(cell.substr(1)));
  return clock ? std::optional(*day + *clock) : std::nullopt;
}

/// As 19680606 and 030000.
inline std::optional<double> to_packed_date(std::string_view day, std::string_view clock) {
  const std::string digits = text(day, clock, "000000");
  const auto part = [&](std::size_t at, std::size_t count) {
    return to_number(digits.substr(at, count)).value_or(-1);
  };
  return day.size() == 8
             ? seconds_at(part(0, 4), part(4, 2), part(6, 2), part(8, 2), part(10, 2), part(12, 2))
             : std::nullopt;
}

/// Whether a cell starts as a date does that needs more to be understood: 01/02/2024, or 11-Mar-11.
inline bool is_doubtful_date(std::string_view cell) {
  const std::size_t mark = cell.find_first_not_of("0123456789");
  if ((mark != 1 && mark != 2) || (cell[mark] != '/' && cell[mark] != '-' && cell[mark] != '.') ||
      to_date(cell))
    return false;
  return month_named(lower_case(std::string(cell.substr(mark + 1, 3)))) > 0 ||
         take_numbers(cell, cell[mark], "0123456789").size() == 3;
}

/// As in "2011-03-11 05:46:24".
inline std::string date_text(double seconds) {
  const double days = std::floor(seconds / 86400);
  const double clock = seconds - 86400 * days;
  const std::chrono::year_month_day date{
      std::chrono::sys_days(std::chrono::days(static_cast<int>(days)))};
  const auto whole = static_cast<int>(clock);
  std::array<char, 64> digits{};
  std::snprintf(digits.data(), digits.size(), "%04d-%02u-%02u %02d:%02d:%02d",
                static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
                static_cast<unsigned>(date.day()), whole / 3600, whole / 60 % 60, whole % 60);
  return digits.data() + (clock - whole < 1e-4 ? "" : text(std::fixed, clock - whole).substr(1));
}

}  // namespace undular::detail
