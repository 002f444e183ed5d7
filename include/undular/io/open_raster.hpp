// Tells a raster's format from its first bytes. Needs the `io` component.
#pragma once

#include <undular/io/gdal_raster.hpp>
#include <undular/io/text_raster.hpp>

namespace undular::detail {

/// The coordinate system in a .prj file beside a raster; empty if there is none.
inline std::string sidecar_crs(const std::filesystem::path& path) {
  const auto sidecar = std::filesystem::path(path).replace_extension(".prj");
  if (std::error_code error; !std::filesystem::exists(sidecar, error)) return {};
  std::ifstream file = open_input(sidecar, 1U << 16U);
  LineReader lines(file, sidecar.string());
  std::string crs;
  for (std::string line; lines.next(line);) crs += line + '\n';
  return crs;
}

inline Raster open_raster(const std::filesystem::path& path, const std::string& variable) {
  std::string head(4, '\0');
  open_input(path, UINTMAX_MAX).read(head.data(), 4);
  using namespace std::string_view_literals;
  if (head.starts_with("CDF") || head == "\x89HDF") return gdal_raster(path, true, variable);
  require(variable.empty(), path.string(),
          " is not a NetCDF file, so it has no variables; leave the variable out.");
  if (head == "II*\0"sv || head == "MM\0*"sv || head == "II+\0"sv || head == "MM\0+"sv)
    return gdal_raster(path, false, variable);
  Raster raster = text_raster(TextSource::of(path));
  raster.crs = sidecar_crs(path);
  return raster;
}

}  // namespace undular::detail
