// The tables of a case that move the ground.
#pragma once

#include <undular/io/read/fault_polygons.hpp>
#include <undular/io/read/fault_table.hpp>
#include <undular/io/read/open_raster.hpp>
#include <undular/study/read/files.hpp>
#include <undular/study/read/formula.hpp>

namespace undular::detail::study {

/// Whether a fault's file holds the uplift itself: as a raster, or as three columns with no slip.
inline bool holds_uplift(const fs::path& path, const Section& fault) {
  std::ifstream file = open_input(path, UINTMAX_MAX);
  const std::string head = first_bytes(path);
  if (is_netcdf(head) || is_tiff(head) || is_binary_surfer(head) || is_dtopo(path)) return true;
  LineReader lines(file, path.string());
  std::vector<std::string_view> cells;
  for (std::string line; lines.number() < 3 && lines.next(line);) {
    split_cells(line, cells);
    const bool is_xyz = lines.number() == 3 && cells.size() == 3 && to_number(cells[0]) &&
                        to_number(cells[2]) && !fault.has("strike");
    if (is_grid_keyword(line) || is_xyz) return true;
  }
  return false;
}

inline bool is_json(const fs::path& path) {
  std::ifstream file = open_input(path, UINTMAX_MAX);
  std::string head(64, ' ');
  file.read(head.data(), std::ssize(head));
  const std::size_t first = head.find_first_not_of(" \t\r\n\xEF\xBB\xBF");
  return first != std::string::npos && head[first] == '{';
}

/// The keys that are members of a fault, where they are given.
inline FaultStandIns stand_ins(const Section& fault) {
  const bool in_degrees = fault.has("lon");
  const auto given = [&](const char* key) {
    return fault.has(key) ? fault.number(key) : std::nullopt;
  };
  return {given(in_degrees ? "lon" : "x"),
          given(in_degrees ? "lat" : "y"),
          given("depth"),
          given("length"),
          given("width"),
          given("slip"),
          given("strike"),
          given("dip"),
          given("rake"),
          given("rupture_time"),
          given("rise_time"),
          in_degrees,
          fault.words("reference").value_or("")};
}

inline FaultSettings read_fault(const Section& fault, Settings& result) {
  const bool has_times = fault.has("rupture_time") || fault.has("rise_time");
  for (const char* key : {"rupture_time", "rise_time", "horizontal"}) {
    fault.require(
        result.floods() || !fault.has(key), key,
        "it is only for equations = \"coastal\"; remove it, or change physics.equations.");
  }
  fault.require(!has_times || fault.words("timing") != "instant", "timing",
                "\"instant\" would ignore the times given here; remove one or the other.");
  FaultSettings settings{.section = fault.full_name(""),
                         .is_timed = has_times || fault.words("timing") == "kinematic"};
  const std::string key = fault.full_name("file");
  const auto path = fault.words("file");
  const bool has_polygons = path && result.blame(key, [&] { return is_json(*path); });
  const bool is_raster =
      path && !has_polygons && result.blame(key, [&] { return holds_uplift(*path, fault); });
  for (const std::string& other :
       split_names("reference x y lon lat depth length width slip strike dip rake")) {
    fault.require(
        !fault.has(other) || !(is_raster || has_polygons), other,
        is_raster ? "the file holds the uplift itself" : "the file describes its subfaults in full",
        "; remove it.");
  }
  if (is_raster) {
    fault.require(!fault.flag("horizontal"), "horizontal",
                  "the file holds the uplift itself; remove it.");
    settings.raster = described(fault, {.key = key, .path = *path});
    return settings;
  }
  for (const char* other : {"variable", "coordinates", "units"})
    fault.require(!fault.has(other), other,
                  "it is only for a raster of the uplift; name a table's units in its header.");
  if (path) {
    fault.require(!has_polygons || !has_times, "file",
                  "it has times of its own; remove those that stand beside it.");
    FaultTable table = result.blame(key, [&] {
      return has_polygons ? read_fault_polygons(*path) : read_faults(*path, stand_ins(fault));
    });
    fault.require(table.has_times || has_times || !settings.is_timed, "timing",
                  "the table has no column rupture_time or rise_time; add one, or remove this.");
    for (const std::string& warning : table.warnings)
      result.warnings.push_back(result.where(key) + ": " + warning);
    settings.faults = std::move(table.faults);
    settings.in_degrees = table.in_degrees;
    settings.format = table.format;
    return settings;
  }
  settings.in_degrees = fault.has("lon");
  Fault typed{fault.needed(settings.in_degrees ? "lon" : "x"),
              fault.needed(settings.in_degrees ? "lat" : "y"),
              fault.needed("depth"),
              fault.needed("length"),
              fault.needed("width"),
              fault.needed("slip"),
              fault.needed("strike"),
              fault.needed("dip"),
              fault.needed("rake"),
              {},
              *fault.number("rupture_time"),
              *fault.number("rise_time")};
  const bool on_globe = settings.in_degrees || result.is_sphere;
  fault.require(
      !on_globe || std::abs(typed.y) <= 90, settings.in_degrees ? "lat" : "y", "it is ", typed.y,
      "; give a latitude from -90 to 90, and check that it is not swapped with the longitude.");
  place_by(*fault_point(fault.words("reference").value_or("top")), on_globe, typed);
  settings.faults = {typed};
  return settings;
}

inline SlideSettings read_slide(const Section& slide, const Settings& result) {
  SlideSettings settings{.section = slide.full_name(""), .file = read_map(slide, "file", result)};
  if (settings.file) return settings;
  slide.require_key("thickness");
  const Given& given = slide.given("thickness");
  settings.thickness.push_back(given.timed);
  const int threads = std::min(Kokkos::DefaultHostExecutionSpace().concurrency(), 64);
  while (given.words && std::ssize(settings.thickness) < threads)
    settings.thickness.push_back(compile_timed_formula(*given.words));
  return settings;
}

inline void read_ground(Settings& result) {
  for (const Section& fault : result[""].tables("fault"))
    result.faults.push_back(read_fault(fault, result));
  for (const Section& slide : result[""].tables("slide"))
    result.slides.push_back(read_slide(slide, result));
}

}  // namespace undular::detail::study
