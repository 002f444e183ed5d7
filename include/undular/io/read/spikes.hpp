// Finds a lone value far from all around it, which is most likely a mark for missing data.
#pragma once

#include <undular/io/read/raster.hpp>

namespace undular::detail {

/// Watches rows go by, from the south or from the north.
class SpikeWatch {
 public:
  struct Spike {
    double jump = 0;  ///< from the nearest of its neighbours' values; 0 if there is no spike
    double value = 0;
    int i = 0, j = 0;
  };

  /// No jump under `least` is a spike.
  explicit SpikeWatch(double least) : least_(least) {}

  void read(const Raster& raster, const Box& window, const Raster::RowSink& sink) {
    std::array<std::vector<double>, 3> rows;
    int last = 0;
    const auto add = [&](std::span<const double> values) {
      std::rotate(rows.begin(), rows.begin() + 1, rows.end());
      rows[2].assign(values.begin(), values.end());
      check(rows, window.x.begin, last);
    };
    raster.read(window, [&](int j, std::span<const double> values) {
      add(values);
      last = j;
      sink(j, values);
    });
    add({});
  }

  const Spike& worst() const { return worst_; }

 private:
  /// A spike jumps by more than its neighbours' size, and ten times what they differ by.
  void check(const std::array<std::vector<double>, 3>& rows, int first, int j) {
    const std::vector<double>& row = rows[1];
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (i > 0 && std::abs(row[i] - row[i - 1]) < least_) continue;
      double lowest = INFINITY, highest = -INFINITY;
      int count = 0;
      for (const auto& [line, at] : {std::pair{0, i}, {2, i}, {1, i - 1}, {1, i + 1}}) {
        if (at >= rows[line].size() || std::isnan(rows[line][at])) continue;
        lowest = std::min(lowest, rows[line][at]);
        highest = std::max(highest, rows[line][at]);
        ++count;
      }
      const double jump = std::max(row[i] - highest, lowest - row[i]);
      if (count >= 2 &&
          jump > std::max({least_, worst_.jump, 10 * (highest - lowest), highest, -lowest}))
        worst_ = {jump, row[i], first + static_cast<int>(i), j};
    }
  }

  double least_;
  Spike worst_;
};

}  // namespace undular::detail
