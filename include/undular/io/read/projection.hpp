// Map coordinates in metres. Needs the `io` component.
#pragma once

#include <numbers>
#include <undular/analysis/probe.hpp>
#include <undular/grid/earth.hpp>
#include <undular/io/read/cf_mapping.hpp>
#include <undular/io/read/text.hpp>

namespace undular {

/// What x and y mean on the Earth.
class Projection {
 public:
  /// From WKT in any dialect. Lengths in other units are converted to metres. Throws InputError if
  /// it cannot be understood.
  explicit Projection(const std::string& wkt) : Projection() {
    const detail::QuietGdal quiet;
    std::string copy = wkt;
    char* cursor = copy.data();
    detail::require(OSRImportFromWkt(crs(), &cursor) == OGRERR_NONE, "The coordinate system ",
                    detail::excerpt(wkt),
                    " cannot be read; correct it, or remove it and give the coordinates' unit.");
    if (is_geographic()) return;
    metres_per_unit_ = OSRGetLinearUnits(crs(), nullptr);
    if (OSRIsCompound(crs()) != 0) OSRDemoteTo2D(crs(), nullptr);
    if (metres_per_unit_ == 1) return;
    const char* name = OSRGetName(crs());
    const std::string renamed = detail::text(name == nullptr ? "Map" : name, " in metres");
    OSRSetLinearUnitsAndUpdateParameters(crs(), SRS_UL_METER, 1);
    OSRSetProjCS(crs(), renamed.c_str());
  }

  /// A Mercator map on WGS 84, true to scale at `true_latitude`, with `origin` (longitude,
  /// latitude) at x = y = 0. It keeps angles, so waves spread evenly, and grid lines stay straight.
  static Projection local(const Position& origin, double true_latitude) {
    Projection map;
    const auto define = [&](double false_northing) {
      OSRSetWellKnownGeogCS(map.crs(), "WGS84");
      OSRSetMercator2SP(map.crs(), true_latitude, 0, std::remainder(origin.x, 360), 0,
                        false_northing);
      OSRSetLinearUnits(map.crs(), SRS_UL_METER, 1);
    };
    define(0);
    define(-map.from_degrees({origin})[0].y);
    OSRSetProjCS(map.crs(), "Local Mercator");
    return map;
  }

  /// Longitude and latitude on WGS 84: the map of a grid on the sphere.
  static Projection globe() {
    Projection map;
    OSRSetWellKnownGeogCS(map.crs(), "WGS84");
    return map;
  }

  /// Whether its coordinates are degrees.
  bool is_geographic() const { return OSRIsGeographic(crs()) != 0; }
  /// Of the coordinate system that the constructor was given.
  double metres_per_unit() const { return metres_per_unit_; }

  /// Whether the two give every place the same coordinates.
  bool is_same_as(const Projection& other) const { return OSRIsSame(crs(), other.crs()) != 0; }

  /// Turns places on this map into those on another. One that cannot be mapped becomes NaN.
  /// Throws InputError if either map is not tied to the Earth.
  void map_onto(const Projection& other, std::vector<Position>& places) const {
    if (is_geographic() && is_same_as(other)) return;
    const detail::QuietGdal quiet;
    for (void* system : {crs(), other.crs()})
      OSRSetAxisMappingStrategy(system, OAMS_TRADITIONAL_GIS_ORDER);
    const std::shared_ptr<void> transform(OCTNewCoordinateTransformation(crs(), other.crs()),
                                          OCTDestroyCoordinateTransformation);
    detail::require(transform != nullptr,
                    "The coordinate system is not tied to the Earth; give x and y.");
    const bool in_degrees = is_geographic();
    for (Position& place : places) {
      if (in_degrees) place.x = std::remainder(place.x, 360);
      const bool is_mapped = (!in_degrees || std::abs(place.y) <= 90) &&
                             OCTTransform(transform.get(), 1, &place.x, &place.y, nullptr) != 0;
      if (!is_mapped || !std::isfinite(place.x + place.y)) place = {NAN, NAN};
    }
  }

  /// From longitudes and latitudes on WGS 84. Throws InputError for one that lies off the map.
  std::vector<Position> from_degrees(const std::vector<Position>& points) const {
    std::vector<Position> places = points;
    globe().map_onto(*this, places);
    for (std::size_t n = 0; n < places.size(); ++n) {
      detail::require(!std::isnan(places[n].x) && std::abs(points[n].y) <= 90, "Longitude ",
                      points[n].x, " and latitude ", points[n].y,
                      " lie off the map; check that they are not swapped.");
    }
    return places;
  }

  /// The map's length for a metre on the ground, to within 1%; 1 if it cannot be told.
  double scale_at(const Position& point) const {
    constexpr double step = 100;
    if (OSRIsProjected(crs()) == 0) return 1;
    std::vector<Position> ends{point, {point.x, point.y + step}};
    map_onto(globe(), ends);
    const auto [east, north] = detail::east_and_north(ends[0].x, ends[0].y, ends[1].x, ends[1].y);
    return std::isnan(east) ? 1 : step / std::hypot(east, north);
  }

  /// The coordinate system in metres, as well-known text.
  std::string wkt() const { return detail::wkt_of(crs()); }

  /// The projection's name and parameters in the CF conventions; no name if they lack it.
  std::pair<std::string, std::map<std::string, std::vector<double>>> cf_mapping() const {
    if (is_geographic()) return {"latitude_longitude", {{"earth_radius", {earth_radius}}}};
    return detail::to_cf(crs());
  }

 private:
  Projection() : crs_(detail::new_crs()) {}
  OGRSpatialReferenceH crs() const { return crs_.get(); }

  std::shared_ptr<void> crs_;
  double metres_per_unit_ = 1;
};

}  // namespace undular
