#include <numeric>
#include <undular/io/read/resample.hpp>
#include <undular/io/read/text_raster.hpp>

// NOLINTNEXTLINE(*-naming)
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace undular::detail;
  try {
    const Raster raster = text_raster(
        {"fuzz", [&] { return std::make_unique<std::istringstream>(std::string(data, size)); }});
    if (raster.soundings) return 0;  // GDAL grids those
    int rows = 0;
    raster.read({{0, raster.columns}, {0, raster.rows}},
                [&](int j, std::span<const double> values) {
                  if (j < 0 || j >= raster.rows || std::ssize(values) != raster.columns)
                    std::abort();
                  ++rows;
                });
    if (rows != raster.rows) std::abort();
    for (const auto* points : {&raster.x, &raster.y}) {
      if (std::adjacent_find(points->begin(), points->end(), std::greater_equal<>()) !=
          points->end())
        std::abort();
      if (points->size() < 2) continue;
      for (const Footprint& print : footprints(
               *points, undular::walled(points->front(), points->back(), 3), {0, 3}, false)) {
        const double sum = std::accumulate(print.weights.begin(), print.weights.end(), 0.0);
        if (print.range().end > std::ssize(*points) || !(std::abs(sum - 1) < 1e-6)) std::abort();
      }
    }
  } catch (const undular::InputError&) {
    return 0;
  }
  return 0;
}
