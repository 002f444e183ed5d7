// The part of main that prints and catches signals. Only main.cpp includes it.
#pragma once

#include <atomic>
#include <csignal>
#include <undular/study.hpp>

#include "../progress.hpp"

class Terminal final : public undular::Monitor {
 public:
  /// Only the first rank speaks. If it is `quiet`, it gives just warnings and errors.
  Terminal(bool is_first_rank, bool quiet)
      : warns_(is_first_rank), speaks_(is_first_rank && !quiet) {}
  ~Terminal() override { progress_.clear(); }
  Terminal(const Terminal&) = delete;
  Terminal& operator=(const Terminal&) = delete;

  int exit_status() const { return status_; }

  void print(const undular::Report& report) {
    for (const auto& [name, value] : report.facts) {
      if (speaks_) std::printf("%-20s %s\n", name.c_str(), value.c_str());
    }
    warned(report.warnings);
  }

  void warned(const std::vector<std::string>& warnings) override {
    progress_.clear();
    for (const std::string& warning : warnings) {
      if (warns_) std::fprintf(stderr, "warning: %s\n", warning.c_str());
    }
  }

  /// From here on a signal ends the run at the next step, with a checkpoint.
  void checked(const undular::Report& report) override {
    print(report);
    struct sigaction action {};
    action.sa_handler = [](int number) { caught_signal() = number; };
    action.sa_flags = SA_RESTART;
    for (const int number : {SIGINT, SIGTERM}) sigaction(number, &action, nullptr);
    std::signal(SIGXFSZ, SIG_IGN);  // a file size limit is then a full disk
    std::signal(SIGPIPE, SIG_IGN);  // a closed log is no reason to lose a run
  }

  void stepping_from(double time, bool is_resumed) override {
    progress_.clear();
    if (speaks_ && is_resumed) std::printf("Resuming at t = %g s\n", time);
    if (!std::exchange(has_stepped_, true)) progress_.restart();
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

  void finished(const undular::Summary& run) override {
    if (!speaks_) return;
    progress_.clear();
    const undular::Statistics& done = run.statistics;
    std::printf(
        "Reached t = %g s in %.1f s: %s steps, %.0f million node-evaluations a second\n", run.time,
        done.seconds, std::to_string(done.steps).c_str(),
        run.nodes * static_cast<double>(done.rhs_evaluations) / std::max(done.seconds, 1e-9) / 1e6);
    if (run.flood) {
      std::printf("max_runup %.4g m, flooded_area %.6g %s\n", run.flood->max_runup, run.flood->area,
                  run.dimensions == 1 ? "m" : "m2");
    }
    print_measures(run);
    const auto drift = [](double from, double to) {
      std::array<char, 32> words{};
      std::snprintf(words.data(), words.size(), from == 0 ? "from 0 to %g" : "%.2g",
                    from == 0 ? to : to / from - 1);
      return std::string(words.data());
    };
    std::printf("Relative %s of mass %s, of wave energy %s\nWrote %s\n",
                run.is_forced ? "change" : "drift", drift(run.first.mass, run.last.mass).c_str(),
                drift(run.first.wave_energy, run.last.wave_energy).c_str(), run.output.c_str());
  }

  void compared(const undular::MarkFit& fit) override {
    if (!speaks_) return;
    std::printf("Water came near %zu of %zu marks", fit.reached, fit.marks);
    if (fit.k)
      std::printf("; at %zu with a measured height, Aida's K = %.3f and kappa = %.3f", fit.compared,
                  *fit.k, *fit.kappa);
    std::printf("\nWrote %s\n", fit.path.c_str());
  }

 private:
  static void print_measures(const undular::Summary& run) {
    constexpr std::size_t most_gauges = 30;
    for (std::size_t n = 0; n < std::min(run.gauges.size(), most_gauges); ++n) {
      const undular::GaugeWaves& at = run.gauges[n];
      if (run.incident_height == 0 || std::isnan(at.height)) continue;
      std::printf(
          "gauge %s: Hm0 %.3g m, which is %.2f of the wavemaker's; Tp %.3g s, Tm-1,0 %.3g s\n",
          at.name.c_str(), at.height, at.height / run.incident_height, at.peak_period,
          at.energy_period);
    }
    for (const undular::RunupLevels& line : run.runups)
      std::printf("runup %s: 2%% of the waves pass %.4g m, and the highest reaches %.4g m\n",
                  line.name.c_str(), line.two_percent, line.highest);
    const char* unit = run.dimensions == 1 ? "m2" : "m3";
    for (const undular::SectionFlow& line : run.sections) {
      std::printf("section %s: a mean of %.4g %s/s, which is %.4g l/s/m; %.6g %s in all\n",
                  line.name.c_str(), line.mean, unit, 1000 * line.mean / line.length, line.volume,
                  unit);
    }
    if (!run.sections.empty()) std::puts(undular::SectionFlow::caveat);
  }

  static std::atomic<int>& caught_signal() {
    static constinit std::atomic<int> number = 0;
    return number;
  }

  bool warns_, speaks_;
  bool has_stepped_ = false;
  int status_ = 0;
  ProgressLine progress_;
};
