// The one table of units, as files and headers name them.
#pragma once

#include <optional>
#include <undular/io/read/text.hpp>
#include <vector>

namespace undular {

/// The largest text table that is read.
inline constexpr std::uintmax_t max_table_bytes = std::uintmax_t{16} << 30;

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
  degrees,
  inches,
  decimetres,
  yards,
  nautical_miles
};

namespace detail {

/// The runs of letters and digits, in lower case. Bytes beyond ASCII count as letters.
inline std::vector<std::string> words_of(std::string_view phrase) {
  std::vector<std::string> words(1);
  for (const char c : lower_case(std::string(phrase))) {
    const bool is_letter = (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || (c & 0x80) != 0;
    if (is_letter) words.back() += c;
    if (!is_letter && !words.back().empty()) words.emplace_back();
  }
  if (words.back().empty()) words.pop_back();
  return words;
}

/// Its words with nothing between them.
inline std::string letters_of(std::string_view phrase) {
  std::string letters;
  for (const std::string& word : words_of(phrase)) letters += word;
  return letters;
}

/// Whether `word` is in a list of words with a space between them.
inline bool is_among(std::string_view word, std::string_view list) {
  for (std::size_t at = list.find(word); !word.empty() && at != std::string_view::npos;
       at = list.find(word, at + 1)) {
    const std::size_t end = at + word.size();
    if ((at == 0 || list[at - 1] == ' ') && (end == list.size() || list[end] == ' ')) return true;
  }
  return false;
}

struct LengthUnit {
  Unit unit;
  double metres;
  const char* name;  ///< as a case file gives it
  const char* spellings;
};

inline constexpr std::array<LengthUnit, 12> length_units{
    {{Unit::metres, 1, "metres", "m metre metres meter meters mtr"},
     {Unit::feet, 0.3048, "feet", "ft feet foot"},
     {Unit::us_survey_feet, 1200.0 / 3937, "us-survey-feet", "ftus usft sft"},
     {Unit::millimetres, 1e-3, "millimetres", "mm millimetre millimetres millimeter millimeters"},
     {Unit::centimetres, 1e-2, "centimetres", "cm centimetre centimetres centimeter centimeters"},
     {Unit::decimetres, 0.1, "decimetres", "dm decimetre decimetres decimeter decimeters"},
     {Unit::kilometres, 1e3, "kilometres", "km kilometre kilometres kilometer kilometers"},
     {Unit::inches, 0.0254, "inches", "in inch inches"},
     {Unit::yards, 0.9144, "yards", "yd yard yards"},
     {Unit::fathoms, 1.8288, "fathoms", "fm fath fathom fathoms"},
     {Unit::nautical_miles, 1852, "nautical-miles", "nmi nautical"},
     {Unit::degrees, 1, "degrees",
      "° °e °n deg degr degree degrees dd dege degn degreee degreen degreese degreesn"}}};

inline constexpr double cubic_foot = 0.3048 * 0.3048 * 0.3048;

/// The m³/s, or m²/s, in a unit of discharge.
inline std::optional<double> discharge_in(const std::string& phrase) {
  constexpr std::array<std::pair<double, const char*>, 4> units{
      {{1, "m3s m³s m3s1 m3sec m2s m²s m2s1 m3sm cumec cumecs cms"},
       {1e-3, "ls lsm lsec lps ls1"},
       {1 / 3600.0, "m3h m³h m3hr"},
       {cubic_foot, "cfs ft3s ft³s cusec cusecs cubicfeetpersecond"}}};

  for (const auto& [scale, spellings] : units) {
    if (is_among(letters_of(phrase), spellings)) return scale;
  }
  return std::nullopt;
}

/// 1 for an unknown unit.
inline double metres_in(Unit unit) {
  const auto* known = std::find_if(length_units.begin(), length_units.end(),
                                   [&](const LengthUnit& entry) { return entry.unit == unit; });
  return known == length_units.end() ? 1 : known->metres;
}

/// Whether a power of ten goes with a unit, as in "0.1 mm", "m x 100" or "10^-3 m2/Hz".
inline bool has_factor(std::string_view phrase) {
  for (std::size_t at = 0; at < phrase.size(); ++at) {
    const std::string_view before = trimmed(phrase.substr(0, at)), two = phrase.substr(at, 2);
    if (is_among(two, "10 0. 0, 1e 1E") && (before.empty() || before.ends_with("×") ||
                                            is_among(before.substr(before.size() - 1), "x * /")))
      return true;
  }
  return false;
}

/// The first unit of length that a phrase names, as in "ft NAVD88" or "in US survey feet".
inline Unit unit_named(const std::string& phrase) {
  if (has_factor(phrase)) return Unit::unknown;
  const std::vector<std::string> words = words_of(phrase);
  const auto has = [&](std::string_view list) {
    return std::any_of(words.begin(), words.end(),
                       [&](const std::string& word) { return is_among(word, list); });
  };
  for (const std::string& word : words) {
    if (word == "in" && words.size() > 1) continue;
    for (const LengthUnit& entry : length_units) {
      if (!is_among(word, entry.spellings)) continue;
      const bool is_surveyed = has("us") || (has("survey") && !has("datum"));
      return entry.unit == Unit::feet && is_surveyed ? Unit::us_survey_feet : entry.unit;
    }
  }
  return Unit::unknown;
}

/// The seconds in the unit of time that a phrase starts with.
inline std::optional<double> seconds_in(const std::string& phrase) {
  constexpr std::array<std::pair<double, const char*>, 5> units{
      {{1, "s sec secs second seconds"},
       {1e-3, "ms msec millisecond milliseconds"},
       {60, "min mins mn minute minutes"},
       {3600, "h hr hrs hour hours"},
       {86400, "d dy day days"}}};
  const std::vector<std::string> words = words_of(phrase);
  for (const auto& [seconds, spellings] : units) {
    if (!words.empty() && is_among(words.front(), spellings)) return seconds;
  }
  return std::nullopt;
}

/// Whether a phrase divides by a time, as "cm/yr" and "m s-1" do.
inline bool is_a_rate(const std::string& phrase) {
  const std::vector<std::string> words = words_of(phrase);
  const bool divides = phrase.find('/') != std::string::npos ||
                       phrase.find("-1") != std::string::npos ||
                       std::ranges::count(words, "per") > 0;
  const std::size_t next = words.size() > 2 && words[1] == "per" ? 2 : 1;
  return divides && words.size() > next &&
         (seconds_in(words[next]) || is_among(words[next], "a yr year"));
}

/// Whether a phrase names no unit, but only what heights or times are counted from.
inline bool is_only_a_datum(const std::string& phrase) {
  const std::vector<std::string> words = words_of(phrase);
  return std::all_of(words.begin(), words.end(), [](const std::string& word) {
    const std::string stem = word.substr(0, word.find_first_of("0123456789"));
    return stem.empty() ||
           is_among(
               stem,
               "above below to re rel relative datum chart cd lat msl amsl mllw mlw mhw mhhw mtl "
               "navd ngvd nap nn nhn odn od ahd igld egm wgs nad etrs utm epsg swl utc gmt up down "
               "positive");
  });
}

/// Whether a cell could stand in a row of units.
inline bool looks_like_a_unit(const std::string& cell) {
  const std::vector<std::string> words = words_of(cell);
  return words.empty() || seconds_in(cell) || unit_named(words.front()) != Unit::unknown ||
         unit_named(cell) == Unit::us_survey_feet || discharge_in(cell) ||
         is_among(words.front(), "1 utc gmt yr mo hz rad m2 m² cm2 degt degc hpa none");
}

}  // namespace detail
}  // namespace undular
