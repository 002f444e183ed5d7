// The table of recorded fields. A result file holds each of them by its entry here alone.
#pragma once

#include <functional>
#include <undular/model/reader.hpp>
#include <variant>

namespace undular {

/// The water at one wet node, in SI units. On a sphere x and y are in degrees.
struct Water {
  double x, y, t;
  double h, u, v;
  double surface, bed;  ///< levels
};

/// A variable of a result file, with a value for each node and record.
struct RecordedField {
  std::string name;     ///< of letters, digits and underscores
  std::string units;    ///< as CF writes them, such as "m s-1"
  std::string meaning;  ///< its long_name
  /// A function is called on the host for each wet node, and may give NaN for no value.
  std::variant<Quantity, std::function<double(const Water&)>> value;
};

namespace detail {

/// What a result file must know of its model.
struct ResultModel {
  bool single;
  double still_level, wet_depth;
  Traits traits;
  bool bed_moves;

  template <class Real, class Space>
  static ResultModel of(const Medium<Real, Space>& medium) {
    return {std::is_same_v<Real, float>, medium.still_level, medium.wet_depth, medium.traits,
            medium.ground != nullptr};
  }
};

struct FieldEntry {
  enum Where {
    in_records = 1,
    at_gauges = 2,
    at_gauges_that_dry = 4,
    in_records_of_moving_bed = 8
  };

  const char* name;
  const char* units;
  const char* meaning;
  Quantity quantity;
  int where;
  const char* meaning_at_gauges = nullptr;
};

// QGIS pairs the parts of a vector by these meanings.
inline constexpr std::array field_table{
    FieldEntry{"surface", "m", "level of the water surface", Quantity::surface,
               FieldEntry::in_records | FieldEntry::at_gauges,
               "level of the water surface at the gauge"},
    FieldEntry{"h", "m", "water depth", Quantity::h,
               FieldEntry::in_records | FieldEntry::at_gauges_that_dry, "water depth at the gauge"},
    FieldEntry{"u", "m s-1", "x-component of the depth-averaged velocity", Quantity::u,
               FieldEntry::in_records | FieldEntry::at_gauges,
               "depth-averaged velocity along x at the gauge"},
    FieldEntry{"v", "m s-1", "y-component of the depth-averaged velocity", Quantity::v,
               FieldEntry::in_records | FieldEntry::at_gauges,
               "depth-averaged velocity along y at the gauge"},
    FieldEntry{"bed_shift", "m", "how far the bed has risen since the start", Quantity::bed_shift,
               FieldEntry::in_records_of_moving_bed}};

inline std::vector<RecordedField> fields_of(const ResultModel& model, FieldEntry::Where where) {
  const bool is_gauge = where == FieldEntry::at_gauges;
  const int wanted = where |
                     (is_gauge && model.traits.floods ? FieldEntry::at_gauges_that_dry : 0) |
                     (!is_gauge && model.bed_moves ? FieldEntry::in_records_of_moving_bed : 0);
  std::vector<RecordedField> fields;
  for (const FieldEntry& entry : field_table) {
    if ((entry.where & wanted) == 0) continue;
    fields.push_back({text(is_gauge ? "gauge_" : "", entry.name), entry.units,
                      is_gauge ? entry.meaning_at_gauges : entry.meaning, entry.quantity});
  }
  return fields;
}

}  // namespace detail
}  // namespace undular
