// Tables of places at which the highest water is wanted, or was measured.
#pragma once

#include <undular/io/read/raster.hpp>
#include <undular/io/read/sheet.hpp>

namespace undular::detail {

struct Mark {
  std::string name;
  double x, y;
  double height;  ///< measured, in m; NaN if there is none
};

struct MarkTable {
  std::vector<Mark> marks{};
  bool in_degrees = false, has_y = false;
};

inline MarkTable parse_marks(std::istream& in, const std::string& name) {
  Sheet sheet(in, name);
  const std::vector<Column>& columns = sheet.columns();
  const auto only = [&](std::string_view words) -> std::optional<std::size_t> {
    std::optional<std::size_t> found;
    for (std::size_t n = 0; n < columns.size(); ++n) {
      if (!columns[n].starts_with(words)) continue;
      require(!found, name, ": both ", excerpt(columns[found.value_or(0)].heading), " and ",
              excerpt(columns[n].heading), " could be meant; keep one of those columns.");
      found = n;
    }
    return found;
  };
  const auto lon = only("lon long longitude"), label = only("name site place station label id");
  const auto x = lon ? lon : only("x east easting");
  const auto y = lon ? only("lat latitude") : only("y north northing");
  const auto height = only("height runup run measured observed level elevation z");
  require(
      x && (y || !lon), name,
      ": no columns are called x and y, or lon and lat; give a header such as name, x, y, height.");
  for (std::size_t n = 0; n < columns.size() && !height; ++n) {
    require(n == x || n == y || n == label || sheet.holds_text(n) || sheet.cell(n).empty(), name,
            ": the column ", excerpt(columns[n].heading),
            " could hold measured heights; call it height if so, and otherwise remove it.");
  }
  const auto metres = [&](std::optional<std::size_t> column) {
    return column ? metres_in(
                        length_unit(columns[*column].unit, name, "name m, cm or ft in the header."))
                  : 1;
  };
  const std::array scale{lon ? 1 : metres(x), lon ? 1 : metres(y), metres(height)};
  MarkTable table{{}, lon.has_value(), y.has_value()};
  while (sheet.next()) {
    if (sheet.is_summary())
      sheet.lines().fail("this row seems to sum up the others; remove it, or rename the mark.");
    table.marks.push_back({label ? std::string(sheet.cell(*label)) : text(table.marks.size() + 1),
                           sheet.number(*x) * scale[0], y ? sheet.number(*y) * scale[1] : 0,
                           height ? sheet.value(*height) * scale[2] : NAN});
    if (lon && std::abs(table.marks.back().y) > 90)
      sheet.lines().fail("the latitude is ", table.marks.back().y,
                         "; check the order of lon and lat.");
  }
  return table;
}

}  // namespace undular::detail
