// The part of main that prints and catches signals. Only main.cpp includes it.
#pragma once

#include <atomic>
#include <csignal>

#include "../progress.hpp"
#include "job.hpp"

class Terminal final : public Monitor {
 public:
  /// Only the first rank speaks. If it is `quiet`, it gives just warnings and errors.
  Terminal(bool is_first_rank, bool quiet)
      : warns_(is_first_rank), speaks_(is_first_rank && !quiet) {}
  ~Terminal() override { progress_.clear(); }
  Terminal(const Terminal&) = delete;
  Terminal& operator=(const Terminal&) = delete;

  int exit_status() const { return status_; }

  void checked(const Report& report) override {
    for (const auto& [name, value] : report.facts) {
      if (speaks_) std::printf("%-20s %s\n", name.c_str(), value.c_str());
    }
    std::fflush(stdout);
    for (const std::string& warning : report.warnings) {
      if (warns_) std::fprintf(stderr, "warning: %s\n", warning.c_str());
    }
  }

  /// From here on a signal ends the run at the next step, with a checkpoint.
  void starting() override {
    struct sigaction action {};
    action.sa_handler = [](int number) { caught_signal() = number; };
    action.sa_flags = SA_RESTART;
    for (const int number : {SIGINT, SIGTERM}) sigaction(number, &action, nullptr);
    std::signal(SIGXFSZ, SIG_IGN);  // a file size limit is then a full disk
    std::signal(SIGPIPE, SIG_IGN);  // a closed log is no reason to lose a run
  }

  void stepping_from(double time, bool is_resumed) override {
    if (speaks_ && is_resumed) std::printf("Resuming at t = %g s\n", time);
    progress_.restart();
  }

  void reached(double time, double done) override {
    if (speaks_) progress_.show(done, time);
  }

  int stop_request() const override { return caught_signal(); }

  void stopped(double time, int signal) override {
    progress_.clear();
    if (warns_) std::fprintf(stderr, "Interrupted at t = %g s; add --resume to go on.\n", time);
    status_ = 128 + signal;
  }

  void finished(const Summary& run) override {
    using undular::tools::text;
    if (!speaks_) return;
    progress_.clear();
    const undular::Statistics& done = run.statistics;
    std::printf("Reached t = %g s in %.1f s: %s steps, %.0f million node-evaluations a second\n",
                run.time, done.seconds, text(done.steps).c_str(),
                run.nodes * static_cast<double>(done.rhs_evaluations) / done.seconds / 1e6);
    if (run.flood) {
      std::printf("max_runup %.4g m, flooded_area %.6g %s\n", run.flood->max_runup, run.flood->area,
                  run.dimensions == 1 ? "m" : "m2");
    }
    const auto drift = [](double from, double to) {
      return from == 0 ? text("from 0 to ", to) : text(std::setprecision(2), to / from - 1);
    };
    std::printf("Relative %s of mass %s, of wave energy %s\nWrote %s\n",
                run.is_forced ? "change" : "drift", drift(run.first.mass, run.last.mass).c_str(),
                drift(run.first.wave_energy, run.last.wave_energy).c_str(), run.output.c_str());
  }

 private:
  static std::atomic<int>& caught_signal() {
    static constinit std::atomic<int> number = 0;
    return number;
  }

  bool warns_, speaks_;
  int status_ = 0;
  ProgressLine progress_;
};
