#pragma once

// HIP and CUDA define __noinline__ as a macro, and toml++ asks whether it is an attribute.
#pragma push_macro("__noinline__")
#undef __noinline__
#include <toml++/toml.h>
#pragma pop_macro("__noinline__")

#include <filesystem>
#include <string>
#include <vector>

// hipcc 5.2 crashes if it first asks this of a table's entry while it lays out a map's node.
using TableEntry = std::pair<const toml::key, std::unique_ptr<toml::node>>;
static_assert(!std::is_copy_assignable_v<TableEntry> && !std::is_move_assignable_v<TableEntry>);

struct Document {
  toml::table table;  ///< with its keys in lower case
  std::string text;
};

/// Reads a TOML file in any common encoding, within the limits on size and nesting, and applies
/// KEY=VALUE overrides.
Document read_document(const std::filesystem::path& path,
                       const std::vector<std::string>& overrides);

/// "file:line", or the override that gave the value.
std::string place_of(const toml::source_region& source);
