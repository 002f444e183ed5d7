// WAVEWATCH III's text file of spectra at points.
#pragma once

#include <undular/io/read/spectrum_parts.hpp>

namespace undular::detail {

/// `header` is its first line. Directions are in radians, clockwise from north, and tell where the
/// waves go. Densities are per Hz and radian, with the frequency running fastest.
inline MeasuredSpectrum parse_wavewatch_spectrum(LineReader& lines, const std::string& header,
                                                 const SpectrumOptions& options) {
  std::vector<std::string_view> cells;
  const std::string counted =
      header.substr(std::min(lower_case(header).find("spectra") + 8, header.size()));
  split_cells(counted, cells, ' ');
  std::array<std::size_t, 3> counts{};  // of frequencies, directions and points
  for (std::size_t n = 0; n < counts.size(); ++n) {
    const double count = n < cells.size() ? to_number(cells[n]).value_or(0) : 0;
    if (!(count >= 1 && count <= 1e5))
      lines.fail(
          "the counts of frequencies, directions and points are missing; the file may be damaged.");
    counts[n] = static_cast<std::size_t>(count);
  }
  std::string line;
  const auto advance = [&] {
    for (cells.clear(); cells.empty() && lines.next(line);) split_cells(line, cells, ' ');
    return !cells.empty();
  };
  const auto numbers = [&](std::size_t count) {
    std::vector<double> values;
    while (values.size() < count) {
      if (!advance()) lines.fail("the WAVEWATCH III file ends too soon; it may be cut short.");
      for (const std::string_view cell : cells) {
        // Fortran drops the E of an exponent of three digits.
        const bool is_tiny = cell.size() > 5 && cell[cell.size() - 4] == '-' &&
                             cell.find_first_of("Ee") == std::string_view::npos;
        values.push_back(is_tiny ? 0 : to_number(cell).value_or(NAN));
        if (!std::isfinite(values.back()) || values.size() > count)
          lines.fail(excerpt(cell), " is not a number that is due here; the file may be damaged.");
      }
    }
    return values;
  };
  const std::vector<double> hertz = numbers(counts[0]), radians = numbers(counts[1]);
  // They have only three digits, but go evenly round the circle.
  const double step = 360.0 / static_cast<double>(counts[1]),
               first = 90 - radians[0] / radians_a_degree;
  const auto location = static_cast<std::size_t>(
      chosen_location(lines.name(), options, static_cast<double>(counts[2])));
  RecordChoice choice(lines.name(), options.time);
  while (advance()) {
    const auto time = cells.size() == 2 ? to_packed_date(cells[0], cells[1]) : std::nullopt;
    if (!time)
      lines.fail(excerpt(line), " is not a date such as 20200101 060000; the file may be damaged.");
    for (std::size_t point = 0; point < counts[2]; ++point) {
      advance();
      const std::vector<double> densities = numbers(counts[0] * counts[1]);
      if (point != location) continue;
      MeasuredSpectrum spectrum;
      for (std::size_t f = 0; f < counts[0]; ++f) {
        std::map<double, double> row;
        for (std::size_t d = 0; d < counts[1]; ++d)
          row[first + step * std::round((radians[0] - radians[d]) / radians_a_degree / step)] =
              positive_part(densities[d * counts[0] + f]) * radians_a_degree;
        add_directional_row(spectrum, hertz[f], row, lines.name());
      }
      choice.offer(*time, std::move(spectrum));
    }
  }
  return choice.chosen();
}

}  // namespace undular::detail
