// Checks or runs a case. It prints nothing, and knows no signals or exit codes.
#pragma once

#include "site.hpp"

struct Request {
  bool check_only = false;
  bool resume = false;
  bool overwrite = false;
};

/// What a run that reached its end has to tell.
struct Summary {
  double time;
  undular::Statistics statistics;
  double nodes;  ///< that are not land
  int dimensions;
  undular::Invariants first, last;
  bool is_forced;  ///< whether sources add or take mass and energy
  std::optional<undular::Flood> flood;
  std::filesystem::path output;
};

/// Hears how a job goes, on every rank, and may ask it to stop.
class Monitor {
 public:
  virtual ~Monitor() = default;
  /// The case is sound, and nothing has been written yet.
  virtual void checked(const Report& report) = 0;
  virtual void starting() = 0;
  virtual void stepping_from(double time, bool is_resumed) = 0;
  /// After each step; `done` is the share of this job's span.
  virtual void reached(double time, double done) = 0;
  /// Above 0 once the job should save a checkpoint and stop.
  virtual int stop_request() const = 0;
  /// `request` is the highest of any rank's.
  virtual void stopped(double time, int request) = 0;
  virtual void finished(const Summary& summary) = 0;
};

/// In one precision. Every rank must call.
template <class Real>
void run_case(const Case& settings, Site site, const Request& request, Monitor& monitor);
