// What an entry of the table of keys is made of.
#pragma once

#include <optional>
#include <string_view>

namespace undular {

/// One key of a case. Reading, overrides, refusals, resuming and the manual all follow it.
struct Key {
  enum class Type {
    table,
    tables,  ///< any number of them
    number,
    positive,
    not_negative,
    whole,
    flag,
    words,
    choice,
    date,
    bounds,
    longitudes,        ///< bounds that may cross the date line
    span,              ///< a number, or bounds
    points,            ///< two or more of [x, y]
    places,            ///< a number, a point, or a list of either
    field,             ///< a number, or a formula in x and y
    timed,             ///< the same with t
    number_or_choice,  ///< a number of 0 or more, or one of its choices
    input,             ///< the path of a file to read
    output,
    map,  ///< a file's name, or a table with the keys of `file`
    maps  ///< the same, or a list of those
  };
  /// The equations that take it. Shallow water lets those of `sgn` pass with a warning.
  enum class Only { all, coastal, paper, sgn };
  /// What a change does to a resumed run: it is refused, or free, or left to the comparison of the
  /// grid and the bed, or it makes the stepper work out its rates anew.
  enum class Change { refused, free, compared, refreshes };

  std::string_view name;  ///< as in "wavemaker.period"
  Type type;
  std::string_view unit = {};
  std::string_view meaning = {};
  std::string_view fallback = {};   ///< its default, if that is one value
  std::string_view otherwise = {};  ///< or else its default in words
  std::string_view choices = {};    ///< with spaces between them, as in all the lists here
  double least = 0, most = 0;       ///< of a whole number
  std::string_view example = {};    ///< for the message when it is missing
  bool is_required = false;
  std::string_view rival = {};     ///< a key beside it that it excludes, and that an override drops
  bool joins_rival = false;        ///< whether a case may still give both
  std::string_view excludes = {};  ///< other keys beside it
  std::string_view needs = {};     ///< one of these beside it
  // Where an entry leaves these out, they are its table's.
  std::optional<Only> only{};
  std::optional<Change> change{};
  bool is_passive = false;  ///< whether it changes no wave, so that nests' records stay valid
  bool stays = false;       ///< whether a nest within the file does not inherit it
};

}  // namespace undular
