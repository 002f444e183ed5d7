// From a case to its settings: what its keys mean together.
#pragma once

#include <set>
#include <undular/study/read/forcing.hpp>
#include <undular/study/read/ground.hpp>
#include <undular/study/read/key_checks.hpp>
#include <undular/study/read/nest_document.hpp>
#include <undular/study/read/works.hpp>

namespace undular {
namespace detail::study {

/// Refuses keys that do nothing for the case's equations.
inline void require_keys_apply(const Settings& result) {
  constexpr std::array names{"", "\"coastal\"", "\"sgn\" and \"shallow-water\"", "\"sgn\""};
  for (const auto& [name, value] : result.values) {
    const Key::Only only = lineage_of(name).front()->only.value_or(Key::Only::all);
    result.require(result.kind->takes(only), name,
                   "it is only for equations = ", names[static_cast<int>(only)],
                   "; remove it, or change physics.equations.");
  }
}

inline void read_physics(const Section& physics, Settings& result) {
  result.kind = &equation_kinds[*physics.choice<std::size_t>("equations")];
  require_keys_apply(result);
  result.dispersive = result.kind->disperses && physics.flag("dispersion");
  physics.require(result.dispersive || !physics.has("breaking"), "breaking",
                  "without dispersion every steep wave is a bore already; remove it.");
  result.gravity = *physics.number("gravity");
  result.still_level = *physics.number("still_level");
  result.manning = physics.field("manning");
  const double n = result.manning.value_or(0).constant().value_or(0);
  physics.require(n >= 0, "manning", "it is ", n, "; give 0 or more.");
  result.manning_file = read_map(physics, "manning_file", result);
  if (result.manning_file) result.manning_file->heights = Unit::metres;  // n is not a length
  if (const auto latitude = physics.number("latitude"))
    result.blame("physics.latitude", [&] { return coriolis_parameter(*latitude); });
}

inline void read_axes(const Section& grid, Settings& result) {
  for (const std::string name : {"x", "y"}) {
    AxisSettings& axis = result.axes[name == "x" ? 0 : 1];
    axis.bounds = grid.bounds(name);
    if (const auto nodes = grid.whole("n" + name)) axis.nodes = static_cast<int>(*nodes);
    axis.spacing = grid.number("d" + name);
  }
  if (!result.descent.name.empty()) {
    const bool has_survey = result.is_own("bed.file");
    const auto require_one = [&](bool has_it, const char* what, const char* example) {
      require(has_it || has_survey, result.descent.place, ": the nest ",
              excerpt(result.descent.name), " has no ", what, "; give it one, as in ", example,
              ", or a bed.file of its own.");
    };
    require_one(grid.has("x") || grid.has("lon"), "extent",
                "x = [0.0, 100.0] and y, or lon and lat");
    require_one(grid.has("dx") || grid.has("nx"), "spacing", "dx = 5.0");
    if (!grid.has("ny") && !grid.has("dy") && (grid.has("y") || grid.has("lat")))
      result.axes[1].spacing = grid.number("dx");
  }
  result.is_sphere = grid.words("geometry") == "sphere";
  grid.require(result.floods() || !result.is_sphere, "geometry",
               "the sphere is only for equations = \"coastal\"; set physics.equations to that.");
  if (grid.has("lon")) grid.require_key("lat");
  result.longitudes = grid.bounds("lon");
  result.latitudes = grid.bounds("lat");
  if (!result.is_sphere) return;
  if (result.longitudes) {
    result.axes[0].bounds = result.longitudes;
    result.axes[1].bounds = result.latitudes;
  } else if (result.axes[0].bounds && result.axes[1].bounds) {
    result.longitudes = result.axes[0].bounds;
    result.latitudes = result.axes[1].bounds;
  }
}

inline void read_boundary(const Section& boundary, Settings& result) {
  for (const Side side : all_sides) {
    const char* name = name_of(side);
    const char* axis = axis_of(side) == 0 ? "x" : "y";
    const SideKind of_axis = result.descent.name.empty() || boundary.has(axis)
                                 ? *boundary.choice<SideKind>(axis)
                                 : SideKind::parent;
    const SideKind kind = boundary.choice<SideKind>(name).value_or(of_axis);
    const bool wraps = of_axis == SideKind::periodic || kind == SideKind::periodic;
    boundary.require(!boundary.has(name) || !wraps, name,
                     "an axis is periodic at both ends or at neither; set ", axis,
                     " = \"periodic\" alone, or leave that out.");
    boundary.require(result.floods() || wraps || kind == SideKind::wall,
                     boundary.has(name) ? name : axis,
                     "open sides are only for equations = \"coastal\"; set physics.equations to "
                     "that, or use a sponge.");
    result.axes[axis_of(side)].boundary = wraps ? Boundary::periodic : Boundary::wall;
    result.sides[static_cast<int>(side)] = kind;
  }
}

inline BedSettings read_bed(const Section& bed, const Settings& result) {
  bed.require(
      bed.has("file") || bed.words("positive") != "down", "positive",
      "\"down\" is for a file of depths; give the elevation as a level, negative under water.");
  return {bed.field("elevation"), read_maps(bed, "file", result), bed.words("outside") == "extend",
          bed.number("min_depth"), *bed.choice<BedSettings::NoData>("no_data")};
}

inline InitialSettings read_initial(const Section& initial, const Settings& result) {
  InitialSettings settings{initial.field("surface"),
                           read_map(initial, "surface_file", result),
                           initial.field("displacement"),
                           read_map(initial, "displacement_file", result),
                           *initial.field("u"),
                           *initial.field("v"),
                           read_map(initial, "u_file", result),
                           read_map(initial, "v_file", result),
                           {}};
  for (const Section& wave : initial.tables("solitary")) {
    const double direction = *wave.number("direction");
    if (unit_vector(direction)[0] != 0) wave.require_key("x");
    if (unit_vector(direction)[1] != 0) wave.require_key("y");
    settings.solitary.push_back({*wave.number("amplitude"), wave.number("x"), wave.number("y"),
                                 direction, wave.number("depth")});
  }
  return settings;
}

inline void read_numerics(const Section& numerics, Settings& result) {
  result.order = static_cast<int>(*numerics.whole("order"));
  result.texts["numerics.order"] = exact(result.order);
  result.blame("numerics.order", [&] { return sbp(result.order); });
  const auto method = numerics.choice<std::size_t>("method");
  result.stepping = {.method = method ? std::array{rk35(), rk49(), rk4(), split()}[*method]
                                      : result.kind->method(numerics.has("step")),
                     .tolerance = *numerics.number("tolerance"),
                     .step = numerics.number("step"),
                     .conserve_energy = numerics.flag("conserve_energy")};
  numerics.require(
      result.floods() || !result.stepping.method.is_split, "method",
      "\"split\" is only for equations = \"coastal\"; choose \"rk35\", \"rk49\" or \"rk4\".");
  numerics.require(
      !result.floods() || !numerics.has("tolerance") ||
          (result.stepping.method.has_error_estimate() && !result.stepping.step),
      "tolerance",
      "only adaptive steps have one; remove it, or set method = \"rk35\" and no step.");
  result.damping =
      numerics.number("damping").value_or(!result.bed.files.empty() && !result.floods() ? 1 : 0);
  result.single = numerics.words("precision") == "single";
  const double finest = result.single ? 1e-9 : 1e-15;
  numerics.require(result.stepping.tolerance.absolute >= finest, "tolerance",
                   "it is below what this precision can meet; give ", finest, " or more.");
}

inline void read_times(const Section& time, const Section& output, Settings& result) {
  result.start = *time.number("start");
  result.origin = time.number("origin");
  result.end = *time.number("end");
  time.require(result.end > result.start, "end", "it is ", result.end,
               "; give a time after the start, ", result.start, ".");
  if (output.has("file")) result.output = *output.words("file");
  if (const auto marks = output.words("marks")) {
    result.blame("output.marks", [&] {
      std::ifstream file = open_input(*marks, max_table_bytes);
      result.marks = parse_marks(file, *marks);
    });
  }
  result.statistics_from = output.number("statistics_from").value_or(result.start);
  const double shortest = std::max((result.end - result.start) / 1e8,
                                   1e-12 * std::max(std::abs(result.start), std::abs(result.end)));
  for (const char* key : {"interval", "gauge_interval", "checkpoint_interval"}) {
    output.require(output.number(key).value_or(shortest) >= shortest, key,
                   "it is too short for this run; give ", shortest, " or more.");
  }
}

inline void read_gauges(Settings& result) {
  std::set<std::string> names;
  for (const Section& gauge : result[""].tables("gauge")) {
    const bool in_degrees = gauge.has("lon");
    gauge.require_key(in_degrees ? "lat" : "x");
    const std::string name = gauge.words("name").value_or(text("g", names.size() + 1));
    const bool printable = std::none_of(name.begin(), name.end(),
                                        [](char c) { return static_cast<unsigned char>(c) < ' '; });
    gauge.require(!name.empty() && name.size() <= 200 && printable, "name",
                  "give 1 to 200 characters on one line.");
    gauge.require(names.insert(name).second, "name", "another gauge is called ", excerpt(name),
                  "; give each its own name.");
    result.gauges.push_back({name, *gauge.number(in_degrees ? "lon" : "x"),
                             gauge.number(in_degrees ? "lat" : "y"), in_degrees});
  }
}

inline void read_nests(const NestDocuments& nests, Settings& result) {
  const std::vector<Section> sections = result[""].tables("nest");
  for (std::size_t n = 0; n < sections.size(); ++n) {
    if (lower_case(nests.inside(n)) != lower_case(result.descent.name)) continue;
    sections[n].require(result.floods() || sections[n].has("case"), "",
                        "a nest within the file is only for equations = \"coastal\"; set "
                        "physics.equations to that.");
    result.nests.push_back(
        {sections[n].full_name(""), nests.name(n), sections[n].words("case").value_or("")});
  }
}

// NOLINTNEXTLINE(misc-definitions-in-headers)
UNDULAR_ENTRY Settings read_settings(const Case& source, const std::string& nest) {
  toml::table document = read_document(source);
  Settings result;
  result.source = source;
  result.path = source.path();
  result.case_text = source.changes().empty() ? source.text() : text(document, '\n');
  result.output = fs::path(result.path).replace_extension(".nc");
  NestDocuments nests(document);
  if (!nest.empty()) {
    if (const auto name = document["output"]["file"].value<std::string>())
      result.output = result.path.parent_path() / *name;
    result.output.replace_extension("." + nest + ".nc");
    result.descent = nests.descend_to(nest);
  }
  result.places[""] = nest.empty() ? result.path.string() : result.descent.place;
  KeyChecks(source, result).take_table(document, "", "");
  read_physics(result["physics"], result);
  read_axes(result["grid"], result);
  read_boundary(result["boundary"], result);
  result.bed = read_bed(result["bed"], result);
  result.initial = read_initial(result["initial"], result);
  read_numerics(result["numerics"], result);
  read_times(result["time"], result["output"], result);
  read_forcing(result);
  read_works(result);
  read_ground(result);
  read_gauges(result);
  read_nests(nests, result);
  return result;
}

// NOLINTNEXTLINE(misc-definitions-in-headers)
UNDULAR_ENTRY std::string content_of(const Case& source, const std::string& nest) {
  toml::table table = read_document(Case(source.path(), source.text()));
  if (!nest.empty()) {
    NestDocuments nests(table);
    if (nests.has(nest)) nests.descend_to(nest);
  }
  for (const Key& key : case_keys()) {
    const std::string above = table_name(key.name);
    toml::table* holder = above.empty() ? &table : table[above].as_table();
    if (key.is_passive && holder != nullptr) holder->erase(last_name(key.name));
  }
  return checksum_of(text(table));
}

}  // namespace detail::study

// NOLINTNEXTLINE(misc-definitions-in-headers)
UNDULAR_ENTRY Case read_case(const std::filesystem::path& path,
                             const std::vector<std::string>& overrides) {
  std::ifstream file = detail::open_input(path, std::uintmax_t{1} << 20U);
  detail::LineReader lines(file, path.string());
  std::string text;
  for (std::string line; lines.next(line);) text += line + '\n';
  Case result(path, text);
  for (const std::string& setting : overrides) result.override_with(setting);
  return result;
}

}  // namespace undular
