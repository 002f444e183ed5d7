// The keys of a case that name maps and records.
#pragma once

#include <undular/output/checkpoint_format.hpp>
#include <undular/study/read/settings.hpp>

namespace undular::detail::study {

/// Unit::unknown if it is not given.
inline Unit read_unit(const Section& section, const char* key) {
  const std::string name = section.words(key).value_or("auto");
  const auto found = std::ranges::find_if(length_units, [&](const auto& known) {
    return known.name == (name == "meters" ? "metres" : name);
  });
  return found == length_units.end() ? Unit::unknown : found->unit;
}

/// `file` with what a section says of it.
inline FileSettings described(const Section& section, FileSettings file) {
  if (section.has("variable")) file.variable = *section.words("variable");
  if (section.has("coordinates")) file.coordinates = read_unit(section, "coordinates");
  if (section.has("units")) file.heights = read_unit(section, "units");
  if (section.has("positive")) file.positive_down = section.words("positive") == "down";
  if (section.has("no_data_value")) file.no_data_value = section.number("no_data_value");
  return file;
}

/// What the section itself says of its maps is the default for each.
inline std::vector<FileSettings> read_maps(const Section& section, const std::string& key,
                                           const Settings& result) {
  std::vector<FileSettings> files;
  if (!section.has(key)) return files;
  for (const auto& [path, table] : section.given(key).maps) {
    const Section own(result, table, "file");
    const FileSettings file =
        described(section, {.key = section.full_name(key),
                            .path = path.empty() ? fs::path(*own.words("file")) : path});
    files.push_back(path.empty() ? described(own, file) : file);
  }
  return files;
}

inline std::optional<FileSettings> read_map(const Section& section, const std::string& key,
                                            const Settings& result) {
  return section.has(key) ? std::optional(read_maps(section, key, result)[0]) : std::nullopt;
}

/// A resumed run must have the same values, wherever their file is kept.
inline void note_values(const Section& section, const char* key, const Curve& curve,
                        Settings& result) {
  std::string values;
  for (std::size_t n = 0; n < curve.size(); ++n) values += exact(curve.x[n]) + exact(curve.y[n]);
  result.texts[section.full_name(key)] = "a record with checksum " + checksum_of(values);
}

inline std::optional<SeriesSettings> read_series_keys(const Section& section, Settings& result,
                                                      SeriesOptions options = {}) {
  if (!section.has("series")) return std::nullopt;
  const fs::path path = *section.words("series");
  options.column = section.words("column").value_or("");
  options.units = read_unit(section, "units");
  options.origin = result.origin;
  options.time_column = section.words("time_column").value_or("");
  options.span = {result.start, result.end};
  const std::string key = section.full_name("series");
  const Series series = result.blame(key, [&] { return read_series(path, options); });
  note_values(section, "series", series.curve, result);
  for (const std::string& warning : series.warnings)
    result.warnings.push_back(result.where(key) + ": " + warning);
  return SeriesSettings{key, path, series};
}

}  // namespace undular::detail::study
