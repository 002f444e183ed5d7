#pragma once

#include <string>

/// Runs the built-in plotting script, and returns its exit status. `picture` may be empty.
int plot_result(const std::string& result, const std::string& picture);
