// The CSV file of a result's gauges. Needs the `io` component.
#pragma once

#include <iomanip>
#include <undular/output/file.hpp>
#include <undular/output/result_layout.hpp>

namespace undular::detail {

/// A quoted cell that a spreadsheet shows as text: one that starts like a formula gets an
/// apostrophe.
inline std::string csv_text(const std::string& words) {
  const std::size_t first = words.find_first_not_of(' ');
  const bool formula = first != std::string::npos &&
                       std::string_view("=+-@\t\r").find(words[first]) != std::string_view::npos;
  std::string cell = formula ? "\"'" : "\"";
  for (const char c : words) cell.append(c == '"' ? 2 : 1, c);
  return cell + '"';
}

/// It is always made from the NetCDF file, so that the two cannot differ.
class GaugeTable {
 public:
  /// Starts anew, with the first `samples` of `from`.
  GaugeTable(const ResultPlan& plan, bool single, const NetCdf& from, std::size_t samples)
      : gauges_(plan.gauges.size()), single_(single) {
    const Replacement replacement(plan.gauge_path());
    file_.emplace(replacement.draft(), O_WRONLY | O_CREAT | O_TRUNC);
    std::string header = "time";
    for (const NamedGauge& gauge : plan.gauges) {
      for (const char* column : columns) header += ',' + csv_text(text(gauge.name, '_', column));
    }
    file_->append(header + '\n');
    constexpr std::size_t at_once = 256;
    for (std::size_t first = 0; first < samples; first += at_once)
      add(from, first, std::min(at_once, samples - first));
    replacement.commit();
    file_.emplace(plan.gauge_path(), O_WRONLY);
  }

  void add(const NetCdf& from, std::size_t first, std::size_t count) const {
    const std::vector<double> times = from.get("gauge_time", {first}, {count});
    std::array<std::vector<double>, columns.size()> values;
    for (std::size_t n = 0; n < values.size(); ++n)
      values[n] = from.get(text("gauge_", columns[n]), {first, 0}, {count, gauges_});
    std::string rows;
    for (std::size_t row = 0; row < count; ++row) {
      rows += text(std::setprecision(14), times[row]);
      for (std::size_t n = row * gauges_; n < (row + 1) * gauges_; ++n) {
        for (const auto& variable : values) {
          rows += ',';
          if (variable[n] == result_fill) continue;  // the gauge is dry
          rows += single_ ? exact(static_cast<float>(variable[n])) : exact(variable[n]);
        }
      }
      rows += '\n';
    }
    file_->append(rows);
  }

 private:
  /// Scripts read these by their position, so they stay as they were released.
  static constexpr std::array columns{"surface", "u", "v"};

  std::size_t gauges_;
  bool single_;
  std::optional<OutputFile> file_;
};

}  // namespace undular::detail
