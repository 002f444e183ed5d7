// The header of an ESRI ASCII grid (keyword, then value) or of GeoClaw topography or moving ground
// (either order), or of Surfer's text grid.
#pragma once

#include <map>
#include <undular/io/read/raster.hpp>
#include <undular/io/read/table_reader.hpp>

namespace undular::detail {

struct GridHeader {
  int columns = 0, rows = 0;
  double x = 0, y = 0;  ///< of the south-west value
  double dx = 0, dy = 0;
  std::optional<double> no_data{};
  bool declares_no_data = false;  ///< whether the file itself chose that mark
  int frames = 1;
  std::optional<std::array<double, 2>>
      clock{};  ///< the first frame's time, and that between frames
  bool is_north_first = true;
  int header_rows = 0;  ///< rows of numbers that belong to the header
  const char* format = "ESRI or GeoClaw grid";
};

inline bool is_grid_keyword(const std::string& line) {
  const std::vector<std::string> words = words_of(line);
  return !line.starts_with('#') && words.size() <= 4 &&
         std::any_of(words.begin(), words.end(), [](const std::string& word) {
           return is_among(word, "ncols nrows mx my dsaa");
         });
}

using HeaderEntries = std::map<std::string, std::vector<double>>;

inline HeaderEntries header_entries(const TableReader& table) {
  const std::map<std::string, std::string> aliases{{"mx", "ncols"},
                                                   {"my", "nrows"},
                                                   {"xllcenter", "xlower"},
                                                   {"yllcenter", "ylower"},
                                                   {"xllcentre", "xlower"},
                                                   {"yllcentre", "ylower"},
                                                   {"xll", "xlower"},
                                                   {"yll", "ylower"},
                                                   {"nodata", "nodata_value"},
                                                   {"nodataval", "nodata_value"},
                                                   {"nodatavalue", "nodata_value"}};
  HeaderEntries entries;
  for (const std::vector<std::string>& heading : table.headings()) {
    std::string keyword;
    std::vector<double> numbers;
    for (const std::string& cell : heading) {
      if (const auto number = to_number(cell)) {
        numbers.push_back(*number);
      } else if (keyword.empty()) {
        keyword = lower_case(cell);
      }
    }
    const auto alias = aliases.find(keyword);
    entries[alias == aliases.end() ? keyword : alias->second] = numbers;
  }
  return entries;
}

/// Under DSAA stand the counts of nodes, and then the ranges of x, y and the values.
inline HeaderEntries surfer_entries(TableReader& table) {
  std::array<std::array<double, 2>, 4> pairs{};
  for (auto& pair : pairs) {
    if (!table.next() || table.row().size() != 2)
      table.lines().fail("DSAA must be followed by four lines of two numbers; export it again.");
    pair = {table.row()[0], table.row()[1]};
  }
  const auto [counts, x, y, values] = pairs;
  return {{"ncols", {counts[0]}},
          {"nrows", {counts[1]}},
          {"xlower", {x[0]}},
          {"ylower", {y[0]}},
          {"dx", {(x[1] - x[0]) / (counts[0] - 1)}},
          {"dy", {(y[1] - y[0]) / (counts[1] - 1)}},
          {"nodata_value", {1.70141e38}}};
}

/// Nothing, if the table has no such header.
inline std::optional<GridHeader> read_grid_header(TableReader& table) {
  HeaderEntries entries = header_entries(table);
  const bool is_surfer = entries.contains("dsaa");
  if (is_surfer) entries = surfer_entries(table);
  if (!entries.contains("ncols") && !entries.contains("nrows")) return std::nullopt;
  const std::string& name = table.lines().name();
  const auto numbers = [&](const std::string& keyword) -> const std::vector<double>& {
    const auto entry = entries.find(keyword);
    require(entry != entries.end() && !entry->second.empty(), name,
            ": the header gives no number for ", keyword,
            "; it needs ncols, nrows, xllcorner or xlower, yllcorner or ylower, and cellsize.");
    return entry->second;
  };
  const auto count = [&](const char* keyword) {
    const double value = numbers(keyword).front();
    require(value >= 1 && value <= max_raster_side && value == std::floor(value), name, ": ",
            keyword, " is ", value, "; give a whole number from 1 to ", max_raster_side, ".");
    return static_cast<int>(value);
  };
  GridHeader header{count("ncols"), count("nrows")};
  header.dx = numbers(entries.contains("dx") ? "dx" : "cellsize").front();
  header.dy = numbers(entries.contains("dy")   ? "dy"
                      : entries.contains("dx") ? "dx"
                                               : "cellsize")
                  .back();
  // A corner lies half a cell from the value that the cell holds.
  header.x = entries.contains("xllcorner") ? numbers("xllcorner").front() + header.dx / 2
                                           : numbers("xlower").front();
  header.y = entries.contains("yllcorner") ? numbers("yllcorner").front() + header.dy / 2
                                           : numbers("ylower").front();
  const auto is_sound = [](double first, double spacing, int cells) {
    const double farthest = std::abs(first) + spacing * cells;
    return farthest < 1e12 && spacing > 1e-12 * farthest && spacing > 1e-12;
  };
  require(
      is_sound(header.x, header.dx, header.columns) && is_sound(header.y, header.dy, header.rows),
      name, ": the header puts cells of ", header.dx, " by ", header.dy, " at ", header.x, ", ",
      header.y, "; give a finite origin and a cellsize above 0.");
  if (entries.contains("nodata_value")) header.no_data = numbers("nodata_value").front();
  // Every Surfer grid has the same mark, so that says nothing of others.
  header.declares_no_data = header.no_data && !is_surfer;
  if (is_surfer) {
    header.is_north_first = false;
    header.header_rows = 4;
    header.format = "Surfer grid";
  }
  if (entries.contains("mt")) {
    header.frames = count("mt");
    header.format = "GeoClaw dtopo grid, last frame";
    const auto has = [&](const char* keyword) {
      return entries.contains(keyword) && !entries[keyword].empty();
    };
    if (has("t0") && has("dt")) header.clock = {entries["t0"][0], entries["dt"][0]};
  }
  return header;
}

}  // namespace undular::detail
