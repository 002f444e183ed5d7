// Measured spectra in text: tables, and the files of SWAN, WAVEWATCH III and NDBC.
#pragma once

#include <undular/io/read/ndbc_spectrum.hpp>
#include <undular/io/read/sheet.hpp>
#include <undular/io/read/swan_spectrum.hpp>
#include <undular/io/read/wavewatch_spectrum.hpp>

namespace undular {
namespace detail {

/// Columns of frequency and density, or of frequency, direction and density. What a column's
/// heading does not say of its unit, a title may.
class SpectrumTable {
 public:
  SpectrumTable(std::istream& in, const std::string& name)
      : sheet_(in, name), name_(name), columns_(sheet_.columns()) {
    const auto named_direction = find_column(columns_, {"direction dir theta angle"});
    const auto named_density =
        find_column(columns_, {"density dens energy spectrum variance vadens efth", "s e"});
    require(sheet_.width() == 2 || (sheet_.width() == 3 && (columns_.empty() || named_direction)) ||
                (named_density && !named_direction),
            name, ": the table has ", sheet_.width(),
            " columns; give frequency and density, or frequency, direction and density.");
    has_directions_ = named_direction || (sheet_.width() == 3 && columns_.empty());
    frequency_ = find_column(columns_, {"frequency freq f omega period"}).value_or(0);
    direction_ = named_direction.value_or(1);
    density_ =
        named_density.value_or(has_directions_ ? 3 - frequency_ - direction_ : 1 - frequency_);
    require(density_ < sheet_.width() && density_ != frequency_ &&
                !(has_directions_ && (direction_ == frequency_ || direction_ == density_)),
            name,
            ": its columns cannot be told apart; call them frequency, direction and density.");
    columns_.resize(sheet_.width());
    read_titles();
    find_scales();
  }

  MeasuredSpectrum read() {
    std::map<double, std::map<double, double>> table;
    // hipcc 5.2 crashes if it first asks this while it lays out the map's node.
    using Entry = decltype(table)::value_type;
    static_assert(!std::is_copy_assignable_v<Entry> && !std::is_move_assignable_v<Entry>);
    double lowest = 0, highest = 0;
    std::int64_t lowest_line = 0;
    while (sheet_.next()) {
      const double value = sheet_.number(density_);
      if (value < lowest) lowest_line = sheet_.lines().number();
      lowest = std::min(lowest, value);
      highest = std::max(highest, value);
      const double angle = has_directions_ ? north_ + to_degrees_ * sheet_.number(direction_) : 0;
      if (!table[sheet_.number(frequency_) * to_hertz_]
               .emplace(angle, positive_part(value) * scale_)
               .second)
        sheet_.lines().fail("this frequency was given before; keep one row for it.");
    }
    require(-lowest <= 1e-6 * highest, name_, ":", lowest_line, ": the density is ", lowest,
            "; give 0 or more.");
    MeasuredSpectrum spectrum;
    const Column& density = columns_[density_];
    if (density.has_word(
            "amplitude amp height log log10 ln db normalised normalized relative smax") ||
        !(density.unit.empty() || DensityUnit(density.unit).is_plain)) {
      const bool has_unit = density.heading.find(density.unit) != std::string::npos;
      spectrum.warnings.push_back(
          doubt_of_density(name_, has_unit ? density.heading : density.unit));
    }
    for (const auto& [hertz, row] : table)
      has_directions_ ? add_directional_row(spectrum, hertz, row, name_)
                      : spectrum.density.add(hertz, row.begin()->second);
    return spectrum;
  }

 private:
  void read_titles() {
    for (const std::string& line : sheet_.headings()) {
      std::vector<std::string_view> cells;
      split_cells(line, cells, ' ');
      titles_ += ' ' + line;
      for (std::size_t n = 0; n < cells.size(); ++n) {
        std::string word = lower_case(std::string(cells[n]));
        word.erase(0, word.find_first_of("([") == std::string::npos ||
                              word.find('/') < word.find_first_of("([")
                          ? 0
                          : word.find_first_of("(["));
        const DensityUnit unit(word);
        const bool is_density = unit.square_metres && (unit.per_hertz || unit.radians > 0 ||
                                                       word.find('2') != std::string::npos ||
                                                       word.find("²") != std::string::npos);
        while (is_density && n + 1 < cells.size() &&
               is_among(words_of(text(cells[n + 1], " x"))[0], "s hz rad deg degr per"))
          word += text(' ', cells[++n]);
        if (is_density && columns_[density_].unit.empty()) columns_[density_].unit = word;
        if (!is_density && columns_[frequency_].unit.empty() &&
            is_among(letters_of(word), "rads radsec rads1"))
          columns_[frequency_].unit = "rad/s";
      }
    }
  }

  void find_scales() {
    const Column &frequency = columns_[frequency_], &direction = columns_[direction_];
    const Column said = Column::of(frequency.unit);
    const bool is_angular = said.has_word("rad") || frequency.has_word("omega");
    require(!frequency.has_word("period") && !said.has_word("m km cm min h hr hour") &&
                (is_angular || frequency.unit.empty() || said.has_word("hz hertz 1 mhz")),
            name_, ": ", excerpt(frequency.heading),
            " is not a frequency in Hz or rad/s; give one.");
    to_hertz_ = is_angular ? 0.5 / std::numbers::pi : said.has_word("mhz") ? 1e-3 : 1;
    const std::string& phrase = columns_[density_].unit;
    const DensityUnit unit(phrase);
    require(phrase.empty() || unit.square_metres, name_, ": ", excerpt(phrase),
            " is not a known unit of variance density; give m2/Hz.");
    require(has_directions_ || !(unit.per_degree || unit.radians > (unit.per_hertz ? 0 : 1)), name_,
            ": ", excerpt(phrase),
            " is a density for each direction, but the table has no directions; give them, or sum "
            "it over them into m2/Hz.");
    const bool in_radians = has_directions_ && Column::of(direction.unit).has_word("rad radians");
    // A lone radian is the direction's, unless something else serves that, or the frequency has it
    // too.
    const bool is_frequency_radian =
        !unit.per_hertz && unit.radians > 0 &&
        (!has_directions_ || unit.per_degree || unit.radians == 2 || is_angular);
    const bool per_radian = has_directions_ && !unit.per_degree &&
                            (in_radians || unit.radians > (is_frequency_radian ? 1 : 0));
    scale_ = unit.square_metres.value_or(1) *
             (is_frequency_radian || (is_angular && !unit.per_hertz) ? 2 * std::numbers::pi : 1) *
             (per_radian ? radians_a_degree : 1);
    if (!has_directions_) return;
    const Column words{.words = words_of(direction.heading + ' ' + direction.unit)},
        titles{.words = words_of(titles_)};
    const bool is_compass = words.has_word("nautical from degt compass north true") ||
                            titles.has_word("nautical clockwise coming");
    const bool goes = words.has_word("to towards going") || titles.has_word("towards going");
    to_degrees_ = (in_radians ? 1 / radians_a_degree : 1) *
                  (is_compass && !words.has_word("east anticlockwise counterclockwise") ? -1 : 1);
    north_ = to_degrees_ > 0 ? 0 : goes ? 90 : 270;
  }

  Sheet sheet_;
  std::string name_, titles_;
  std::vector<Column> columns_;
  std::size_t frequency_ = 0, direction_ = 0, density_ = 0;
  bool has_directions_ = false;
  double to_hertz_ = 1, to_degrees_ = 1, north_ = 0, scale_ = 1;
};

inline MeasuredSpectrum parse_spectrum(std::istream& in, const std::string& name,
                                       const SpectrumOptions& options) {
  LineReader lines(in, name);
  std::string first;
  while (lines.next(first) && words_of(first).empty()) continue;
  const std::vector<std::string> words = words_of(first);
  require(is_ndbc_header(first) || options.direction_file.empty(), name,
          " is not NDBC's text, so it takes no direction_file; remove that.");
  if (words.size() >= 2 && words[0] == "swan" && words[1] == "1")
    return checked_spectrum(SwanReader(lines).read(options), name);
  if (letters_of(first).starts_with("wavewatchiiispectra"))
    return checked_spectrum(parse_wavewatch_spectrum(lines, first, options), name);
  require(!options.location, name,
          " is not a SWAN file or one of WAVEWATCH III, so it has no locations; leave the location "
          "out.");
  if (is_ndbc_header(first))
    return checked_spectrum(parse_ndbc_spectrum(lines, first, options), name);
  in.rdbuf()->pubseekpos(0, std::ios::in);
  return checked_spectrum(SpectrumTable(in, name).read(), name);
}

}  // namespace detail

/// A table of frequency and density; one of frequency, direction and density; or the text of SWAN,
/// WAVEWATCH III or NDBC. The content tells which. Nautical directions are converted where the file
/// says that it has them. Throws InputError for a damaged file, an unknown unit, or a choice of
/// time or place that is missing or not in the file.
inline MeasuredSpectrum read_spectrum(const std::filesystem::path& path,
                                      const SpectrumOptions& options = {}) {
  std::ifstream file = detail::open_input(path, max_table_bytes);
  return detail::parse_spectrum(file, path.string(), options);
}

}  // namespace undular
