#pragma once

#include <fstream>
#include <sstream>
#include <string>
#include <undular/support/error.hpp>
#include <vector>

/// The columns of a file in tests/reference, read without the library's own reader.
inline std::vector<std::vector<double>> read_reference(const std::string& name) {
  std::ifstream file(undular::detail::text(UNDULAR_TEST_DIRECTORY "/reference/", name));
  if (!file) throw std::runtime_error("No reference file " + name);
  std::vector<std::vector<double>> columns;
  for (std::string line; std::getline(file, line);) {
    if (line.front() == '#' || std::isalpha(line.front()) != 0) continue;
    std::istringstream cells(line);
    std::size_t column = 0;
    for (std::string cell; std::getline(cells, cell, ','); ++column) {
      columns.resize(std::max(columns.size(), column + 1));
      columns[column].push_back(std::stod(cell));
    }
  }
  return columns;
}
