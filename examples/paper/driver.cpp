#include "driver.hpp"

#include <CLI/CLI.hpp>
#include <ctime>

namespace {

std::string csv_row(std::initializer_list<std::string> cells) {
  std::string row;
  for (const std::string& cell : cells) row += (row.empty() ? "\"" : ",\"") + cell + '"';
  return row + '\n';
}

std::string digits(double value, int count) { return text(std::setprecision(count), value); }

std::string describe(const Setup& setup) {
  if (setup.order == 0) return text(setup.nx, " nodes, ", setup.note);
  const int stages = setup.method.stages();
  return text(setup.nx, setup.ny > 0 ? text(" x ", setup.ny) : "", " nodes, order ", setup.order,
              ", ",
              stages == 4   ? "rk4"
              : stages == 5 ? "rk35"
                            : "rk49",
              setup.note.empty() ? "" : ", " + setup.note);
}

}  // namespace

Bound near(const std::string& printed, double share, const std::string& source) {
  const double value = std::stod(printed);
  std::string last_digit = printed.substr(0, printed.find('e'));
  std::replace_if(
      last_digit.begin(), last_digit.end(), [](char c) { return c != '.'; }, '0');
  last_digit.back() = '1';
  const double rounding = std::stod(last_digit + printed.substr(last_digit.size())) / 2;
  const double slack = share * std::abs(value) + rounding;
  return {value - slack, value + slack, text(printed, " ± ", 100 * share, "%"), source};
}

Bound not_over(const std::string& printed, double share) {
  return {0, near(printed, share).highest, text("≤ ", printed, " + ", 100 * share, "%"), "guard"};
}

Bound between(double lowest, double highest, const std::string& source) {
  return {lowest, highest, lowest == 0 ? text("≤ ", highest) : text(lowest, " to ", highest),
          source};
}

int Driver::start(int argc, char** argv, const Experiment& experiment,
                  const std::function<void(Driver&)>& body) {
  Driver driver;
  std::optional<int> nx, ny, order;
  std::optional<double> lambda;
  std::filesystem::path output = "results";
  CLI::App app(text(experiment.summary,
                    "\nDefault: ", describe(experiment.quick.value_or(experiment.paper)), "."),
               experiment.name);
  app.add_flag("--paper", driver.paper,
               "Run the paper's own set-up: " + describe(experiment.paper));
  app.add_option("--nx", nx, "Nodes along x; in a series of grids, of the finest")
      ->check(CLI::PositiveNumber);
  if (experiment.paper.ny > 0)
    app.add_option("--ny", ny, "Nodes along y")->check(CLI::PositiveNumber);
  app.add_option("--order", order, "Order of the SBP operator: 2, 4, 6, or 8 without walls");
  app.add_option("--lambda", lambda, "The relaxation parameter, in m^2/s^2");
  if (!experiment.cases.empty())
    app.add_option("--case", driver.case_, "Run only this case")
        ->check(CLI::IsMember(experiment.cases));
  app.add_option("--data", driver.data_, "Folder of published data")
      ->envname("UNDULAR_DATA")
      ->check(CLI::ExistingDirectory);
  app.add_option("--output", output, "Folder for the CSV files")->capture_default_str();
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }
  Setup& setup = driver.setup =
      driver.paper ? experiment.paper : experiment.quick.value_or(experiment.paper);
  setup.nx = nx.value_or(setup.nx);
  setup.ny = ny.value_or(setup.ny);
  setup.order = order.value_or(setup.order);
  setup.lambda = lambda.value_or(setup.lambda);
  driver.judged_ = !nx && !ny && !order && !lambda;

  setenv("OMP_PROC_BIND", "false", 0);  // says what OpenMP does anyway, and spares Kokkos's warning
  const Kokkos::ScopeGuard kokkos;
  try {
    std::filesystem::create_directories(output);
    std::printf("%s: %s\n", experiment.name.c_str(), describe(setup).c_str());
    const Kokkos::Timer timer;
    body(driver);
    driver.write(experiment, output, timer.seconds());
  } catch (const undular::InputError& error) {
    std::fprintf(stderr, "error: %s\n", error.what());
    return 2;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "error: %s\n", error.what());
    return 3;
  }
  return driver.failures_ > 0 ? 1 : 0;
}

std::optional<std::vector<std::vector<double>>> Driver::table(const std::string& file) {
  if (!data_.empty()) return undular::read_table(data_ / file);
  missed_data_ = true;
  return std::nullopt;
}

std::optional<undular::Curve> Driver::data(const std::string& file) {
  if (!data_.empty()) return undular::read_curve(data_ / file);
  missed_data_ = true;
  return std::nullopt;
}

void Driver::figure(const std::string& name, double value, const std::optional<Bound>& bound) {
  const bool is_judged = bound && judged_;
  const bool holds = is_judged && bound->lowest <= value && value <= bound->highest;
  failures_ += is_judged && !holds ? 1 : 0;
  const std::string verdict = !is_judged ? "" : holds ? "ok" : "OUTSIDE";
  std::printf("  %-46s %11.4g  %-7s %s\n", name.c_str(), value, verdict.c_str(),
              bound ? bound->expected.c_str() : "");
  std::fflush(stdout);
  figures_ += csv_row(
      {name, digits(value, 4), bound ? bound->expected : "", bound ? bound->source : "", verdict});
}

void Driver::draw(const Panel& panel, const std::string& label, const char* style,
                  const undular::Curve& curve) {
  std::string prefix = csv_row({panel.title, panel.x_label, panel.y_label,
                                panel.logarithmic ? "log" : "linear", label, style});
  prefix.back() = ',';
  for (std::size_t n = 0; n < curve.size(); ++n)
    curves_ += text(std::setprecision(10), prefix, curve.x[n], ',', curve.y[n], '\n');
}

void Driver::line(const Panel& panel, const std::string& label, const undular::Curve& curve) {
  draw(panel, label, "line", curve);
}

void Driver::dots(const Panel& panel, const std::string& label, const undular::Curve& curve) {
  draw(panel, label, "dots", curve);
}

double Driver::compare(const Panel& panel, const std::string& label, const undular::Curve& ours,
                       const undular::Curve& published) {
  dots(panel, label, published);
  return undular::rms_difference(ours, published, std::max(setup.order, 4));
}

void Driver::write(const Experiment& experiment, const std::filesystem::path& folder,
                   double seconds) const {
  const std::string stem = case_.empty() ? experiment.name : experiment.name + "_" + case_;
  const auto save = [&](const char* suffix, const std::string& content) {
    std::ofstream file(folder / (stem + suffix));
    if (!(file << content << std::flush))
      throw undular::OutputError(
          text("Cannot write ", folder / (stem + suffix), "; check the folder and the disk."));
  };
  std::string cases;
  for (const std::string& name : experiment.cases) cases += name + " ";
  save(".csv", "panel,x_label,y_label,scale,series,style,x,y\n" + curves_);
  save("_figures.csv", "figure,value,expected,source,verdict\n" + figures_);
  save("_run.csv", "summary,credit,setup,paper_setup,cases,seconds,processor_seconds\n" +
                       csv_row({experiment.summary, experiment.credit, describe(setup),
                                describe(experiment.paper), cases, digits(seconds, 4),
                                digits(static_cast<double>(std::clock()) / CLOCKS_PER_SEC, 5)}));
  std::printf("%.2f s", seconds);
  if (evaluations_ > 0)
    std::printf(", %.0f million node-evaluations a second", evaluations_ / stepping_seconds_ / 1e6);
  std::printf("; wrote %s.csv\n", (folder / stem).c_str());
  if (missed_data_)
    std::puts("The comparison with published data was left out: give --data or set UNDULAR_DATA.");
  if (failures_ > 0) std::printf("%d figures lie outside their bounds.\n", failures_);
}
