// Runs every example of the API reference, in the working folder.
#include <iostream>
#include <vector>

#include "examples.hpp"

namespace {

std::vector<void (*)()>& examples() {
  static std::vector<void (*)()> all;
  return all;
}

int failures = 0;

}  // namespace

Example::Example(void (*function)()) { examples().push_back(function); }

void expect(bool condition, const char* file, int line) {
  if (condition) return;
  std::cerr << file << ':' << line << ": this does not hold\n";
  ++failures;
}

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  for (const auto example : examples()) {
    try {
      example();
    } catch (const undular::Error& error) {
      std::cerr << error.what() << '\n';
      ++failures;
    }
  }
  return failures == 0 && !examples().empty() ? 0 : 1;
}
