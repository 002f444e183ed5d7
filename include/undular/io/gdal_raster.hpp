// GeoTIFF and NetCDF beds, through GDAL. Needs the `io` component.
// GDAL is given only the canonical path of a local file, and only these two drivers, so that
// neither a file's name nor its content can send it to the network.
#pragma once

#include <cpl_error.h>
#include <gdal.h>
#include <gdal_frmts.h>

#include <memory>
#include <undular/io/netcdf.hpp>
#include <undular/io/raster.hpp>
#include <undular/io/text.hpp>

namespace undular::detail {

/// While it lives, GDAL prints nothing on this thread.
class QuietGdal {
 public:
  QuietGdal() {
    CPLPushErrorHandler(CPLQuietErrorHandler);
    CPLErrorReset();
  }
  ~QuietGdal() { CPLPopErrorHandler(); }
  QuietGdal(const QuietGdal&) = delete;
  QuietGdal& operator=(const QuietGdal&) = delete;
};

/// Picks the variable, and reads what GDAL does not pass on: the axes' units and order.
inline std::string inspect_netcdf(const std::filesystem::path& path, const std::string& wanted,
                                  Raster& raster) {
  const NetCdf file(path, NetCdf::Mode::read);
  file.require_whole();
  int count = 0;
  file.check(nc_inq_nvars(file.id(), &count));
  std::vector<std::string> grids;
  std::string listed;
  for (int variable = 0; variable < count; ++variable) {
    const auto dimensions = file.dimensions(variable);
    if (dimensions.size() < 2 || !file.find(dimensions.back().name)) continue;
    std::array<char, NC_MAX_NAME + 1> name{};
    file.check(nc_inq_varname(file.id(), variable, name.data()));
    listed += (grids.empty() ? "" : ", ") + grids.emplace_back(name.data());
  }
  require(!grids.empty(), path.string(),
          ": no variable has two dimensions with coordinates; add x and y variables.");
  require(wanted.empty() ? grids.size() == 1 : std::count(grids.begin(), grids.end(), wanted) == 1,
          path.string(), ": the file holds ", listed, "; choose one of them as the variable.");
  std::string name = wanted.empty() ? grids[0] : wanted;
  const int variable = file.variable(name);
  const std::string last = file.dimensions(variable).back().name;
  const int x = file.variable(last);
  require(lower_case(last) != "y" && !lower_case(last).starts_with("lat") &&
              file.attribute(x, "axis") != "Y",
          path.string(), ": ", name, " has ", last,
          " as its last dimension; transpose it to (y, x).");
  const std::string units = file.attribute(x, "units");
  raster.coordinates =
      units.empty() && lower_case(last).starts_with("lon") ? Unit::degrees : unit_named(units);
  const std::string positive = lower_case(file.attribute(variable, "positive"));
  raster.says_depth =
      positive == "down" || (positive.empty() && lower_case(name).starts_with("depth"));
  return name;
}

inline Raster gdal_raster(const std::filesystem::path& path, bool is_netcdf,
                          const std::string& variable) {
  const QuietGdal quiet;
  is_netcdf ? GDALRegister_netCDF() : GDALRegister_GTiff();
  const std::filesystem::path local = std::filesystem::canonical(path);
  require(!local.string().starts_with("/vsi") && local.string().find('"') == std::string::npos,
          path.string(),
          ": GDAL gives this path another meaning; move the file to one without /vsi or quotes.");
  Raster raster{.format = is_netcdf ? "NetCDF" : "GeoTIFF"};
  const std::string name =
      is_netcdf ? text("NETCDF:\"", local.string(), "\":", inspect_netcdf(path, variable, raster))
                : local.string();
  const std::string own_name = local.filename().string();
  const std::string world_file = local.stem().string() + ".tfw";
  const std::array<const char*, 2> drivers{is_netcdf ? "netCDF" : "GTiff", nullptr};
  const std::array<const char*, 2> options{is_netcdf ? "IGNORE_XY_AXIS_NAME_CHECKS=YES" : nullptr,
                                           nullptr};
  const std::array<const char*, 3> siblings{own_name.c_str(), world_file.c_str(), nullptr};
  const std::shared_ptr<void> dataset(
      GDALOpenEx(name.c_str(), GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR, drivers.data(),
                 options.data(), siblings.data()),
      [](void* handle) {
        if (handle != nullptr) GDALClose(handle);
      });
  require(dataset != nullptr, path.string(), ": the file is damaged (", CPLGetLastErrorMsg(),
          "); copy or export it again.");
  require(GDALGetRasterCount(dataset.get()) == 1, path.string(), ": the raster has ",
          GDALGetRasterCount(dataset.get()),
          " bands or times; take out the one with the heights, as gdal_translate -b does.");

  std::array<double, 6> transform{};
  require(GDALGetGeoTransform(dataset.get(), transform.data()) == CE_None && transform[1] > 0 &&
              transform[5] != 0 && transform[2] == 0 && transform[4] == 0 &&
              std::isfinite(transform[0] + transform[1] + transform[3] + transform[5]),
          path.string(),
          ": the raster is not an evenly spaced, north-up grid with coordinates; make it one with "
          "gdalwarp.");
  raster.columns = GDALGetRasterXSize(dataset.get());
  raster.rows = GDALGetRasterYSize(dataset.get());
  require(std::max(raster.columns, raster.rows) <= max_raster_side, path.string(),
          ": the raster has more than ", max_raster_side, " cells a side; crop it.");
  // GDAL's origin is always a cell's outer corner, whether the file says point or area.
  const bool north_first = transform[5] < 0;
  raster.x = evenly_spaced(transform[0] + transform[1] / 2, transform[1], raster.columns);
  raster.y = evenly_spaced(transform[3] + transform[5] * (north_first ? raster.rows - 0.5 : 0.5),
                           std::abs(transform[5]), raster.rows);
  raster.crs = GDALGetProjectionRef(dataset.get());
  GDALRasterBandH band = GDALGetRasterBand(dataset.get(), 1);
  const std::string unit = GDALGetRasterUnitType(band);
  raster.heights = unit_named(unit);
  if (raster.heights == Unit::unknown) raster.unknown_unit = unit;
  int is_declared = 0;
  raster.declares_no_data =
      !std::isnan(GDALGetRasterNoDataValue(band, &is_declared)) && is_declared != 0 && !is_netcdf;

  raster.read = [dataset, band, north_first, path, rows = raster.rows](
                    const Box& window, const Raster::RowSink& sink) {
    const QuietGdal quiet_reads;
    int has_no_data = 0;
    const double no_data = GDALGetRasterNoDataValue(band, &has_no_data);
    const double scale = GDALGetRasterScale(band, nullptr);
    const double offset = GDALGetRasterOffset(band, nullptr);
    int block_columns = 0;
    int block_rows = 0;
    GDALGetBlockSize(band, &block_columns, &block_rows);
    std::vector<double> values(window.x.size());
    for (int j = window.y.begin; j < window.y.end; ++j) {
      const int row = north_first ? rows - 1 - j : j;
      const CPLErr status = GDALRasterIO(band, GF_Read, window.x.begin, row, window.x.size(), 1,
                                         values.data(), window.x.size(), 1, GDT_Float64, 0, 0);
      if (status != CE_None)
        throw InputError(text(path.string(), ": the file is damaged (", CPLGetLastErrorMsg(),
                              "); copy or export it again."));
      for (double& value : values) {
        const bool marked = has_no_data != 0 && is_marked(value, no_data);
        value = marked ? NAN : value * scale + offset;
      }
      sink(j, values);
      if (row % block_rows == (north_first ? 0 : block_rows - 1))
        GDALFlushRasterCache(band);  // done with these blocks
    }
  };
  return raster;
}

}  // namespace undular::detail
