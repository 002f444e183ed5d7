#include "case_files.hpp"

namespace {

using namespace undular;
namespace fs = std::filesystem;

std::optional<Unit> read_unit(const Section& section, const char* key, bool takes_degrees) {
  std::vector<std::pair<std::string, Unit>> units{{"auto", Unit::unknown},
                                                  {"meters", Unit::metres}};
  for (const auto& [name, unit] : tools::unit_names()) {
    if (takes_degrees || unit != Unit::degrees) units.emplace_back(name, unit);
  }
  return section.choice(key, units);
}

/// `file` with what a section says of it.
FileSettings described(const Section& section, FileSettings file) {
  file.variable = section.words("variable").value_or(file.variable);
  file.coordinates = read_unit(section, "coordinates", true).value_or(file.coordinates);
  file.heights = read_unit(section, "units", false).value_or(file.heights);
  if (const auto down = section.choice<bool>("positive", {{"up", false}, {"down", true}}))
    file.positive_down = down;
  if (const auto mark = section.number("no_data_value")) file.no_data_value = mark;
  return file;
}

fs::path local_path(const Section& section, const std::string& key, const std::string& name,
                    const Case& result) {
  section.require(
      !name.empty() && name.find("://") == std::string::npos && !name.starts_with("/vsi"), key,
      "it is ", tools::excerpt(name), "; give the path of a file on this machine.");
  section.require(name.find_first_of("\t\n\r\b\f") == std::string::npos, key,
                  "a backslash in double quotes starts an escape; write the path with /.");
  return result.path.parent_path() / name;
}

}  // namespace

std::optional<fs::path> read_path(const Section& section, const std::string& key, Case& result,
                                  bool writes) {
  const auto name = section.words(key);
  if (!name) return std::nullopt;
  const fs::path path = local_path(section, key, *name, result);
  if (!writes) result.inputs.push_back(path);
  return path;
}

std::vector<FileSettings> read_files(const Section& section, const std::string& key, Case& result) {
  std::vector<FileSettings> files;
  for (const auto& entry : section.names_or_tables(key, "file")) {
    FileSettings& file = files.emplace_back(described(section, {.key = section.full_name(key)}));
    if (const auto* name = std::get_if<std::string>(&entry)) {
      file.path = result.inputs.emplace_back(local_path(section, key, *name, result));
      continue;
    }
    const auto& own = std::get<Section>(entry);
    own.require_key("file", "\"survey.tif\"");
    file.path = *read_path(own, "file", result);
    file = described(own, file);
  }
  return files;
}

std::optional<FileSettings> read_file(const Section& section, const std::string& key,
                                      Case& result) {
  const std::vector<FileSettings> files = read_files(section, key, result);
  section.require(files.size() <= 1, key, "it names ", files.size(), " files; give one.");
  return files.empty() ? std::nullopt : std::optional(files[0]);
}

Unit read_length_unit(const Section& section) {
  return read_unit(section, "units", false).value_or(Unit::unknown);
}
