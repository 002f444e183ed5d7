// NDBC's text files of spectral density, and of the directions that go with it.
#pragma once

#include <undular/io/read/header.hpp>
#include <undular/io/read/spectrum_parts.hpp>

namespace undular::detail {

inline bool is_ndbc_header(const std::string& line) {
  const std::vector<std::string> words = words_of(line);
  return words.size() > 5 && is_among(words[0], "yy yyyy") && words[1] == "mm" && words[2] == "dd";
}

/// Calls use(time, values against frequency) for each row, with 999
/// where a value is missing. After the date, the archive's files have one for each frequency of the
/// header. Those of the last 45 days have pairs such as 0.25 (0.033), and densities before those
/// the frequency that parts swell from wind sea.
template <class Use>
void read_ndbc_rows(LineReader& lines, const std::string& header, const Use& use) {
  std::vector<std::string_view> names, cells;
  split_cells(header, names);
  const std::size_t dates = names.size() > 4 && lower_case(std::string(names[4])) == "mm" ? 5 : 4;
  const bool has_pairs = header.find('(') != std::string::npos;
  const std::size_t first =
      dates +
      (has_pairs && !Column::of(header.substr(0, header.find('('))).has_word("alpha1 r1") ? 1 : 0);
  for (std::string line; lines.next(line);) {
    std::erase_if(line, [](char c) { return c == '(' || c == ')'; });
    split_cells(line, cells);
    if (cells.empty() || cells[0].starts_with('#')) continue;
    if (has_pairs ? cells.size() < first + 4 || (cells.size() - first) % 2 == 1
                  : cells.size() != names.size() || cells.size() <= dates)
      lines.fail("the row has ", cells.size(),
                 " values, which does not fit the header; it may be cut short.");
    const auto number = [&](std::string_view cell) {
      const auto value = cell == "MM" ? 999 : to_number(cell);
      if (!value || !(*value >= 0 && *value < 1e6))
        lines.fail(excerpt(cell), " is not a number of 0 or more; correct it.");
      return *value;
    };
    const double year = number(cells[0]);
    const auto time = seconds_at(year + (year < 100 ? 1900 : 0), number(cells[1]), number(cells[2]),
                                 number(cells[3]), dates == 5 ? number(cells[4]) : 0);
    if (!time) lines.fail("there is no such date and time; correct the row.");
    Curve values;
    for (std::size_t n = first; n < cells.size(); n += has_pairs ? 2 : 1)
      values.add(number(has_pairs ? cells[n + 1] : names[n]), number(cells[n]));
    use(*time, std::move(values));
  }
}

/// Of α1 or of r1, at the time and the frequencies of some densities.
inline std::vector<double> read_ndbc_companion(const std::filesystem::path& path, double time,
                                               const Curve& density) {
  std::ifstream file = open_input(path, max_table_bytes);
  LineReader lines(file, path.string());
  std::string header;
  if (!lines.next(header) || !is_ndbc_header(header) ||
      Column::of(header.substr(0, header.find('('))).has_word("spec alpha2 r2"))
    lines.fail(
        "this is not NDBC's file of alpha1 or of r1; give the station's d and j, or swdir and swr1 "
        "files.");
  std::vector<double> found;
  read_ndbc_rows(lines, header, [&](double when, const Curve& values) {
    if (when == time && values.x == density.x) found = values.y;
  });
  require(!found.empty(), path.string(), " has no row of ", date_text(time),
          " with the spectrum's frequencies; give the same station's file of that time.");
  return found;
}

inline void add_ndbc_directions(MeasuredSpectrum& spectrum, double time,
                                const SpectrumOptions& options) {
  const std::vector<double> means =
      read_ndbc_companion(options.direction_file, time, spectrum.density);
  std::vector<double> moments(means.size(), 1);
  if (!options.spread_file.empty())
    moments = read_ndbc_companion(options.spread_file, time, spectrum.density);
  double most = 0;
  for (const double moment : moments) most = std::max(most, moment == 999 ? 0 : moment);
  require(most <= 100, options.spread_file.string(),
          " holds angles; give it as direction_file, and the station's j or swr1 file here.");
  const auto peak = std::ranges::max_element(spectrum.density.y) - spectrum.density.y.begin();
  require(means[peak] <= 360 && moments[peak] != 999, options.direction_file.string(),
          " has no direction for the peak at ", date_text(time), "; choose another time.");
  for (std::size_t n = 0; n < means.size(); ++n) {
    const std::size_t known = means[n] > 360 || moments[n] == 999 ? peak : n;
    // The archive has r1 in hundredths.
    spectrum.directions.push_back(measured_directions(
        from_nautical(means[known]), spread_of(moments[known] / (most > 1 ? 100 : 1))));
  }
}

inline MeasuredSpectrum parse_ndbc_spectrum(LineReader& lines, const std::string& header,
                                            const SpectrumOptions& options) {
  const char* remedy =
      "; give the station's w, swden or data_spec file, and its directions as direction_file and "
      "spread_file.";
  require(header.find_first_of("0123456789") != std::string::npos, lines.name(),
          ": this NDBC file holds no spectral densities", remedy);
  require(!Column::of(header.substr(0, header.find('('))).has_word("alpha1 alpha2 r1 r2"),
          lines.name(), ": this NDBC file holds directions", remedy);
  RecordChoice choice(lines.name(), options.time);
  double largest = 0, ends = 0, all = 0;
  bool is_whole = true;
  read_ndbc_rows(lines, header, [&](double time, Curve density) {
    for (const double value : density.y) {
      is_whole = is_whole && value == std::floor(value);
      largest = std::max(largest, value == 999 ? 0 : value);
    }
    if (std::ranges::count(density.y, 999.0) > 0) return;
    ends += density.y.back();
    all += std::ranges::max(density.y);
    choice.offer(time, {std::move(density)});
  });
  // The archive's files all have one header, but a sea's density falls off at high frequencies.
  require(!(is_whole && largest > 9) && ends <= 0.25 * all, lines.name(),
          ": this NDBC file holds directions or their moments, by its values", remedy);
  MeasuredSpectrum spectrum = choice.chosen();
  if (!options.direction_file.empty()) add_ndbc_directions(spectrum, choice.time(), options);
  return spectrum;
}

}  // namespace undular::detail
