// Small parts that release 1.1.0 offered to programs that read their own settings. The list is
// closed: a program that runs cases has Study. Each is described where it is defined.
#pragma once

#include <undular/io/read/dates.hpp>
#include <undular/io/read/table_lines.hpp>
#include <undular/output/checkpoint_format.hpp>
#include <undular/output/slabs.hpp>
#include <undular/undular.hpp>

namespace undular::tools {

// Messages.
using detail::exact, detail::excerpt, detail::require, detail::text;
using detail::place, detail::place_of_node;

// Text as people save it.
using detail::is_utf8, detail::lower_case, detail::trimmed;
using detail::LineReader, detail::open_input, detail::to_date, detail::to_number;

// Sides, directions and times.
using detail::all_sides, detail::axis_of, detail::is_lower, detail::name_of;
using detail::longitude_near, detail::time_slack, detail::unit_vector;

// Checks, and work that one rank does for all.
using detail::checksum_of, detail::on_first_rank, detail::require_fit;

/// How many values a model stores at a node of a grid with 1 or 2 dimensions.
inline int unknowns_at_a_node(int dimensions, bool is_coastal, bool is_dispersive) {
  return is_coastal ? detail::CoastalSlots::of(dimensions, is_dispersive).fields
                    : detail::Slots::of(dimensions, is_dispersive).fields;
}

/// Each Unit that is known, with the name that a case file gives it.
inline std::vector<std::pair<std::string, Unit>> unit_names() {
  std::vector<std::pair<std::string, Unit>> names;
  names.reserve(detail::length_units.size());
  for (const auto& known : detail::length_units) names.emplace_back(known.name, known.unit);
  return names;
}

}  // namespace undular::tools
