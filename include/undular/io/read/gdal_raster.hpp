// GeoTIFF and binary Surfer beds, through GDAL. Needs the `io` component.
// GDAL is given only the canonical path of a local file, and only these drivers, so that neither a
// file's name nor its content can send it to the network.
#pragma once

#include <gdal.h>
#include <gdal_frmts.h>

#include <undular/io/read/gdal_calls.hpp>
#include <undular/io/read/raster.hpp>

namespace undular::detail {

/// Empty if there is no such file.
inline std::string first_bytes(const std::filesystem::path& path) {
  std::string head(4, '\0');
  std::error_code error;
  return std::filesystem::is_regular_file(path, error) &&
                 std::ifstream(path, std::ios::binary).read(head.data(), 4)
             ? head
             : "";
}

inline bool is_netcdf(std::string_view head) {
  return (head.starts_with("CDF") && head[3] < ' ') || head == "\x89HDF";
}

inline bool is_tiff(std::string_view head) {
  using namespace std::string_view_literals;
  return head == "II*\0"sv || head == "MM\0*"sv || head == "II+\0"sv || head == "MM\0+"sv;
}

/// Reads a window of a dataset's first band.
struct GdalWindow {
  std::shared_ptr<void> dataset;
  std::string name;
  bool is_north_first;

  void operator()(const Box& window, const Raster::RowSink& sink) const {
    const QuietGdal quiet;
    GDALRasterBandH band = GDALGetRasterBand(dataset.get(), 1);
    int has_no_data = 0;
    const double no_data = GDALGetRasterNoDataValue(band, &has_no_data);
    const double scale = GDALGetRasterScale(band, nullptr);
    const double offset = GDALGetRasterOffset(band, nullptr);
    GDALRasterBandH mask =
        GDALGetRasterCount(dataset.get()) == 2 ? GDALGetRasterBand(dataset.get(), 2)
        : (GDALGetMaskFlags(band) & (GMF_ALL_VALID | GMF_NODATA)) == 0 ? GDALGetMaskBand(band)
                                                                       : nullptr;
    int block_columns = 0;
    int block_rows = 0;
    GDALGetBlockSize(band, &block_columns, &block_rows);
    std::vector<double> values(window.x.size()), shown(window.x.size(), 1);
    for (int j = window.y.begin; j < window.y.end; ++j) {
      const int row = is_north_first ? GDALGetRasterYSize(dataset.get()) - 1 - j : j;
      const auto read = [&](GDALRasterBandH from, std::vector<double>& to) {
        if (GDALRasterIO(from, GF_Read, window.x.begin, row, window.x.size(), 1, to.data(),
                         window.x.size(), 1, GDT_Float64, 0, 0) != CE_None)
          throw InputError(text(name, ": the file is damaged (", CPLGetLastErrorMsg(),
                                "); copy or export it again."));
        if (row % block_rows == (is_north_first ? 0 : block_rows - 1))
          GDALFlushRasterCache(from);  // done with these blocks
      };
      read(band, values);
      if (mask != nullptr) read(mask, shown);
      for (std::size_t n = 0; n < values.size(); ++n) {
        const bool is_missing =
            shown[n] == 0 || (has_no_data != 0 && is_marked(values[n], no_data));
        values[n] = is_missing ? NAN : values[n] * scale + offset;
      }
      sink(j, values);
    }
  }
};

inline Raster gdal_raster(const std::filesystem::path& path, bool is_surfer) {
  const QuietGdal quiet;
  // Which drivers have a function of their own to register them differs between versions.
  is_surfer ? GDALAllRegister() : GDALRegister_GTiff();
  const std::filesystem::path local = plain_path(path);
  Raster raster{.format = is_surfer ? "Surfer grid" : "GeoTIFF"};
  const std::string own_name = local.filename().string();
  const std::string world_file = local.stem().string() + ".tfw";
  // A mask in a file of its own is opened with any driver that the program has, so it must be a
  // TIFF.
  const std::string mask_file =
      is_tiff(first_bytes(local.string() + ".msk")) ? own_name + ".msk" : own_name;
  const std::array<const char*, 4> drivers{"GTiff", "GSBG", "GS7BG", nullptr};
  const std::string side_file = own_name + ".aux.xml", tiff_world_file = own_name + "w";
  const std::array<const char*, 6> siblings{own_name.c_str(),        world_file.c_str(),
                                            mask_file.c_str(),       side_file.c_str(),
                                            tiff_world_file.c_str(), nullptr};
  const std::shared_ptr<void> dataset(
      GDALOpenEx(local.c_str(), GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR, drivers.data(), nullptr,
                 siblings.data()),
      [](void* handle) {
        if (handle != nullptr) GDALClose(handle);
      });
  require(dataset != nullptr, path.string(), ": the file is damaged (", CPLGetLastErrorMsg(),
          "); copy or export it again.");
  const int bands = GDALGetRasterCount(dataset.get());
  require(bands == 1 || (bands == 2 && GDALGetRasterColorInterpretation(
                                           GDALGetRasterBand(dataset.get(), 2)) == GCI_AlphaBand),
          path.string(), ": the raster has ", bands,
          " bands; take out the one with the heights, as gdal_translate -b does.");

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
  name_height_unit(raster, GDALGetRasterUnitType(band));
  int is_declared = 0;
  // Every Surfer grid has the same mark, so that says nothing of others.
  raster.declares_no_data =
      !std::isnan(GDALGetRasterNoDataValue(band, &is_declared)) && is_declared != 0 && !is_surfer;
  raster.read = GdalWindow{dataset, path.string(), north_first};
  return raster;
}

}  // namespace undular::detail
