// Lines and polygons from GeoJSON, a shapefile or a GeoPackage. Needs the `io` component.
// As for rasters, GDAL gets only a local path and a few drivers, and it may fetch nothing.
#pragma once

#include <cpl_http.h>
#include <gdal.h>
#include <ogr_api.h>

#include <map>
#include <undular/io/read/projection.hpp>

namespace undular {

struct Feature {
  Shape shape;
  std::map<std::string, std::string> properties{};  ///< those that are set, by lower-case names
  std::vector<double> heights{};  ///< at the positions of its first part, if it has any
};

struct Features {
  std::vector<Feature> all;
  /// That of their coordinates, which are then metres or degrees; nothing if the file names none.
  std::optional<Projection> projection{};
  std::size_t points = 0;  ///< features that are left out, as they are no line or polygon
};

namespace detail {

/// A GeoJSON file may link to its coordinate system by a URL.
class NoFetching {
 public:
  NoFetching() { CPLHTTPPushFetchCallback(refuse, nullptr); }
  ~NoFetching() { CPLHTTPPopFetchCallback(); }
  NoFetching(const NoFetching&) = delete;
  NoFetching& operator=(const NoFetching&) = delete;

 private:
  static CPLHTTPResult* refuse(const char* /*url*/, CSLConstList /*options*/,
                               GDALProgressFunc /*progress*/, void* /*its*/,
                               CPLHTTPFetchWriteFunc /*write*/, void* /*its*/, void* /*ours*/) {
    auto* result = static_cast<CPLHTTPResult*>(CPLCalloc(1, sizeof(CPLHTTPResult)));
    result->nStatus = 1;
    return result;
  }
};

/// Adds a shape for each line and each polygon.
inline void add_shapes(OGRGeometryH geometry, double scale, std::vector<Feature>& shapes) {
  const auto path_of = [scale](OGRGeometryH line) {
    Path path;
    for (int n = 0; n < OGR_G_GetPointCount(line); ++n)
      path.push_back({scale * OGR_G_GetX(line, n), scale * OGR_G_GetY(line, n)});
    return path;
  };
  if (OGR_G_IsEmpty(geometry) != 0) return;
  const OGRwkbGeometryType type = wkbFlatten(OGR_G_GetGeometryType(geometry));
  if (type == wkbLineString) shapes.push_back({Shape::line(path_of(geometry))});
  if (type == wkbPolygon) shapes.push_back({{{}, true}});
  OGRGeometryH first = type == wkbPolygon ? OGR_G_GetGeometryRef(geometry, 0) : geometry;
  for (int n = 0; (type == wkbPolygon || type == wkbLineString) && OGR_G_Is3D(first) != 0 &&
                  n < OGR_G_GetPointCount(first);
       ++n)
    shapes.back().heights.push_back(OGR_G_GetZ(first, n));
  for (int n = 0; n < OGR_G_GetGeometryCount(geometry); ++n) {
    OGRGeometryH part = OGR_G_GetGeometryRef(geometry, n);
    type == wkbPolygon ? shapes.back().shape.parts.push_back(path_of(part))
                       : add_shapes(part, scale, shapes);
  }
}

inline OGRLayerH chosen_layer(GDALDatasetH dataset, const std::string& file,
                              const std::string& wanted) {
  std::string names;
  const int count = GDALDatasetGetLayerCount(dataset);
  for (int n = 0; n < count; ++n) {
    OGRLayerH layer = GDALDatasetGetLayer(dataset, n);
    if (wanted.empty() ? count == 1 : wanted == OGR_L_GetName(layer)) return layer;
    names += (n == 0 ? "" : ", ") + excerpt(OGR_L_GetName(layer));
  }
  throw InputError(
      text(file, " has the layers ", count == 0 ? "none" : names, "; name one of them as layer."));
}

inline std::map<std::string, std::string> properties_of(OGRFeatureH feature) {
  std::map<std::string, std::string> properties;
  for (int n = 0; n < OGR_F_GetFieldCount(feature); ++n) {
    if (OGR_F_IsFieldSetAndNotNull(feature, n) == 0) continue;
    const std::string value(trimmed(OGR_F_GetFieldAsString(feature, n)));
    if (!value.empty())
      properties[lower_case(OGR_Fld_GetNameRef(OGR_F_GetFieldDefnRef(feature, n)))] = value;
  }
  return properties;
}

}  // namespace detail

/// A feature of several parts gives one for each. `layer` chooses in a file that has several.
/// Throws InputError for a file that cannot be read, or that has no line or polygon.
inline Features read_features(const std::filesystem::path& path, const std::string& layer = "") {
  const std::string name = path.string();
  detail::open_input(path, UINTMAX_MAX);
  const detail::QuietGdal quiet;
  const detail::NoFetching offline;
  GDALAllRegister();
  const std::array<const char*, 4> drivers{"GeoJSON", "ESRI Shapefile", "GPKG", nullptr};
  const std::shared_ptr<void> dataset(
      GDALOpenEx(detail::plain_path(path).c_str(), GDAL_OF_VECTOR | GDAL_OF_VERBOSE_ERROR,
                 drivers.data(), nullptr, nullptr),
      [](void* handle) {
        if (handle != nullptr) GDALClose(handle);
      });
  detail::require(
      dataset != nullptr, name, " cannot be read (", CPLGetLastErrorMsg(),
      "); export it again as GeoJSON, a GeoPackage, or a shapefile with its .shx and .dbf.");
  OGRLayerH chosen = detail::chosen_layer(dataset.get(), name, layer);
  Features features;
  OGRSpatialReferenceH crs = OGR_L_GetSpatialRef(chosen);
  if (crs != nullptr && OSRIsLocal(crs) == 0) features.projection.emplace(detail::wkt_of(crs));
  const double scale = features.projection ? features.projection->metres_per_unit() : 1;
  while (OGRFeatureH next = OGR_L_GetNextFeature(chosen)) {
    const std::shared_ptr<void> feature(
        next, [](void* own) { OGR_F_Destroy(static_cast<OGRFeatureH>(own)); });
    std::vector<Feature> shapes;
    if (OGRGeometryH geometry = OGR_F_GetGeometryRef(next)) {
      const std::shared_ptr<void> straight(
          OGR_G_GetLinearGeometry(geometry, 0, nullptr),
          [](void* own) { OGR_G_DestroyGeometry(static_cast<OGRGeometryH>(own)); });
      if (straight) detail::add_shapes(static_cast<OGRGeometryH>(straight.get()), scale, shapes);
    }
    features.points += shapes.empty() ? 1 : 0;
    for (Feature& part : shapes)
      features.all.emplace_back(std::move(part)).properties = detail::properties_of(next);
  }
  detail::require(CPLGetLastErrorType() < CE_Failure, name, " is damaged (", CPLGetLastErrorMsg(),
                  "); export it again.");
  detail::require(!features.all.empty(), name,
                  " has no line or polygon; draw some, or join its points into lines.");
  return features;
}

}  // namespace undular
