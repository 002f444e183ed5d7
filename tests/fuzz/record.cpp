#include <undular/io/fault_table.hpp>
#include <undular/io/series.hpp>
#include <undular/io/spectrum_file.hpp>

// NOLINTNEXTLINE(*-naming)
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace undular::detail;
  const auto attempt = [&](const auto& is_sound) {
    std::istringstream in(std::string(data, size));
    try {
      if (!is_sound(in)) std::abort();
    } catch (const undular::InputError& error) {
      if (!is_utf8(error.what())) std::abort();
    }
  };
  const auto rises = [](const std::vector<double>& x) {
    return !x.empty() && std::is_sorted(x.begin(), x.end());
  };
  attempt([&](std::istream& in) { return rises(SeriesReader(in, "fuzz", {}).series.curve.x); });
  attempt([&](std::istream& in) { return rises(parse_spectrum(in, "fuzz", {}).density.x); });
  attempt([&](std::istream& in) { return !parse_faults(in, "fuzz").faults.empty(); });
  return 0;
}
