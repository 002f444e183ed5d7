// The tables of a case that make or absorb waves.
#pragma once

#include <undular/io/read/gdal_raster.hpp>
#include <undular/io/read/netcdf_spectrum.hpp>
#include <undular/io/read/spectrum_file.hpp>
#include <undular/study/read/files.hpp>

namespace undular::detail::study {

inline MeasuredSpectrum read_measured(const Section& maker, Settings& result) {
  SpectrumOptions options{maker.number("time"), maker.whole("location"),
                          maker.words("direction_file").value_or(""),
                          maker.words("spread_file").value_or("")};
  if (!options.time && result.origin) options.time = *result.origin + result.start;
  MeasuredSpectrum spectrum = result.blame(maker.full_name("spectrum_file"), [&] {
    const fs::path path = *maker.words("spectrum_file");
    return is_netcdf(first_bytes(path)) && options.direction_file.empty()
               ? read_netcdf_spectrum(path, options)
               : read_spectrum(path, options);
  });
  for (const std::string& warning : spectrum.warnings)
    result.warnings.push_back(result.where(maker.full_name("spectrum_file")) + ": " + warning);
  note_values(maker, "spectrum_file", spectrum.density, result);
  spectrum.seed = static_cast<std::uint64_t>(*maker.whole("seed"));
  for (const char* key : {"direction", "spread"}) {
    maker.require(spectrum.directions.empty() || !maker.has(key), key,
                  "the file gives the directions already; remove it.");
  }
  if (maker.has("direction") || maker.has("spread")) {
    spectrum.set_directions(maker.number("direction").value_or(maker.has("y") ? 90 : 0),
                            *maker.number("spread"));
  }
  return spectrum;
}

inline WavemakerSettings read_wavemaker(const Section& maker, Settings& result) {
  if (!maker.has("y")) maker.require_key("x");
  WavemakerSettings settings{
      .placement = {maker.number("x"), maker.number("y"), result.start, maker.number("ramp")},
      .series = read_series_keys(maker, result)};
  if (const auto shape = maker.words("spectrum")) {
    settings.spectrum = {shape == "tma" ? Spectrum::Shape::tma : Spectrum::Shape::jonswap,
                         maker.needed("height"),
                         maker.needed("peak_period"),
                         *maker.number("gamma"),
                         maker.number("direction"),
                         *maker.number("spread"),
                         static_cast<std::uint64_t>(*maker.whole("seed"))};
  } else if (maker.has("spectrum_file")) {
    settings.measured = read_measured(maker, result);
  } else if (!settings.series) {
    settings.regular = {maker.needed("amplitude"), maker.needed("period"),
                        maker.number("direction")};
  }
  return settings;
}

inline IncomingSettings read_incoming(const Section& wave, Settings& result) {
  IncomingSettings settings{*wave.choice<Side>("side"), {}, read_series_keys(wave, result)};
  const char* side = name_of(settings.side);
  wave.require(result.side(settings.side) == SideKind::open, "side", "the ", side,
               " side is not open; add ", side, " = \"open\" under [boundary]",
               result.floods() ? "." : ", with physics.equations = \"coastal\".");
  if (settings.series) return settings;
  wave.require_key("elevation");
  settings.elevation = wave.given("elevation").timed;
  return settings;
}

/// Once the sides and times are read.
inline void read_forcing(Settings& result) {
  const Section root = result[""];
  for (const Section& maker : root.tables("wavemaker"))
    result.wavemakers.push_back(read_wavemaker(maker, result));
  for (const Section& wave : root.tables("incoming"))
    result.incoming.push_back(read_incoming(wave, result));
  for (const Section& sponge : root.tables("sponge")) {
    result.sponges.push_back(
        {*sponge.choice<Side>("side"), *sponge.number("width"), sponge.number("strength")});
  }
}

}  // namespace undular::detail::study
