#include <undular/io/read/table_reading.hpp>

// NOLINTNEXTLINE(*-naming)
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  std::istringstream in(std::string(data, size));
  try {
    undular::detail::TableReader table(in, "fuzz");
    for (const auto& column : undular::detail::read_columns(table, table.row().size())) {
      if (column.empty() || !std::isfinite(column.back())) std::abort();
    }
  } catch (const undular::InputError& error) {
    if (!undular::detail::is_utf8(error.what())) std::abort();
  }
  return 0;
}
