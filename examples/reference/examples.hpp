// The examples of the API reference. scripts/reference.py copies each into the manual.
#pragma once

#include <undular/undular.hpp>

/// Adds an example to those that the program runs.
struct Example {
  explicit Example(void (*function)());
};

/// Fails the program, with the line, unless the condition holds.
void expect(bool condition, const char* file = __builtin_FILE(), int line = __builtin_LINE());

inline bool near(double value, double expected, double share = 1e-9) {
  return std::abs(value - expected) <= share * std::abs(expected);
}

/// The path of a file in examples/.
inline std::string shipped(const std::string& name) { return UNDULAR_EXAMPLES "/" + name; }
