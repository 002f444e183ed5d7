// What a study tells of itself. It prints nothing, and knows no signals or exit codes.
#pragma once

#include <filesystem>
#include <iomanip>
#include <undular/analysis/envelope.hpp>
#include <undular/analysis/invariants.hpp>
#include <undular/time/stepper.hpp>

namespace undular {

/// What a user should know before the run.
struct Report {
  std::vector<std::pair<std::string, std::string>> facts;  ///< each with its name
  std::vector<std::string> warnings;

  /// Each joins its parts, with numbers to four digits.
  template <class... Parts>
  void fact(const std::string& name, const Parts&... value) {
    facts.emplace_back(name, detail::text(std::setprecision(4), value...));
  }
  template <class... Parts>
  void warn(const Parts&... message) {
    warnings.push_back(detail::text(std::setprecision(4), message...));
  }
};

/// How the highest water near a case's marks compares with the heights measured there.
struct MarkFit {
  std::filesystem::path path{};  ///< of the table that was written
  std::size_t marks = 0, reached = 0, compared = 0;
  /// Aida's: the geometric mean of measured over computed height, and its geometric standard
  /// deviation.
  std::optional<double> k{}, kappa{};
};

/// Each of these counts from `output.statistics_from`, in SI units, and is NaN where it is unknown.
struct GaugeWaves {
  std::string name;
  double height, peak_period, energy_period;  ///< Hm0, Tp and Tm-1,0
};
struct SectionFlow {
  std::string name;
  double mean, volume;
  double length;  ///< 1 in 1D

  /// Whoever shows such a flow should show this too.
  static constexpr const char* caveat =
      "Overtopping by waves comes out too low, which is the unsafe side: a sixth to a half of "
      "EurOtop's on dikes, and a quarter or less on vertical walls.";
};
struct RunupLevels {
  std::string name;
  double two_percent, highest;
};

/// What the run of one grid has to tell.
struct Summary {
  std::string name{};  ///< of a nest; empty for the case's own grid
  double time = 0;
  bool is_complete = false;  ///< or else it was stopped, and can be resumed
  Statistics statistics{};
  double nodes = 0;  ///< that are not land
  int dimensions = 0;
  Invariants first{}, last{};
  bool is_forced = false;  ///< whether sources add or take mass and energy
  std::optional<Flood> flood{};
  std::filesystem::path output{};
  double incident_height = 0;  ///< the Hm0 of the wavemakers, in m
  std::vector<SectionFlow> sections{};
  // On the first rank only.
  std::vector<GaugeWaves> gauges{};
  std::vector<RunupLevels> runups{};
  // Of the case's own grid only.
  std::optional<MarkFit> marks{};
  std::vector<Summary> nests{};  ///< all that were run, each after its parent
};

/// Hears how a run goes, on every rank, and may ask it to stop. Override what you need.
class Monitor {
 public:
  virtual ~Monitor() = default;
  /// The case is sound, and nothing has been written yet.
  virtual void checked(const Report& /*report*/) {}
  /// A nest is about to start, and its parent's record has shown these.
  virtual void warned(const std::vector<std::string>& /*warnings*/) {}
  /// A grid's first step is about to be taken, at a time in s.
  virtual void stepping_from(double /*time*/, bool /*is_resumed*/) {}
  /// After each step; `done` is the share of this call's work, over all grids.
  virtual void reached(double /*time*/, double /*done*/) {}
  /// Above 0 once the run should save a checkpoint and stop.
  virtual int stop_request() const { return 0; }
  /// `request` is the highest of any rank's, or 0 if an observer stopped the run.
  virtual void stopped(double /*time*/, int /*request*/) {}
  /// A grid has reached its end, and its files are written.
  virtual void finished(const Summary& /*summary*/) {}
  /// All grids have, and so has the table of marks.
  virtual void compared(const MarkFit& /*fit*/) {}
};

}  // namespace undular
