// Tells a raster's format from its first bytes. Needs the `io` component.
#pragma once

#include <cpl_minixml.h>

#include <undular/io/read/gdal_raster.hpp>
#include <undular/io/read/gzip.hpp>
#include <undular/io/read/netcdf_raster.hpp>
#include <undular/io/read/text_raster.hpp>

namespace undular::detail {

/// Takes the coordinate system from a .prj file beside a raster, in WKT or in ArcInfo's older form.
inline void read_sidecar(std::filesystem::path path, Raster& raster) {
  if (path.extension() == ".gz") path.replace_extension();
  std::error_code error;
  if (!std::filesystem::exists(path.replace_extension(".prj"), error) &&
      !std::filesystem::exists(path.replace_extension(".PRJ"), error))
    return;
  std::ifstream file = open_input(path, 1U << 16U);
  LineReader reader(file, path.string());
  std::vector<std::string> lines;
  for (std::string line; reader.next(line);) {
    const std::vector<std::string> words = words_of(line);
    if (words.size() == 2 && words[0] == "zunits") raster.heights = unit_named(words[1]);
    if (!words.empty()) raster.crs += lines.emplace_back(trimmed(line)) + '\n';
  }
  if (!lower_case(raster.crs).starts_with("projection")) return;
  const QuietGdal quiet;
  std::vector<char*> pointers(lines.size() + 1);
  for (std::size_t n = 0; n < lines.size(); ++n) pointers[n] = lines[n].data();
  const auto crs = new_crs();
  if (OSRImportFromESRI(crs.get(), pointers.data()) == OGRERR_NONE) raster.crs = wkt_of(crs.get());
}

/// Takes what GDAL has put in FILE.aux.xml, as it does for its own formats.
inline void read_side_metadata(const std::filesystem::path& path, Raster& raster) {
  const std::filesystem::path side = path.string() + ".aux.xml";
  std::error_code error;
  if (!std::filesystem::is_regular_file(side, error) || !raster.read) return;
  const QuietGdal quiet;
  const CPLXMLTreeCloser tree(CPLParseXMLFile(plain_path(side).c_str()));
  const auto get = [&](const char* name, const char* otherwise) {
    return std::string(
        CPLGetXMLValue(CPLSearchXMLNode(tree.get(), "=PAMDataset"), name, otherwise));
  };
  const auto scale = to_number(get("PAMRasterBand.Scale", "1")),
             offset = to_number(get("PAMRasterBand.Offset", "0"));
  require(tree != nullptr && scale && offset, side.string(),
          " is damaged; restore it, or remove it.");
  if (raster.crs.empty()) raster.crs = get("SRS", "");
  if (const std::string unit = get("PAMRasterBand.UnitType", ""); !unit.empty())
    name_height_unit(raster, unit);
  const auto mark = to_number(get("PAMRasterBand.NoDataValue", ""));
  raster.read = [read = raster.read, scale = *scale, offset = *offset, mark](
                    const Box& window, const Raster::RowSink& sink) {
    std::vector<double> row;
    read(window, [&](int j, std::span<const double> values) {
      row.assign(values.begin(), values.end());
      for (double& value : row) value = is_marked(value, mark) ? NAN : value * scale + offset;
      sink(j, row);
    });
  };
}

inline bool is_binary_surfer(const std::string& head) {
  return head.starts_with("DSBB") || head.starts_with("DSRB");
}

inline TextSource gzip_source(const std::filesystem::path& path) {
  std::string head(32, '\0');
  head.resize(GzipStream(path).rdbuf()->sgetn(head.data(), std::ssize(head)));
  require(foreign_format(head).empty() && !is_binary_surfer(head), path.string(),
          ": only plain tables and grids are read while compressed; unpack it with gunzip.");
  return {path.string(), [path] { return std::make_unique<GzipStream>(path); }};
}

inline Raster open_raster(const std::filesystem::path& path, const std::string& variable,
                          bool takes_times = false) {
  open_input(path, UINTMAX_MAX);
  const std::string head = first_bytes(path);
  if (is_netcdf(head)) return netcdf_raster(path, variable, takes_times);
  require(variable.empty(), path.string(),
          " is not a NetCDF file, so it has no variables; leave the variable out.");
  if (is_tiff(head)) return gdal_raster(path, false);
  Raster raster =
      is_binary_surfer(head)
          ? gdal_raster(path, true)
          : text_raster(head.starts_with("\x1F\x8B") ? gzip_source(path) : TextSource::of(path));
  const Unit own = raster.heights;
  read_sidecar(path, raster);
  if (!is_binary_surfer(head)) read_side_metadata(path, raster);
  if (own != Unit::unknown) raster.heights = own;
  return raster;
}

}  // namespace undular::detail
