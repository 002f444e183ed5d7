// What the paper's drivers share: options, progress, figures with their bounds, and output.
#pragma once

#include <filesystem>
#include <functional>
#include <numeric>
#include <undular/undular.hpp>

#include "../progress.hpp"

struct Setup {
  int nx = 0;
  int ny = 0;     ///< 0 in 1D
  int order = 2;  ///< 0 for a Fourier method
  double lambda = 500;
  undular::Tableau method = undular::rk35();
  std::string note{};  ///< what else tells this set-up apart
};

struct Experiment {
  std::string name;
  std::string summary;
  std::string credit{};  ///< for the published data
  Setup paper;
  std::optional<Setup> quick{};  ///< left out where the paper's own set-up is as cheap
  std::vector<std::string> cases{};
};

/// The values that a figure may take, and where they come from.
struct Bound {
  double lowest, highest;
  std::string expected;
  std::string source;
};

/// Within a share of a recorded figure, plus the rounding of its printed digits.
Bound near(const std::string& printed, double share = 0.03, const std::string& source = "guard");
/// The same for a distance from published data, which may be as small as it likes.
Bound not_over(const std::string& printed, double share = 0.03);
Bound between(double lowest, double highest, const std::string& source);

struct Panel {
  std::string title, x_label, y_label;
  bool logarithmic = false;
};

class Driver {
 public:
  Setup setup;
  bool paper = false;

  /// Parses the options, runs `body`, writes the output, and returns the exit status.
  static int start(int argc, char** argv, const Experiment& experiment,
                   const std::function<void(Driver&)>& body);

  undular::Operator op() const { return undular::sbp(setup.order); }
  undular::SerreGreenNaghdi equations() const { return {.lambda = setup.lambda}; }
  bool wants(const std::string& name) const { return case_.empty() || case_ == name; }

  /// Integrates with the set-up's method, showing progress.
  template <class Real, class... Observers>
  void run(undular::Model<Real>& model, undular::State<Real>& state, double end,
           Observers... observers) {
    const auto show = [this, start = state.time(), end](const undular::Snapshot<Real>& now) {
      progress_.show((now.time() - start) / (end - start), now.time());
    };
    progress_.restart();
    const auto statistics =
        undular::integrate(model, state, end, {.method = setup.method, .tolerance = tolerance},
                           undular::each_step(show), std::move(observers)...);
    progress_.clear();
    evaluations_ +=
        static_cast<double>(statistics.rhs_evaluations) * static_cast<double>(state.grid().nodes());
    stepping_seconds_ += statistics.seconds;
  }
  double tolerance = 1e-6;

  /// The columns of a published file, or nothing if there is no data folder.
  std::optional<std::vector<std::vector<double>>> table(const std::string& file);
  std::optional<undular::Curve> data(const std::string& file);

  void figure(const std::string& name, double value, const std::optional<Bound>& bound = {});
  void line(const Panel& panel, const std::string& label, const undular::Curve& curve);
  void dots(const Panel& panel, const std::string& label, const undular::Curve& curve);

  /// Draws both, and returns the root mean square of their difference at the data's points.
  double compare(const Panel& panel, const std::string& label, const undular::Curve& ours,
                 const undular::Curve& published);

 private:
  void draw(const Panel& panel, const std::string& label, const char* style,
            const undular::Curve& curve);
  void write(const Experiment& experiment, const std::filesystem::path& folder,
             double seconds) const;

  ProgressLine progress_;
  std::filesystem::path data_;
  std::string case_;
  bool judged_ = true;  // bounds hold for the two standard set-ups only
  bool missed_data_ = false;
  int failures_ = 0;
  double evaluations_ = 0;
  double stepping_seconds_ = 0;
  std::string curves_, figures_;  // as CSV
};

using undular::detail::text;
