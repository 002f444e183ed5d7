#include "case.hpp"

#include <set>
#include <undular/io/checkpoint_format.hpp>

#include "section.hpp"

namespace {

using namespace undular;
namespace fs = std::filesystem;
constexpr auto positive = Section::Sign::positive;
constexpr auto not_negative = Section::Sign::not_negative;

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

void read_axes(const Section& root, Case& result) {
  const Section grid = root.table("grid");
  const Section boundary = root.table("boundary");
  for (const std::string name : {"x", "y"}) {
    AxisSettings& axis = result.axes[name == "x" ? 0 : 1];
    grid.exclude("n" + name, {("d" + name).c_str()});
    axis.bounds = grid.bounds(name);
    if (const auto nodes = grid.integer("n" + name, 2, Axis::max_nodes))
      axis.nodes = static_cast<int>(*nodes);
    axis.spacing = grid.number("d" + name, positive);
    axis.boundary =
        boundary
            .choice<Boundary>(name, {{"wall", Boundary::wall}, {"periodic", Boundary::periodic}})
            .value_or(Boundary::wall);
  }
}

std::optional<fs::path> read_path(const Section& section, const std::string& key,
                                  const fs::path& folder) {
  const auto name = section.words(key);
  if (!name) return std::nullopt;
  section.require(
      !name->empty() && name->find("://") == std::string::npos && !name->starts_with("/vsi"), key,
      "it is ", detail::excerpt(*name), "; give the path of a file on this machine.");
  section.require(name->find_first_of("\t\n\r\b\f") == std::string::npos, key,
                  "a backslash in double quotes starts an escape; write the path with /.");
  return folder / *name;
}

std::optional<FileSettings> read_file(const Section& section, const std::string& key,
                                      const fs::path& folder) {
  section.only_with(key, {"variable", "coordinates", "units"});
  const auto path = read_path(section, key, folder);
  if (!path) return std::nullopt;
  std::vector<std::pair<std::string, Unit>> units{{"auto", Unit::unknown},
                                                  {"metres", Unit::metres},
                                                  {"meters", Unit::metres},
                                                  {"feet", Unit::feet},
                                                  {"centimetres", Unit::centimetres},
                                                  {"millimetres", Unit::millimetres},
                                                  {"kilometres", Unit::kilometres},
                                                  {"fathoms", Unit::fathoms},
                                                  {"us-survey-feet", Unit::us_survey_feet}};
  const Unit heights = section.choice("units", units).value_or(Unit::unknown);
  units.emplace_back("degrees", Unit::degrees);
  return FileSettings{*path, section.words("variable").value_or(""),
                      section.choice("coordinates", units).value_or(Unit::unknown), heights};
}

void read_physics(const Section& physics, Case& result, const fs::path& folder) {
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
    physics.require(detail::lower_case(*physics.words("lambda")) == "auto", "lambda",
                    "give \"auto\", or a number without quotes.");
  } else {
    result.lambda = physics.number("lambda", not_negative);
  }
  result.lambda_factor = physics.number("lambda_factor", positive).value_or(result.lambda_factor);
  physics.exclude("manning", {"manning_file"});
  result.manning = physics.holds_words("manning")
                       ? *physics.field("manning")
                       : physics.number("manning", not_negative).value_or(0);
  result.manning_file = read_file(physics, "manning_file", folder);
  if (result.manning_file) result.manning_file->heights = Unit::metres;  // n is not a length
}

BedSettings read_bed(const Section& bed, const fs::path& folder) {
  using NoData = BedSettings::NoData;
  bed.exclude("file", {"elevation"});
  BedSettings settings{
      bed.field("elevation"),
      read_file(bed, "file", folder),
      bed.choice<bool>("positive", {{"up", false}, {"down", true}}),
      bed.number("min_depth", not_negative),
      bed.choice<NoData>("no_data",
                         {{"error", NoData::error}, {"land", NoData::land}, {"fill", NoData::fill}})
          .value_or(NoData::error),
      bed.number("smooth", not_negative).value_or(0)};
  bed.require(
      settings.file || !settings.positive_down.value_or(false), "positive",
      "\"down\" is for a file of depths; give the elevation as a level, negative under water.");
  return settings;
}

InitialSettings read_initial(const Section& initial, const fs::path& folder) {
  initial.exclude("surface", {"surface_file"});
  InitialSettings settings{initial.field("surface"),
                           read_file(initial, "surface_file", folder),
                           initial.field("u").value_or(0),
                           initial.field("v").value_or(0),
                           {}};
  for (const Section& wave : initial.tables("solitary")) {
    wave.require_key("amplitude", "0.1");
    const double direction = wave.number("direction").value_or(0);
    if (detail::unit_vector(direction)[0] != 0) wave.require_key("x", "10.0");
    if (detail::unit_vector(direction)[1] != 0) wave.require_key("y", "10.0");
    settings.solitary.push_back({*wave.number("amplitude", positive), wave.number("x"),
                                 wave.number("y"), direction, wave.number("depth", positive)});
  }
  return settings;
}

WavemakerSettings read_wavemaker(const Section& maker, Case& result, const fs::path& folder) {
  maker.exclude("x", {"y"});
  if (!maker.has("y")) maker.require_key("x", "10.0");
  maker.exclude("spectrum", {"amplitude", "period", "series"});
  maker.exclude("series", {"amplitude", "period", "direction"});
  maker.only_with("spectrum", {"height", "peak_period", "gamma", "spread", "seed"});
  WavemakerSettings settings{
      {maker.number("x"), maker.number("y"), result.start, maker.number("ramp", not_negative)},
      {},
      {},
      {}};
  using Shape = Spectrum::Shape;
  if (const auto shape =
          maker.choice<Shape>("spectrum", {{"jonswap", Shape::jonswap}, {"tma", Shape::tma}})) {
    maker.require_key("height", "1.0");
    maker.require_key("peak_period", "10.0");
    settings.spectrum = {
        *shape,
        *maker.number("height", not_negative),
        *maker.number("peak_period", positive),
        maker.number("gamma").value_or(Spectrum().gamma),
        maker.number("direction"),
        maker.number("spread", not_negative).value_or(0),
        static_cast<std::uint64_t>(maker.integer("seed", 0, INT64_MAX).value_or(1))};
  } else if (const auto path = read_path(maker, "series", folder)) {
    result.inputs.push_back(*path);
    settings.series = result.blame(maker.full_name("series"), [&] { return read_record(*path); });
    // A resumed run must have the same record, wherever it is kept.
    std::string values;
    for (std::size_t n = 0; n < settings.series->size(); ++n)
      values += detail::exact(settings.series->x[n]) + detail::exact(settings.series->y[n]);
    result.settings[maker.full_name("series")] =
        "a record with checksum " + detail::checksum_of(values);
  } else {
    maker.require_key("amplitude", "0.1");
    maker.require_key("period", "10.0");
    settings.regular = {*maker.number("amplitude", not_negative), *maker.number("period", positive),
                        maker.number("direction")};
  }
  return settings;
}

SpongeLayer read_sponge(const Section& sponge) {
  sponge.require_key("side", "\"west\"");
  sponge.require_key("width", "5.0");
  return {*sponge.choice<Side>("side", {{"west", Side::west},
                                        {"east", Side::east},
                                        {"south", Side::south},
                                        {"north", Side::north}}),
          *sponge.number("width", positive), sponge.number("strength", not_negative)};
}

void read_numerics(const Section& numerics, Case& result) {
  result.order = static_cast<int>(numerics.integer("order", 2, 8).value_or(result.order));
  result.settings["numerics.order"] = detail::exact(result.order);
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
  result.damping =
      numerics.number("damping", not_negative).value_or(result.bed.file && !result.coastal ? 1 : 0);
  result.single =
      numerics.choice<bool>("precision", {{"double", false}, {"single", true}}).value_or(false);
  const double finest = result.single ? 1e-9 : 1e-15;
  numerics.require(result.stepping.tolerance.absolute >= finest, "tolerance",
                   "it is below what this precision can meet; give ", finest, " or more.");
}

void read_times(const Section& root, const fs::path& path, Case& result) {
  const Section time = root.table("time");
  const Section output = root.table("output");
  time.require_key("end", "60.0");
  result.start = time.number("start").value_or(0);
  result.end = *time.number("end");
  time.require(result.end > result.start, "end", "it is ", result.end,
               "; give a time after the start, ", result.start, ".");
  result.output = read_path(output, "file", path.parent_path())
                      .value_or(fs::path(path).replace_extension(".nc"));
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
    const std::string name = gauge.words("name").value_or(detail::text("g", names.size() + 1));
    const bool printable = std::none_of(name.begin(), name.end(),
                                        [](char c) { return static_cast<unsigned char>(c) < ' '; });
    gauge.require(!name.empty() && name.size() <= 200 && printable, "name",
                  "give 1 to 200 characters on one line.");
    gauge.require(names.insert(name).second, "name", "another gauge is called ",
                  detail::excerpt(name), "; give each its own name.");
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
  const fs::path folder = path.parent_path();
  Case result;
  result.text = document.text;
  result.places[""] = path.string();
  const Section root(document.table, result);
  result.title = root.words("title").value_or("");
  read_axes(root, result);
  read_physics(root.table("physics"), result, folder);
  result.bed = read_bed(root.table("bed"), folder);
  result.initial = read_initial(root.table("initial"), folder);
  read_numerics(root.table("numerics"), result);
  read_times(root, path, result);
  for (const Section& maker : root.tables("wavemaker"))
    result.wavemakers.push_back(read_wavemaker(maker, result, folder));
  for (const Section& sponge : root.tables("sponge")) result.sponges.push_back(read_sponge(sponge));
  read_gauges(root, result);
  result.inputs.push_back(path);
  for (const auto& file : {result.bed.file, result.initial.surface_file, result.manning_file}) {
    if (file) result.inputs.push_back(file->path);
  }
  return result;
}
