// Tables of subfaults.
#pragma once

#include <undular/io/read/sheet.hpp>
#include <undular/waves/earthquake.hpp>

namespace undular {

struct FaultTable {
  std::vector<Fault> faults{};
  bool in_degrees = false;  ///< whether x and y are longitude and latitude
  /// What the header says that places and depths refer to, if it does.
  std::optional<Fault::Reference> reference{};
};

namespace detail {

inline FaultTable parse_faults(std::istream& in, const std::string& name) {
  Sheet sheet(in, name);
  const std::vector<Column>& columns = sheet.columns();
  const auto column = [&](const char* wanted, std::initializer_list<std::string_view> words) {
    const auto found = find_column(columns, words);
    require(found.has_value(), name, ": no column is called ", wanted,
            "; give a header with lon and lat (or x and y), depth, length, width, slip, strike, "
            "dip and rake.");
    return *found;
  };
  FaultTable table{.in_degrees = find_column(columns, {"lon long longitude"}).has_value()};
  struct Field {
    double Fault::*member;
    std::size_t column;
    bool is_length;
    double scale = 1;
  };
  std::array<Field, 9> fields{
      {{&Fault::x, column("lon or x", {"lon long longitude", "x easting"}), !table.in_degrees},
       {&Fault::y, column("lat or y", {table.in_degrees ? "lat latitude" : "y northing"}),
        !table.in_degrees},
       {&Fault::depth, column("depth", {"depth dep", "z"}), true},
       {&Fault::length, column("length", {"length len"}), true},
       {&Fault::width, column("width", {"width wid"}), true},
       {&Fault::slip, column("slip", {"slip"}), true},
       {&Fault::strike, column("strike", {"strike"}), false},
       {&Fault::dip, column("dip", {"dip"}), false},
       {&Fault::rake, column("rake", {"rake"}), false}}};
  for (Field& field : fields) {
    const std::string& unit = columns[field.column].unit;
    require(std::count_if(fields.begin(), fields.end(),
                          [&](const Field& other) { return other.column == field.column; }) == 1,
            name, ": the column ", excerpt(columns[field.column].heading),
            " could be either of two things; rename it.");
    if (field.is_length) {
      field.scale = metres_in(length_unit(unit, name, "name m, km or cm in the header."));
    } else if (Column::of(unit).starts_with("rad radian radians")) {
      field.scale = 1 / radians_a_degree;
    } else {
      require(unit.empty() || unit_named(unit) == Unit::degrees, name, ": ", excerpt(unit),
              " is not a known unit of angle; name deg or rad in the header.");
    }
  }
  const Column& depth = columns[fields[2].column];
  if (depth.has_word("top")) table.reference = Fault::Reference::top;
  if (!depth.has_word("top") && depth.has_word("centre center centroid"))
    table.reference = Fault::Reference::centre;
  while (sheet.next()) {
    Fault& fault = table.faults.emplace_back();
    for (const Field& field : fields)
      fault.*field.member = sheet.number(field.column) * field.scale;
    fault.reference = table.reference.value_or(Fault::Reference::top);
  }
  return table;
}

}  // namespace detail

/// Whether a file is GeoClaw's of moving ground, which Survey reads: it has a count of times in its
/// header, or four bare columns. Throws InputError if it cannot be read as text.
inline bool is_dtopo(const std::filesystem::path& path) {
  std::ifstream file = detail::open_input(path, max_table_bytes);
  detail::LineReader lines(file, path.string());
  std::vector<std::string_view> cells;
  for (std::string line; lines.number() < 9 && lines.next(line);) {
    detail::split_cells(line, cells);
    const bool is_bare = lines.number() == 1 && cells.size() == 4 && detail::to_number(cells[0]);
    if (is_bare || std::count(cells.begin(), cells.end(), "mt") > 0) return true;
  }
  return false;
}

/// A table with a row for each subfault, whose header names the members of Fault, in any order,
/// with their units where those are not metres and degrees. Throws InputError if one is missing.
inline FaultTable read_faults(const std::filesystem::path& path) {
  std::ifstream file = detail::open_input(path, max_table_bytes);
  return detail::parse_faults(file, path.string());
}

}  // namespace undular
