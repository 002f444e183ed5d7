#include "plot.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <undular/support/error.hpp>
#include <vector>

#include "plot_script.hpp"

namespace {

constexpr int lacks_modules = 86;

/// No shell is involved, and nothing is imported from the current folder.
int run_python(const std::string& python, const std::string& result, const std::string& picture) {
  std::vector<std::string> arguments{python, "-c",
                                     "import sys\n"
                                     "sys.path = [folder for folder in sys.path if folder]\n"
                                     "try:\n    import matplotlib, netCDF4\n"
                                     "except ImportError:\n    sys.exit(" +
                                         std::to_string(lacks_modules) + ")\n" + plot_script};
  if (!picture.empty()) arguments.push_back("--output=" + picture);
  arguments.insert(arguments.end(), {"--", result});
  std::vector<char*> pointers(arguments.size() + 1);
  for (std::size_t n = 0; n < arguments.size(); ++n) pointers[n] = arguments[n].data();
  pid_t child = 0;
  int status = 0;
  if (posix_spawnp(&child, python.c_str(), nullptr, nullptr, pointers.data(), environ) != 0)
    return lacks_modules;
  waitpid(child, &status, 0);
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

}  // namespace

int plot_result(const std::string& result, const std::string& picture) {
  const char* chosen = std::getenv("UNDULAR_PYTHON");
  // The system's modules belong to the system's Python, which need not be first on the PATH.
  for (const char* python :
       chosen != nullptr ? std::vector{chosen} : std::vector{"/usr/bin/python3", "python3"}) {
    const int status = run_python(python, result, picture);
    if (status != lacks_modules) return status;
  }
  throw undular::Error(
      "Plots need Python 3 with matplotlib and netCDF4. Install python3-matplotlib and "
      "python3-netcdf4, "
      "or set UNDULAR_PYTHON to an interpreter that has them.");
}
