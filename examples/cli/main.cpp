// The `undular` command.
#include <ogr_srs_api.h>

#include <CLI/CLI.hpp>
#include <undular/study/key_reference.hpp>

#include "launch.hpp"
#include "plot.hpp"
#include "terminal.hpp"

namespace {

constexpr int bad_input = 2;
constexpr int failed = 3;

int complain(const std::exception& error, bool speaks = true) {
  if (speaks) std::fprintf(stderr, "error: %s\n", error.what());
  return dynamic_cast<const undular::InputError*>(&error) != nullptr ? bad_input : failed;
}

int run(const std::string& path, const std::vector<std::string>& overrides,
        const undular::RunOptions& options, bool only_checks, bool quiet) {
  const Launch launch;
  const undular::Ranks& ranks = launch.ranks();
  OSRSetPROJEnableNetwork(0);
  try {
    undular::Case given;
    ranks.together([&] { given = undular::read_case(path, overrides); });
    const undular::Study study(given, ranks);
    Terminal terminal(ranks.rank() == 0, quiet);
    if (!only_checks) study.run(options, terminal);
    if (only_checks) terminal.print(study.check(options.nests));
    return terminal.exit_status();
  } catch (const undular::Error& error) {  // every rank has this one
    return complain(error, ranks.rank() == 0);
  } catch (const std::exception& error) {
    complain(error);
    launch.abort_others(failed);
    return failed;
  }
}

int dispatch(int argc, char** argv) {
  CLI::App app("Dispersive water waves, from a case file to NetCDF and a picture.", "undular");
  app.set_version_flag("--version", "undular " + std::string(undular::version) + " (" +
                                        undular::kokkos_description() + ")");
  app.footer(
      "Exit status: 0 done; 2 bad input; 3 the run failed; 128 + the signal after an interrupt.");
  app.require_subcommand(1);
  std::string path, picture;
  std::vector<std::string> overrides;
  undular::RunOptions options;
  bool quiet = false;

  CLI::App* run_command = app.add_subcommand("run", "Run a case");
  CLI::App* check = app.add_subcommand(
      "check", "Read and check a case, and estimate its cost, without running it");
  for (CLI::App* command : {run_command, check}) {
    command->add_option("case", path, "The case file")->type_name("CASE.toml")->required();
    command->add_option("--set", overrides, "Override a key, as in grid.nx=640")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
    command->add_flag("--nests", options.nests,
                      "Take in the nests that have a case file of their own");
  }
  CLI::Option* resume = run_command->add_flag(
      "--resume", options.resume, "Go on from the checkpoint, to a later end if you set one");
  run_command->add_flag("--overwrite", options.overwrite, "Replace existing results")
      ->excludes(resume);
  run_command->add_flag("--quiet", quiet, "Print only warnings and errors");

  CLI::App* plot =
      app.add_subcommand("plot", "Draw a result's bed, surface, envelope, gauges and energy");
  plot->add_option("result", path, "The result file")->type_name("RESULT.nc")->required();
  plot->add_option("--output", picture, "A .png, or a .gif for an animation; by default RESULT.png")
      ->type_name("FILE");
  CLI::App* keys = app.add_subcommand("keys", "List the keys of a case file");
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : bad_input;
  }
  if (keys->parsed()) return std::fputs(undular::key_reference().c_str(), stdout) < 0 ? failed : 0;
  if (plot->parsed()) return plot_result(path, picture);
  return run(path, overrides, options, check->parsed(), quiet);
}

}  // namespace

int main(int argc, char** argv) {
  try {
    return dispatch(argc, argv);
  } catch (const std::exception& error) {
    return complain(error);
  }
}
