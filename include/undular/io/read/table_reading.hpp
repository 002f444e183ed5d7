// The definitions of table.hpp.
#pragma once

#include <undular/io/read/series.hpp>
#include <undular/support/entry.hpp>

namespace undular {

// NOLINTNEXTLINE(misc-definitions-in-headers)
UNDULAR_ENTRY std::vector<std::vector<double>> read_table(const std::filesystem::path& path) {
  std::ifstream file = detail::open_input(path, max_table_bytes);
  detail::TableReader table(file, path.string());
  return detail::read_columns(table, table.row().size());
}

// NOLINTNEXTLINE(misc-definitions-in-headers)
UNDULAR_ENTRY Curve read_curve(const std::filesystem::path& path) {
  std::ifstream file = detail::open_input(path, max_table_bytes);
  detail::TableReader table(file, path.string());
  auto columns = detail::read_columns(table, 2);
  return {std::move(columns[0]), std::move(columns[1])};
}

// NOLINTNEXTLINE(misc-definitions-in-headers)
UNDULAR_ENTRY Curve read_record(const std::filesystem::path& path) {
  return read_series(path).curve;
}

}  // namespace undular
