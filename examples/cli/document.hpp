#pragma once

#include <toml++/toml.h>

#include <filesystem>
#include <string>
#include <vector>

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
