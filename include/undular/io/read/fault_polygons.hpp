// The USGS's FFM.geojson. Needs the `io` component.
#pragma once

#include <undular/io/read/cells.hpp>
#include <undular/io/read/fault_model.hpp>
#include <undular/io/read/shape_file.hpp>

namespace undular {

/// A GIS file with a polygon in degrees for each subfault. Its first two corners are the top edge,
/// their third coordinate is the depth in m, and its properties are `slip` in m, `rake`, and
/// perhaps `trup` and `rise`. Throws InputError for any other.
inline FaultTable read_fault_polygons(const std::filesystem::path& path) {
  using namespace detail;
  FaultList list(
      path.string(),
      {.in_degrees = true, .reference = Fault::Reference::centre, .format = "GeoJSON file"});
  for (const Feature& feature : read_features(path).all) {
    const std::string where = text(path.string(), ": subfault ", list.table.faults.size() + 1);
    const Path& ring = feature.shape.parts[0];
    require(feature.shape.is_polygon && ring.size() == 5 && feature.heights.size() == 5, where,
            " is no polygon of four corners with depths; give the USGS's FFM.geojson.");
    const auto get = [&](const char* name, std::optional<double> otherwise = {}) {
      if (feature.properties.contains(name)) otherwise = to_number(feature.properties.at(name));
      require(otherwise.has_value(), where, " has no number called ", name,
              "; give the USGS's FFM.geojson.");
      return *otherwise;
    };
    Fault fault{.slip = get("slip"),
                .rake = get("rake"),
                .rupture_time = get("trup", 0),
                .rise_time = get("rise", 0)};
    for (int n = 0; n < 4; ++n) {
      fault.x += longitude_near(ring[n].x, ring[0].x) / 4;
      fault.y += ring[n].y / 4;
      fault.depth += feature.heights[n] / 4;
    }
    std::array<double, 3> along{}, down{};  // east, north and down, as means of two edges
    for (int n = 0; n < 4; ++n) {
      const auto [east, north] = east_and_north(fault.x, fault.y, ring[n].x, ring[n].y);
      const std::array corner{east, north, feature.heights[n]};
      for (int k = 0; k < 3; ++k) {
        along[k] += (n == 1 || n == 2 ? 0.5 : -0.5) * corner[k];
        down[k] += (n >= 2 ? 0.5 : -0.5) * corner[k];
      }
    }
    fault.length = std::hypot(along[0], along[1]);
    require(fault.depth > 0 && down[2] >= 0 && std::abs(along[2]) <= 0.05 * fault.length, where,
            " does not start with a level top edge, with depths positive downwards; give the "
            "USGS's FFM.geojson.");
    const double right = (down[0] * along[1] - down[1] * along[0]) / fault.length;
    fault.width = std::hypot(right, down[2]);
    // A ring that runs against the strike dips to its left.
    fault.strike =
        std::atan2(along[0], along[1]) / radians_a_degree + (right < -0.05 * fault.width ? 180 : 0);
    fault.dip = std::atan2(down[2], std::abs(right)) / radians_a_degree;
    list.table.has_times |= fault.rupture_time + fault.rise_time > 0;
    list.add(fault, FaultPoint::centre, where);
  }
  return list.finished();
}

}  // namespace undular
