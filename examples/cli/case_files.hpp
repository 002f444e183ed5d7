// The keys of a case that name files.
#pragma once

#include "section.hpp"

/// Relative to the case file, and noted among the case's inputs unless the run `writes` it.
std::optional<std::filesystem::path> read_path(const Section& section, const std::string& key,
                                               Case& result, bool writes = false);

/// A key that holds a file's name, a table of `file` and what goes with it, or a list of those. The
/// section's own `variable`, `coordinates`, `units`, `positive` and `no_data_value` are the
/// defaults.
std::vector<FileSettings> read_files(const Section& section, const std::string& key, Case& result);

/// The same, for a key that takes one file.
std::optional<FileSettings> read_file(const Section& section, const std::string& key, Case& result);

/// The key `units`; Unit::unknown if it is not given.
undular::Unit read_length_unit(const Section& section);
