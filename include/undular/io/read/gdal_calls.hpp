// What all calls of GDAL share. Needs the `io` component.
#pragma once

#include <cpl_conv.h>
#include <cpl_error.h>
#include <ogr_srs_api.h>

#include <memory>
#include <string>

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

/// An empty coordinate reference system.
inline std::shared_ptr<void> new_crs() { return {OSRNewSpatialReference(nullptr), OSRRelease}; }

inline std::string wkt_of(OGRSpatialReferenceH crs) {
  char* exported = nullptr;
  OSRExportToWkt(crs, &exported);
  const std::unique_ptr<char, decltype(&VSIFree)> owner(exported, VSIFree);
  return exported == nullptr ? "" : exported;
}

}  // namespace undular::detail
