#include "case_forcing.hpp"

#include <undular/io/fault_table.hpp>
#include <undular/io/spectrum_file.hpp>

#include "case_files.hpp"
#include "formula.hpp"

namespace {

using namespace undular;

/// A resumed run must have the same values, wherever their file is kept.
void note_values(const Section& section, const char* key, const Curve& curve, Case& result) {
  std::string values;
  for (std::size_t n = 0; n < curve.size(); ++n)
    values += tools::exact(curve.x[n]) + tools::exact(curve.y[n]);
  result.settings[section.full_name(key)] = "a record with checksum " + tools::checksum_of(values);
}

Side read_side(const Section& section) {
  section.require_key("side", "\"west\"");
  std::vector<std::pair<std::string, Side>> sides;
  sides.reserve(tools::all_sides.size());
  for (const Side side : tools::all_sides) sides.emplace_back(tools::name_of(side), side);
  return *section.choice("side", sides);
}

std::optional<SeriesSettings> read_series_keys(const Section& section, Case& result) {
  section.only_with("series", {"column", "units"});
  const auto path = read_path(section, "series", result);
  if (!path) return std::nullopt;
  const SeriesOptions options{section.words("column").value_or(""), read_length_unit(section),
                              result.origin};
  const std::string key = section.full_name("series");
  const Series series = result.blame(key, [&] { return read_series(*path, options); });
  note_values(section, "series", series.curve, result);
  for (const std::string& warning : series.warnings)
    result.warnings.push_back(result.where(key) + ": " + warning);
  return SeriesSettings{key, *path, series};
}

std::uint64_t read_seed(const Section& maker) {
  return static_cast<std::uint64_t>(maker.integer("seed", 0, INT64_MAX).value_or(1));
}

MeasuredSpectrum read_measured(const Section& maker, Case& result) {
  const auto path = read_path(maker, "spectrum_file", result);
  SpectrumOptions options{maker.date("time"), maker.integer("location", 1, 1'000'000)};
  if (!options.time && result.origin) options.time = *result.origin + result.start;
  MeasuredSpectrum spectrum =
      result.blame(maker.full_name("spectrum_file"), [&] { return read_spectrum(*path, options); });
  note_values(maker, "spectrum_file", spectrum.density, result);
  spectrum.seed = read_seed(maker);
  for (const char* key : {"direction", "spread"}) {
    maker.require(spectrum.directions.empty() || !maker.has(key), key,
                  "the file gives the directions already; remove it.");
  }
  if (maker.has("direction") || maker.has("spread")) {
    spectrum.set_directions(maker.number("direction").value_or(maker.has("y") ? 90 : 0),
                            maker.number("spread", not_negative).value_or(0));
  }
  return spectrum;
}

WavemakerSettings read_wavemaker(const Section& maker, Case& result) {
  maker.exclude("x", {"y"});
  if (!maker.has("y")) maker.require_key("x", "10.0");
  maker.exclude("spectrum", {"amplitude", "period", "series", "spectrum_file"});
  maker.exclude("spectrum_file", {"amplitude", "period", "series"});
  maker.exclude("series", {"amplitude", "period", "direction"});
  maker.only_with("spectrum", {"height", "peak_period", "gamma"});
  if (!maker.has("spectrum_file")) maker.only_with("spectrum", {"spread", "seed"});
  maker.only_with("spectrum_file", {"time", "location"});
  WavemakerSettings settings{.placement = {maker.number("x"), maker.number("y"), result.start,
                                           maker.number("ramp", not_negative)},
                             .series = read_series_keys(maker, result)};
  using Shape = Spectrum::Shape;
  if (const auto shape =
          maker.choice<Shape>("spectrum", {{"jonswap", Shape::jonswap}, {"tma", Shape::tma}})) {
    maker.require_key("height", "1.0");
    maker.require_key("peak_period", "10.0");
    settings.spectrum = {*shape,
                         *maker.number("height", not_negative),
                         *maker.number("peak_period", positive),
                         maker.number("gamma").value_or(Spectrum().gamma),
                         maker.number("direction"),
                         maker.number("spread", not_negative).value_or(0),
                         read_seed(maker)};
  } else if (maker.has("spectrum_file")) {
    settings.measured = read_measured(maker, result);
  } else if (!settings.series) {
    maker.require_key("amplitude", "0.1");
    maker.require_key("period", "10.0");
    settings.regular = {*maker.number("amplitude", not_negative), *maker.number("period", positive),
                        maker.number("direction")};
  }
  return settings;
}

IncomingSettings read_incoming(const Section& wave, Case& result) {
  wave.exclude("series", {"elevation"});
  IncomingSettings settings{read_side(wave), {}, read_series_keys(wave, result)};
  const char* side = tools::name_of(settings.side);
  wave.require(result.side(settings.side) == SideKind::open, "side", "the ", side,
               " side is not open; add ", side, " = \"open\" under [boundary]",
               result.coastal ? "." : ", with physics.equations = \"coastal\".");
  if (settings.series) return settings;
  wave.require_key("elevation", "\"0.1*sin(t)\"");
  const std::string formula = wave.holds_words("elevation")
                                  ? *wave.words("elevation")
                                  : tools::exact(*wave.number("elevation"));
  settings.elevation =
      result.blame(wave.full_name("elevation"), [&] { return compile_timed_formula(formula); });
  return settings;
}

SpongeLayer read_sponge(const Section& sponge) {
  const Side side = read_side(sponge);
  sponge.require_key("width", "5.0");
  return {side, *sponge.number("width", positive), sponge.number("strength", not_negative)};
}

FaultSettings read_fault(const Section& fault, Case& result) {
  using Reference = Fault::Reference;
  fault.exclude("file", {"x", "y", "lon", "lat", "depth", "length", "width", "slip", "strike",
                         "dip", "rake"});
  const auto reference = fault.choice<Reference>(
      "reference",
      {{"top", Reference::top}, {"centre", Reference::centre}, {"center", Reference::centre}});
  const std::string key = fault.full_name("file");
  if (const auto path = read_path(fault, "file", result)) {
    if (result.blame(key, [&] { return is_dtopo(*path); })) {
      fault.require(!reference, "reference", "a dtopo file holds the uplift itself; remove it.");
      return {.dtopo = FileSettings{.key = key, .path = *path}};
    }
    FaultTable table = result.blame(key, [&] { return read_faults(*path); });
    fault.require(!reference || !table.reference || reference == table.reference, "reference",
                  "the file's header says otherwise; remove it.");
    for (Fault& part : table.faults) part.reference = reference.value_or(part.reference);
    return {table.faults, table.in_degrees};
  }
  fault.exclude("lon", {"x", "y"});
  fault.only_with("lon", {"lat"});
  const bool in_degrees = fault.has("lon");
  const auto value = [&](const char* name, const char* example) {
    fault.require_key(name, example);
    return *fault.number(name);
  };
  return {{{value(in_degrees ? "lon" : "x", "10.0"), value(in_degrees ? "lat" : "y", "10.0"),
            value("depth", "20e3"), value("length", "100e3"), value("width", "50e3"),
            value("slip", "5.0"), value("strike", "0.0"), value("dip", "15.0"),
            value("rake", "90.0"), reference.value_or(Reference::top)}},
          in_degrees};
}

}  // namespace

void read_forcing(const Section& root, Case& result) {
  for (const Section& maker : root.tables("wavemaker"))
    result.wavemakers.push_back(read_wavemaker(maker, result));
  for (const Section& wave : root.tables("incoming"))
    result.incoming.push_back(read_incoming(wave, result));
  for (const Section& sponge : root.tables("sponge")) result.sponges.push_back(read_sponge(sponge));
  for (const Section& fault : root.tables("fault"))
    result.faults.push_back(read_fault(fault, result));
  for (const Section& nest : root.tables("nest")) {
    nest.require_key("case", "\"bay.toml\"");
    result.nests.push_back(*read_path(nest, "case", result));
  }
}
