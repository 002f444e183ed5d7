#pragma once

// HIP and CUDA define __noinline__ as a macro, and toml++ asks whether it is an attribute.
#pragma push_macro("__noinline__")
#undef __noinline__
#include <toml++/toml.h>
#pragma pop_macro("__noinline__")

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
