// Map projections as the CF conventions name them (their appendix F), to and from GDAL's.
// Needs the `io` component.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <undular/io/read/cells.hpp>
#include <undular/io/read/gdal_calls.hpp>
#include <vector>

namespace undular::detail {

using CfParameters = std::map<std::string, std::vector<double>>;

struct CfMethod {
  /// A CF attribute, and the WKT parameter for each of its values.
  struct Parameter {
    const char* attribute;
    std::vector<const char*> values;
  };

  const char* name;
  const char* wkt_name;
  std::vector<Parameter> parameters;
};

inline const std::vector<CfMethod>& cf_methods() {
  using Parameter = CfMethod::Parameter;
  const Parameter meridian{"longitude_of_central_meridian", {SRS_PP_CENTRAL_MERIDIAN}};
  const Parameter longitude{"longitude_of_projection_origin", {SRS_PP_CENTRAL_MERIDIAN}};
  const Parameter latitude{"latitude_of_projection_origin", {SRS_PP_LATITUDE_OF_ORIGIN}};
  const Parameter middle_x{"longitude_of_projection_origin", {SRS_PP_LONGITUDE_OF_CENTER}};
  const Parameter middle_y{"latitude_of_projection_origin", {SRS_PP_LATITUDE_OF_CENTER}};
  const Parameter scale{"scale_factor_at_projection_origin", {SRS_PP_SCALE_FACTOR}};
  const Parameter parallel{"standard_parallel", {SRS_PP_STANDARD_PARALLEL_1}};
  const Parameter parallels{"standard_parallel",
                            {SRS_PP_STANDARD_PARALLEL_1, SRS_PP_STANDARD_PARALLEL_2}};
  const Parameter true_latitude{"standard_parallel", {SRS_PP_LATITUDE_OF_ORIGIN}};
  const Parameter downward{"straight_vertical_longitude_from_pole", {SRS_PP_CENTRAL_MERIDIAN}};
  static const std::vector<CfMethod> methods{
      {"transverse_mercator",
       SRS_PT_TRANSVERSE_MERCATOR,
       {meridian, latitude, {"scale_factor_at_central_meridian", {SRS_PP_SCALE_FACTOR}}}},
      {"mercator", SRS_PT_MERCATOR_2SP, {longitude, parallel}},
      {"mercator", SRS_PT_MERCATOR_1SP, {longitude, scale}},
      {"lambert_conformal_conic",
       SRS_PT_LAMBERT_CONFORMAL_CONIC_2SP,
       {meridian, latitude, parallels}},
      {"lambert_conformal_conic",
       SRS_PT_LAMBERT_CONFORMAL_CONIC_1SP,
       {meridian, latitude, true_latitude}},
      {"albers_conical_equal_area",
       SRS_PT_ALBERS_CONIC_EQUAL_AREA,
       {{meridian.attribute, middle_x.values}, middle_y, parallels}},
      {"lambert_azimuthal_equal_area", SRS_PT_LAMBERT_AZIMUTHAL_EQUAL_AREA, {middle_x, middle_y}},
      {"azimuthal_equidistant", SRS_PT_AZIMUTHAL_EQUIDISTANT, {middle_x, middle_y}},
      {"stereographic", SRS_PT_STEREOGRAPHIC, {longitude, latitude, scale}},
      {"stereographic", SRS_PT_OBLIQUE_STEREOGRAPHIC, {longitude, latitude, scale}},
      {"polar_stereographic", SRS_PT_POLAR_STEREOGRAPHIC, {downward, true_latitude}},
      {"polar_stereographic", SRS_PT_POLAR_STEREOGRAPHIC, {downward, latitude, scale}},
      {"oblique_mercator",
       SRS_PT_HOTINE_OBLIQUE_MERCATOR_AZIMUTH_CENTER,
       {middle_x, middle_y, scale, {"azimuth_of_central_line", {SRS_PP_AZIMUTH}}}},
      {"oblique_mercator",
       SRS_PT_HOTINE_OBLIQUE_MERCATOR,
       {middle_x, middle_y, scale, {"azimuth_of_central_line", {SRS_PP_AZIMUTH}}}},
      {"lambert_cylindrical_equal_area", SRS_PT_CYLINDRICAL_EQUAL_AREA, {meridian, parallel}},
      {"orthographic", SRS_PT_ORTHOGRAPHIC, {longitude, latitude}}};
  return methods;
}

/// The CF name and attributes of a projected system; no name if CF has none for it.
inline std::pair<std::string, CfParameters> to_cf(OGRSpatialReferenceH crs) {
  const char* held = OSRGetAttrValue(crs, "PROJECTION", 0);
  const std::string wkt_name = held == nullptr ? "" : held;
  const auto get = [&](const char* name) { return OSRGetNormProjParm(crs, name, 0, nullptr); };
  const double latitude = get(SRS_PP_LATITUDE_OF_ORIGIN);
  for (const CfMethod& method : cf_methods()) {
    const bool is_polar = wkt_name == SRS_PT_POLAR_STEREOGRAPHIC;
    if (wkt_name != method.wkt_name ||
        (is_polar && (std::abs(latitude) == 90) != (method.parameters.size() == 3)))
      continue;
    CfParameters parameters{{"false_easting", {get(SRS_PP_FALSE_EASTING)}},
                            {"false_northing", {get(SRS_PP_FALSE_NORTHING)}},
                            {"semi_major_axis", {OSRGetSemiMajor(crs, nullptr)}},
                            {"inverse_flattening", {OSRGetInvFlattening(crs, nullptr)}}};
    for (const auto& [attribute, values] : method.parameters) {
      for (const char* value : values) parameters[attribute].push_back(get(value));
    }
    if (is_polar) parameters["latitude_of_projection_origin"] = {std::copysign(90.0, latitude)};
    return {method.name, parameters};
  }
  return {};
}

/// The attributes of a grid mapping, by name. Each is empty if the mapping lacks it.
struct CfAttributes {
  std::function<std::vector<double>(const char*)> numbers;
  std::function<std::string(const char*)> words;

  double first(const char* name, double otherwise) const {
    return numbers(name).empty() ? otherwise : numbers(name)[0];
  }
  bool names_a_datum() const {
    return !words("horizontal_datum_name").empty() || !numbers("towgs84").empty() ||
           first("longitude_of_prime_meridian", 0) != 0;
  }
};

/// PROJ finds a datum by its name, and the way to WGS 84 from that or from `towgs84`.
inline void set_datum(OGRSpatialReferenceH crs, const CfAttributes& given) {
  const double major = given.first("semi_major_axis", given.first("earth_radius", 0));
  const double minor = given.first("semi_minor_axis", major);
  if (major == 0 && !given.names_a_datum()) {
    OSRSetWellKnownGeogCS(crs, "WGS84");
    return;
  }
  const std::string datum = given.words("horizontal_datum_name");
  const double flattening = major == 0       ? SRS_WGS84_INVFLATTENING
                            : minor == major ? 0
                                             : major / (major - minor);
  const double meridian = given.first("longitude_of_prime_meridian", 0);
  OSRSetGeogCS(crs, "unknown", datum.empty() ? "unknown" : datum.c_str(), "unknown",
               major == 0 ? SRS_WGS84_SEMIMAJOR : major,
               given.first("inverse_flattening", flattening), meridian == 0 ? nullptr : "unknown",
               meridian, nullptr, 0);
  std::vector<double> shift = given.numbers("towgs84");
  if (shift.empty()) return;
  shift.resize(7);
  OSRSetTOWGS84(crs, shift[0], shift[1], shift[2], shift[3], shift[4], shift[5], shift[6]);
}

/// The WKT of the system that an attribute such as epsg_code = "EPSG:4301" names, if that has the
/// kind of coordinates that the file has; otherwise empty.
inline std::string from_epsg(const CfAttributes& given, bool in_degrees) {
  const QuietGdal quiet;
  for (const char* name : {"epsg_code", "epsg", "EPSG"}) {
    const std::string words = given.words(name);
    const double code =
        given.first(name, to_number(words.substr(words.rfind(':') + 1)).value_or(0));
    const auto crs = new_crs();
    if (code > 0 && code < 1e6 &&
        OSRImportFromEPSG(crs.get(), static_cast<int>(code)) == OGRERR_NONE &&
        (OSRIsGeographic(crs.get()) != 0) == in_degrees)
      return wkt_of(crs.get());
  }
  return {};
}

/// The WKT of a grid mapping; empty if it is not known.
inline std::string from_cf(const CfAttributes& given, bool in_degrees) {
  const std::string name = given.words("grid_mapping_name");
  const auto is_given = [&](const CfMethod::Parameter& parameter) {
    return given.numbers(parameter.attribute).size() == parameter.values.size();
  };
  const auto method = std::find_if(cf_methods().begin(), cf_methods().end(), [&](const auto& one) {
    return name == one.name && std::all_of(one.parameters.begin(), one.parameters.end(), is_given);
  });
  if (std::string wkt = from_epsg(given, in_degrees); !wkt.empty()) return wkt;
  const QuietGdal quiet;
  const auto crs = new_crs();
  if (in_degrees && given.names_a_datum()) {
    set_datum(crs.get(), given);
    return wkt_of(crs.get());
  }
  if (method == cf_methods().end()) return {};
  OSRSetProjection(crs.get(), method->wkt_name);
  set_datum(crs.get(), given);
  OSRSetLinearUnits(crs.get(), SRS_UL_METER, 1);
  for (const auto& [attribute, values] : method->parameters) {
    for (std::size_t n = 0; n < values.size(); ++n)
      OSRSetProjParm(crs.get(), values[n], given.numbers(attribute)[n]);
  }
  OSRSetProjParm(crs.get(), SRS_PP_FALSE_EASTING, given.first("false_easting", 0));
  OSRSetProjParm(crs.get(), SRS_PP_FALSE_NORTHING, given.first("false_northing", 0));
  return wkt_of(crs.get());
}

}  // namespace undular::detail
