// Measured spectra: tables, SWAN's spectral files, and NDBC's spectral density text.
#pragma once

#include <map>
#include <undular/io/read/sheet.hpp>
#include <undular/io/read/swan_spectrum.hpp>

namespace undular {
namespace detail {

/// Columns of frequency and density, or of frequency, direction and density.
inline MeasuredSpectrum parse_spectrum_table(std::istream& in, const std::string& name) {
  Sheet sheet(in, name);
  const std::vector<Column>& columns = sheet.columns();
  const auto named_direction = find_column(columns, {"direction dir theta angle"});
  const auto named_density =
      find_column(columns, {"density dens energy spectrum variance vadens efth", "s e"});
  require(sheet.width() == 2 || (sheet.width() == 3 && (columns.empty() || named_direction)) ||
              (named_density && !named_direction),
          name, ": the table has ", sheet.width(),
          " columns; give frequency and density, or frequency, direction and density.");
  const bool has_directions = named_direction || (sheet.width() == 3 && columns.empty());
  const std::size_t frequency = find_column(columns, {"frequency freq f omega period"}).value_or(0);
  const std::size_t direction = named_direction.value_or(1);
  const std::size_t density =
      named_density.value_or(has_directions ? 3 - frequency - direction : 1 - frequency);
  require(density < sheet.width() && density != frequency &&
              !(has_directions && (direction == frequency || direction == density)),
          name, ": its columns cannot be told apart; call them frequency, direction and density.");
  const auto unit_has = [&](std::size_t column, std::string_view words) {
    return !columns.empty() && Column::of(columns[column].unit).has_word(words);
  };
  const bool is_angular =
      unit_has(frequency, "rad") || (!columns.empty() && columns[frequency].has_word("omega"));
  require(columns.empty() || (!columns[frequency].has_word("period") &&
                              (is_angular || columns[frequency].unit.empty() ||
                               unit_has(frequency, "hz hertz 1"))),
          name, ": ", excerpt(columns.empty() ? "" : columns[frequency].heading),
          " is not a frequency in Hz or rad/s; give one.");
  require(columns.empty() || columns[density].unit.empty() ||
              unit_has(density, "m m2 m² m2s cm cm2 cm² ft ft2 ft²"),
          name, ": ", excerpt(columns.empty() ? "" : columns[density].unit),
          " is not a known unit of variance density; give m2/Hz.");
  const double to_degrees =
      has_directions && unit_has(direction, "rad radians") ? 1 / radians_a_degree : 1;
  const bool per_radian = unit_has(density, "deg degr degree")
                              ? false
                              : to_degrees != 1 || (unit_has(density, "rad") && !is_angular);
  const double scale = (is_angular && !unit_has(density, "hz") ? 2 * std::numbers::pi : 1) *
                       (unit_has(density, "cm cm2 cm²")   ? 1e-4
                        : unit_has(density, "ft ft2 ft²") ? 0.3048 * 0.3048
                                                          : 1) *
                       (has_directions && per_radian ? radians_a_degree : 1);
  const bool says_nautical = named_direction && (columns[direction].has_word("nautical from") ||
                                                 unit_has(direction, "nautical from degt"));

  std::map<double, std::map<double, double>> table;
  // hipcc 5.2 crashes if it first asks this while it lays out the map's node.
  using Entry = decltype(table)::value_type;
  static_assert(!std::is_copy_assignable_v<Entry> && !std::is_move_assignable_v<Entry>);
  while (sheet.next()) {
    const double angle = has_directions ? sheet.number(direction) * to_degrees : 0;
    const double value = sheet.number(density);
    if (value < 0) sheet.lines().fail("the density is ", value, "; give 0 or more.");
    auto& row = table[sheet.number(frequency) / (is_angular ? 2 * std::numbers::pi : 1)];
    if (!row.emplace(says_nautical ? from_nautical(angle) : angle, value * scale).second)
      sheet.lines().fail("this frequency was given before; keep one row for it.");
  }
  MeasuredSpectrum spectrum;
  for (const auto& [hertz, row] : table) {
    if (has_directions) {
      add_directional_row(spectrum, hertz, row, name);
    } else {
      spectrum.density.add(hertz, row.begin()->second);
    }
  }
  return spectrum;
}

/// After the date, the archive's files have a density for each frequency of the header. Those of
/// the last 45 days have the frequency that parts swell from wind sea, then pairs such as 0.25
/// (0.033).
inline MeasuredSpectrum parse_ndbc_spectrum(LineReader& lines, const std::string& header,
                                            const SpectrumOptions& options) {
  const auto cells_of = [](const std::string& line) {
    std::vector<std::string_view> cells;
    split_cells(line, cells);
    return std::vector<std::string>(cells.begin(), cells.end());
  };
  const std::vector<std::string> names = cells_of(header);
  const std::size_t dates = names.size() > 4 && lower_case(names[4]) == "mm" ? 5 : 4;
  const bool has_pairs = header.find('(') != std::string::npos;
  RecordChoice choice(lines.name(), options.time);
  for (std::string line; lines.next(line);) {
    std::erase_if(line, [](char c) { return c == '(' || c == ')'; });
    const std::vector<std::string> cells = cells_of(line);
    if (cells.empty() || cells[0].starts_with('#')) continue;
    if (has_pairs ? cells.size() < dates + 5 || (cells.size() - dates) % 2 == 0
                  : cells.size() != names.size() || cells.size() <= dates)
      lines.fail("the row has ", cells.size(),
                 " values, which does not fit the header; it may be cut short.");
    const auto number = [&](const std::string& cell) {
      const auto value = cell == "MM" ? 999 : to_number(cell);
      if (!value || !(*value >= 0 && *value < 1e6))
        lines.fail(excerpt(cell), " is not a number of 0 or more; correct it.");
      return *value;
    };
    const double year = number(cells[0]);
    const auto time = seconds_at(year + (year < 100 ? 1900 : 0), number(cells[1]), number(cells[2]),
                                 number(cells[3]), dates == 5 ? number(cells[4]) : 0);
    if (!time) lines.fail("there is no such date and time; correct the row.");
    MeasuredSpectrum spectrum;
    for (std::size_t n = dates + (has_pairs ? 1 : 0); n < cells.size(); n += has_pairs ? 2 : 1)
      spectrum.density.add(number(has_pairs ? cells[n + 1] : names[n]), number(cells[n]));
    if (std::count(spectrum.density.y.begin(), spectrum.density.y.end(), 999.0) == 0)
      choice.offer(*time, std::move(spectrum));
  }
  return choice.chosen();
}

inline MeasuredSpectrum parse_spectrum(std::istream& in, const std::string& name,
                                       const SpectrumOptions& options) {
  LineReader lines(in, name);
  std::string first;
  while (lines.next(first) && words_of(first).empty()) continue;
  const std::vector<std::string> words = words_of(first);
  const bool is_swan = words.size() >= 2 && words[0] == "swan" && words[1] == "1";
  const bool is_ndbc =
      words.size() > 5 && is_among(words[0], "yy yyyy") && words[1] == "mm" && words[2] == "dd";
  require(is_swan || !options.location, name,
          " is not a SWAN file, so it has no locations; leave the location out.");
  require(
      !is_ndbc || first.find_first_of("0123456789") != std::string::npos, name,
      ": this NDBC file holds no spectral densities; give the station's swden or data_spec file.");
  require(!is_ndbc || !Column::of(first.substr(0, first.find('('))).has_word("alpha1 alpha2 r1 r2"),
          name, ": this NDBC file holds directions; give the station's swden or data_spec file.");
  if (!is_swan && !is_ndbc) in.rdbuf()->pubseekpos(0, std::ios::in);
  MeasuredSpectrum spectrum = is_swan   ? SwanReader(lines).read(options)
                              : is_ndbc ? parse_ndbc_spectrum(lines, first, options)
                                        : parse_spectrum_table(in, name);
  const std::vector<double>& hertz = spectrum.density.x;
  require(hertz.size() >= 2 && hertz[0] >= 0 &&
              std::is_sorted(hertz.begin(), hertz.end(), std::less_equal<>()),
          name,
          ": a spectrum needs two or more frequencies, which rise from 0 or more; correct them.");
  require(spectrum.variance() > 0, name,
          ": the spectrum holds no waves; choose another time or place.");
  return spectrum;
}

}  // namespace detail

/// A table of frequency and density; one of frequency, direction and density; a SWAN spectral file;
/// or NDBC's spectral density text. The content tells which. Nautical directions are converted
/// where the file says that it has them. Throws InputError for a damaged file, an unknown unit, or
/// a choice of time or place that is missing or not in the file.
inline MeasuredSpectrum read_spectrum(const std::filesystem::path& path,
                                      const SpectrumOptions& options = {}) {
  std::ifstream file = detail::open_input(path, max_table_bytes);
  return detail::parse_spectrum(file, path.string(), options);
}

}  // namespace undular
