// What a result file is to hold. Needs the `io` component.
#pragma once

#include <filesystem>
#include <map>
#include <undular/analysis/probe.hpp>
#include <undular/io/read/projection.hpp>
#include <undular/output/fields.hpp>

namespace undular {

struct NamedGauge {
  std::string name;
  Position position;
};

struct ResultVariable {
  std::string name, units, long_name;
};

/// Named places, such as sections, with a value at each sample of the gauges and some for the whole
/// run.
struct PlaceList {
  std::string dimension;  ///< their names go to DIMENSION_name
  std::vector<std::string> names;
  ResultVariable sampled;
  std::vector<ResultVariable> totals{};
};

/// All that a result file must know before its first record. Only `path` is needed.
struct ResultPlan {
  std::filesystem::path path;
  std::string title{};
  std::string case_text{};
  std::optional<Projection> projection{};
  std::vector<NamedGauge> gauges{};
  /// The times gauge_start + n gauge_interval, n = 0, ..., gauge_samples - 1, for which room is
  /// made at once. Without them the file is rewritten each time that its samples double.
  double gauge_start = 0;
  double gauge_interval = 0;
  std::size_t gauge_samples = 0;
  /// What t = 0 is, in seconds since 1970 in UTC. With it, times are CF dates.
  std::optional<double> origin{};
  std::vector<RecordedField> fields{};  ///< of your own, to record beside the usual ones
  std::map<std::string, std::string> attributes{};  ///< global texts of your own

  std::vector<PlaceList> lists{};
  std::vector<ResultVariable> gauge_totals{};  ///< with a value at each gauge for the whole run

  /// Whether anything is recorded against `gauge_time`.
  bool has_samples() const { return !gauges.empty() || !lists.empty(); }

  /// Of the gauges.
  std::vector<Position> positions() const {
    std::vector<Position> result(gauges.size());
    std::transform(gauges.begin(), gauges.end(), result.begin(),
                   [](const NamedGauge& gauge) { return gauge.position; });
    return result;
  }

  /// NAME_gauges.csv, beside NAME.nc.
  std::filesystem::path gauge_path() const {
    return path.parent_path() / (path.stem().string() + "_gauges.csv");
  }
};

/// How far a result file has been written.
struct ResultPosition {
  std::size_t records = 0;
  std::size_t gauge_samples = 0;
};

}  // namespace undular
