// Reads whole tables of numbers, and records against time.
#pragma once

#include <undular/io/read/units.hpp>
#include <undular/support/curve.hpp>
#include <undular/support/entry.hpp>

namespace undular {

/// The columns of a table of finite numbers. Throws InputError, with the line, for a file that is
/// missing, too large or in doubt; so do the next two.
UNDULAR_ENTRY std::vector<std::vector<double>> read_table(const std::filesystem::path& path);

/// A table of two columns, in the file's order.
UNDULAR_ENTRY Curve read_curve(const std::filesystem::path& path);

/// The curve of read_series(): metres against seconds.
UNDULAR_ENTRY Curve read_record(const std::filesystem::path& path);

}  // namespace undular

#if !defined(UNDULAR_COMPILED)
#include <undular/io/read/table_reading.hpp>
#endif
