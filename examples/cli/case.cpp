#include "case.hpp"

#include <set>

#include "case_files.hpp"
#include "case_forcing.hpp"

namespace {

using namespace undular;
namespace fs = std::filesystem;

/// Refuses keys that do nothing for the case's equations.
void only_for(bool applies, const Section& section, std::initializer_list<const char*> keys,
              const char* equations) {
  for (const char* key : keys) {
    section.require(applies || !section.has(key), key, "it is only for ", equations,
                    "; remove it, or change physics.equations.");
  }
}

void only_coastal(const Case& result, const Section& section,
                  std::initializer_list<const char*> keys) {
  only_for(result.coastal, section, keys, "equations = \"coastal\"");
}

void read_axes(const Section& grid, Case& result) {
  for (const std::string name : {"x", "y"}) {
    AxisSettings& axis = result.axes[name == "x" ? 0 : 1];
    grid.exclude("n" + name, {("d" + name).c_str()});
    axis.bounds = grid.bounds(name);
    if (const auto nodes = grid.integer("n" + name, 2, Axis::max_nodes))
      axis.nodes = static_cast<int>(*nodes);
    axis.spacing = grid.number("d" + name, positive);
  }
  result.is_sphere =
      grid.choice<bool>("geometry", {{"cartesian", false}, {"sphere", true}}).value_or(false);
  grid.require(result.coastal || !result.is_sphere, "geometry",
               "the sphere is only for equations = \"coastal\"; set physics.equations to that.");
  grid.exclude("lon", {"x", "y"});
  grid.only_with("lon", {"lat"});
  if (grid.has("lon")) grid.require_key("lat", "[20.0, 21.5]");
  result.longitudes = grid.bounds("lon", true);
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

void read_boundary(const Section& boundary, Case& result) {
  const std::vector<std::pair<std::string, SideKind>> kinds{{"wall", SideKind::wall},
                                                            {"periodic", SideKind::periodic},
                                                            {"open", SideKind::open},
                                                            {"parent", SideKind::parent}};
  for (const Side side : tools::all_sides) {
    const char* name = tools::name_of(side);
    const char* axis = tools::axis_of(side) == 0 ? "x" : "y";
    const auto of_axis = boundary.choice(axis, kinds).value_or(SideKind::wall);
    const auto kind = boundary.choice(name, kinds).value_or(of_axis);
    const bool wraps = of_axis == SideKind::periodic || kind == SideKind::periodic;
    boundary.require(!boundary.has(name) || !wraps, name,
                     "an axis is periodic at both ends or at neither; set ", axis,
                     " = \"periodic\" alone, or leave that out.");
    boundary.require(result.coastal || wraps || kind == SideKind::wall,
                     boundary.has(name) ? name : axis,
                     "open sides are only for equations = \"coastal\"; set physics.equations to "
                     "that, or use a sponge.");
    result.axes[tools::axis_of(side)].boundary = wraps ? Boundary::periodic : Boundary::wall;
    result.sides[static_cast<int>(side)] = kind;
  }
}

void read_physics(const Section& physics, Case& result) {
  enum class Equations { sgn, shallow_water, coastal };
  const Equations equations =
      physics
          .choice<Equations>("equations", {{"sgn", Equations::sgn},
                                           {"shallow-water", Equations::shallow_water},
                                           {"coastal", Equations::coastal}})
          .value_or(Equations::sgn);
  result.coastal = equations == Equations::coastal;
  only_coastal(result, physics, {"dispersion", "breaking"});
  only_for(!result.coastal, physics, {"lambda", "lambda_factor"}, "equations = \"sgn\"");
  result.dispersive = physics.flag("dispersion").value_or(equations != Equations::shallow_water);
  physics.require(result.dispersive || !physics.has("breaking"), "breaking",
                  "without dispersion every steep wave is a bore already; remove it.");
  result.breaking = physics.flag("breaking").value_or(true);
  result.gravity = physics.number("gravity", positive).value_or(result.gravity);
  result.still_level = physics.number("still_level").value_or(0);
  if (physics.holds_words("lambda")) {
    physics.require(tools::lower_case(*physics.words("lambda")) == "auto", "lambda",
                    "give \"auto\", or a number without quotes.");
  } else {
    result.lambda = physics.number("lambda", not_negative);
  }
  result.lambda_factor = physics.number("lambda_factor", positive).value_or(result.lambda_factor);
  physics.exclude("manning", {"manning_file"});
  result.manning = physics.holds_words("manning")
                       ? *physics.field("manning")
                       : physics.number("manning", not_negative).value_or(0);
  result.manning_file = read_file(physics, "manning_file", result);
  if (result.manning_file) result.manning_file->heights = Unit::metres;  // n is not a length
  result.latitude = physics.number("latitude");
  if (result.latitude) result.blame("physics.latitude", [&] { return Coriolis(*result.latitude); });
}

BedSettings read_bed(const Section& bed, Case& result) {
  using NoData = BedSettings::NoData;
  bed.exclude("file", {"elevation"});
  bed.only_with("file", {"variable", "coordinates", "units", "no_data_value", "outside"});
  bed.require(
      bed.has("file") ||
          !bed.choice<bool>("positive", {{"up", false}, {"down", true}}).value_or(false),
      "positive",
      "\"down\" is for a file of depths; give the elevation as a level, negative under water.");
  return {
      bed.field("elevation"),
      read_files(bed, "file", result),
      bed.choice<bool>("outside", {{"error", false}, {"extend", true}}).value_or(false),
      bed.number("min_depth", not_negative),
      bed.choice<NoData>("no_data",
                         {{"error", NoData::error}, {"land", NoData::land}, {"fill", NoData::fill}})
          .value_or(NoData::error),
      bed.number("smooth", not_negative).value_or(0)};
}

InitialSettings read_initial(const Section& initial, Case& result) {
  bool has_file = false;
  for (const std::string name : {"surface", "displacement", "u", "v"}) {
    initial.exclude(name, {(name + "_file").c_str()});
    has_file |= initial.has(name + "_file");
  }
  if (!has_file) initial.only_with("surface_file", {"variable", "coordinates", "units"});
  InitialSettings settings{initial.field("surface"),
                           read_file(initial, "surface_file", result),
                           initial.field("displacement"),
                           read_file(initial, "displacement_file", result),
                           initial.field("u").value_or(0),
                           initial.field("v").value_or(0),
                           read_file(initial, "u_file", result),
                           read_file(initial, "v_file", result),
                           {}};
  for (const Section& wave : initial.tables("solitary")) {
    wave.require_key("amplitude", "0.1");
    const double direction = wave.number("direction").value_or(0);
    if (tools::unit_vector(direction)[0] != 0) wave.require_key("x", "10.0");
    if (tools::unit_vector(direction)[1] != 0) wave.require_key("y", "10.0");
    settings.solitary.push_back({*wave.number("amplitude", positive), wave.number("x"),
                                 wave.number("y"), direction, wave.number("depth", positive)});
  }
  return settings;
}

void read_numerics(const Section& numerics, Case& result) {
  result.order = static_cast<int>(numerics.integer("order", 2, 8).value_or(result.order));
  result.settings["numerics.order"] = tools::exact(result.order);
  result.blame("numerics.order", [&] { return sbp(result.order); });
  only_for(!result.coastal, numerics, {"damping", "conserve_energy"},
           "equations = \"sgn\" and \"shallow-water\"");
  result.stepping = {
      .method =
          numerics.choice<Tableau>("method", {{"rk35", rk35()}, {"rk49", rk49()}, {"rk4", rk4()}})
              .value_or(result.coastal ? rk4() : rk35()),
      .tolerance = numerics.number("tolerance", positive).value_or(1e-6),
      .step = numerics.number("step", positive),
      .conserve_energy = numerics.flag("conserve_energy").value_or(false)};
  numerics.require(
      !result.coastal || !numerics.has("tolerance") ||
          (result.stepping.method.has_error_estimate() && !result.stepping.step),
      "tolerance",
      "only adaptive steps have one; remove it, or set method = \"rk35\" and no step.");
  result.damping = numerics.number("damping", not_negative)
                       .value_or(!result.bed.files.empty() && !result.coastal ? 1 : 0);
  result.single =
      numerics.choice<bool>("precision", {{"double", false}, {"single", true}}).value_or(false);
  const double finest = result.single ? 1e-9 : 1e-15;
  numerics.require(result.stepping.tolerance.absolute >= finest, "tolerance",
                   "it is below what this precision can meet; give ", finest, " or more.");
}

void read_times(const Section& root, Case& result) {
  const Section time = root.table("time");
  const Section output = root.table("output");
  time.require_key("end", "60.0");
  result.start = time.number("start").value_or(0);
  result.origin = time.date("origin");
  result.end = *time.number("end");
  time.require(result.end > result.start, "end", "it is ", result.end,
               "; give a time after the start, ", result.start, ".");
  result.output = read_path(output, "file", result, true)
                      .value_or(fs::path(result.path).replace_extension(".nc"));
  result.statistics_from = output.number("statistics_from").value_or(result.start);
  only_coastal(result, output, {"wet_depth", "arrival_height"});
  result.wet_depth = output.number("wet_depth", positive);
  result.arrival_height = output.number("arrival_height", positive);
  const auto interval = [&](const char* key) {
    const auto value = output.number(key, positive);
    const double shortest =
        std::max((result.end - result.start) / 1e8,
                 1e-12 * std::max(std::abs(result.start), std::abs(result.end)));
    output.require(value.value_or(shortest) >= shortest, key, "it is too short for this run; give ",
                   shortest, " or more.");
    return value;
  };
  result.interval = interval("interval");
  result.gauge_interval = interval("gauge_interval");
  result.checkpoint_interval = interval("checkpoint_interval");
}

void read_gauges(const Section& root, Case& result) {
  std::set<std::string> names;
  for (const Section& gauge : root.tables("gauge")) {
    gauge.exclude("lon", {"x", "y"});
    gauge.only_with("lon", {"lat"});
    const bool in_degrees = gauge.has("lon");
    gauge.require_key(in_degrees ? "lat" : "x", "20.9");
    const std::string name = gauge.words("name").value_or(tools::text("g", names.size() + 1));
    const bool printable = std::none_of(name.begin(), name.end(),
                                        [](char c) { return static_cast<unsigned char>(c) < ' '; });
    gauge.require(!name.empty() && name.size() <= 200 && printable, "name",
                  "give 1 to 200 characters on one line.");
    gauge.require(names.insert(name).second, "name", "another gauge is called ",
                  tools::excerpt(name), "; give each its own name.");
    result.gauges.push_back({name, *gauge.number(in_degrees ? "lon" : "x"),
                             gauge.number(in_degrees ? "lat" : "y"), in_degrees});
  }
}

}  // namespace

std::string Case::where(const std::string& key) const {
  std::string nearest = key;
  while (!places.contains(nearest)) {
    const std::size_t cut = nearest.find_last_of(".[");
    nearest.resize(cut == std::string::npos ? 0 : cut);
  }
  return places.at(nearest) + ": " + key;
}

Case read_case(const fs::path& path, const std::vector<std::string>& overrides) {
  const Document document = read_document(path, overrides);
  Case result;
  result.path = path;
  result.inputs.push_back(path);
  result.text = document.text;
  result.places[""] = path.string();
  const Section root(document.table, result);
  result.title = root.words("title").value_or("");
  read_physics(root.table("physics"), result);
  read_axes(root.table("grid"), result);
  read_boundary(root.table("boundary"), result);
  result.bed = read_bed(root.table("bed"), result);
  result.initial = read_initial(root.table("initial"), result);
  read_numerics(root.table("numerics"), result);
  read_times(root, result);
  read_forcing(root, result);
  read_gauges(root, result);
  return result;
}
