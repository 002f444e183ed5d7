#pragma once

#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <string>

/// A bar with the time remaining on a terminal, and a plain line now and then in a log.
class ProgressLine {
 public:
  void restart() {
    started_ = Clock::now();
    shown_ = 0;
  }

  /// `done` is the share of the work since restart().
  void show(double done, double simulated_time) {
    const double elapsed = std::chrono::duration<double>(Clock::now() - started_).count();
    // A log gets a line each second at first, and each five minutes in the end.
    if (elapsed - shown_ < (terminal_ ? 0.2 : std::clamp(shown_ / 2, 1.0, 300.0)) || done <= 0)
      return;
    shown_ = elapsed;
    const auto left = std::lround(std::min(elapsed * (1 - done) / done, 1e9));
    if (terminal_) {
      constexpr std::size_t width = 30;
      std::string bar(static_cast<std::size_t>(std::min(done, 1.0) * width), '#');
      bar.resize(width, '.');
      std::printf("\r\033[K[%s] ", bar.c_str());
    }
    std::printf("%3.0f%%  t = %.5g s  %ld:%02ld:%02ld left%s", 100 * done, simulated_time,
                left / 3600, left / 60 % 60, left % 60, terminal_ ? "" : "\n");
    std::fflush(stdout);
  }

  void clear() const {
    if (terminal_ && shown_ > 0) std::printf("\r\033[K");
    std::fflush(stdout);
  }

 private:
  using Clock = std::chrono::steady_clock;

  // mpirun gives its ranks a terminal, even when it writes to a log itself.
  bool terminal_ = isatty(STDOUT_FILENO) != 0 && std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr;
  Clock::time_point started_ = Clock::now();
  double shown_ = 0;
};
