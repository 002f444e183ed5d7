#pragma once

#include <functional>
#include <string>

/// Compiles a formula in x and y, or throws InputError. The result is for one thread at a time.
std::function<double(double, double)> compile_formula(const std::string& formula);

/// The same for a formula in t, x and y.
std::function<double(double, double, double)> compile_timed_formula(const std::string& formula);
