#include <undular/io/checkpoint.hpp>

// NOLINTNEXTLINE(*-naming)
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace undular;
  static const Kokkos::ScopeGuard kokkos;
  // The model of tests/formats/1, whose checkpoint is the seed.
  const auto bed = [](double x) { return x / 16 - 2; };
  const auto land = [](double x, double y) { return x > 9.5 && y > 2.5; };
  static Model model(Grid(walled(0, 11, 12), walled(0, 4, 5)), SerreGreenNaghdi{}, sbp(2),
                     {.elevation = bed, .land = land}, no_sources, NodeTraversal{});

  // Half of the inputs get a true checksum, or none would get past the header.
  std::string content(data, size);
  if (const std::size_t end = content.find("\nchecksum=") + 1; end > 0 && size % 2 == 0) {
    content.replace(end, content.find('\n', end) - end,
                    "checksum=" + detail::checksum_of(content.substr(0, end)));
  }
  std::ofstream("fuzz.checkpoint", std::ios::binary) << content;
  State state = model.state();
  Envelope envelope(state);
  Simulation simulation(model, state);
  try {
    load_checkpoint("fuzz.checkpoint", simulation, &envelope);
    simulation.run(state.time() + 1,
                   each_step([](const Snapshot<>& /*now*/) { return Flow::stop; }));
  } catch (const Error&) {
    return 0;
  }
  return 0;
}
