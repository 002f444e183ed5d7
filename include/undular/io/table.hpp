// Reads whole tables of numbers, and by way of series.hpp, records against time.
#pragma once

#include <undular/io/series.hpp>

namespace undular {
namespace detail {

inline std::vector<std::vector<double>> read_columns(TableReader& table, std::size_t count) {
  std::vector<std::vector<double>> columns(count);
  while (table.next(count)) {
    for (std::size_t n = 0; n < count; ++n) {
      if (!std::isfinite(table.row()[n]))
        table.lines().fail("column ", n + 1, " is ", table.row()[n],
                           "; give a finite number, or remove the row.");
      columns[n].push_back(table.row()[n]);
    }
  }
  return columns;
}

}  // namespace detail

/// The columns of a table of finite numbers.
inline std::vector<std::vector<double>> read_table(const std::filesystem::path& path) {
  std::ifstream file = detail::open_input(path, max_table_bytes);
  detail::TableReader table(file, path.string());
  return detail::read_columns(table, table.row().size());
}

/// A table of two columns, in the file's order.
inline Curve read_curve(const std::filesystem::path& path) {
  std::ifstream file = detail::open_input(path, max_table_bytes);
  detail::TableReader table(file, path.string());
  auto columns = detail::read_columns(table, 2);
  return {std::move(columns[0]), std::move(columns[1])};
}

}  // namespace undular
