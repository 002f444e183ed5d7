// The height of a bore's first wave against its Froude number.
#include <numeric>

#include "bore.hpp"

using namespace undular;

int main(int argc, char** argv) {
  const Experiment experiment{
      .name = "favre_froude",
      .summary = "The largest wave of an undular bore against the Froude number.",
      .credit = "Favre 1935 and Treske 1994 (laboratory)",
      .paper = {.nx = 4000}};
  return Driver::start(argc, argv, experiment, [](Driver& driver) {
    const Grid grid(periodic(-150, 150, driver.setup.nx));
    const double trip =
        grid.x().coordinate(static_cast<int>((63.5 + 150) / grid.x().spacing()) + 1);
    const std::array expected{"0.097", "0.265", "0.432", "0.598"};
    Curve amplitudes;
    for (int n = 0; n < 8; ++n) {
      const Bore bore{0.02 + 0.04 * n};
      Model model(grid, driver.equations(), driver.op(), {.still_level = Bore::h0});
      State state = model.state(bore.initial());
      const Probe probe(state, {{trip}}, {Quantity::elevation});
      const auto until_it_arrives = [&](const Snapshot<>& now) {
        return probe(now)[0] > 1.1 * bore.epsilon * Bore::h0 ? Flow::stop : Flow::proceed;
      };
      driver.run(model, state, 350 * Bore::time_unit(), each_step(until_it_arrives));
      const Curve height = profile(state, Quantity::elevation).within(10, 70);
      amplitudes.add(bore.froude(), *std::max_element(height.y.begin(), height.y.end()) / Bore::h0);
      if (n % 2 == 1)
        driver.figure(text("a / h0 at ε = ", bore.epsilon), amplitudes.y.back(),
                      near(expected[n / 2]));
    }

    const Panel panel{"Largest wave", "Froude number", "a / h0"};
    driver.line(panel, "Undular", amplitudes);
    std::vector<double> errors;
    for (const auto& [author, depth] :
         {std::pair{"Favre", 100}, {"Favre", 200}, {"Treske", 80}, {"Treske", 160}}) {
      if (const auto measured = driver.data(text("Froude/", author, "_amplmax_", depth, ".txt"))) {
        driver.dots(panel, text(author, ", h0 = ", depth, " mm"), *measured);
        // From ε = 0.06 to 0.3. Higher bores break, which this model cannot.
        const Curve unbroken = measured->within(amplitudes.x[1], amplitudes.x.back());
        for (std::size_t n = 0; n < unbroken.size(); ++n)
          errors.push_back(amplitudes(unbroken.x[n], 2) - unbroken.y[n]);
      }
    }
    if (errors.empty()) return;
    const double squares = std::inner_product(errors.begin(), errors.end(), errors.begin(), 0.0);
    driver.figure("RMS of a / h0 against the laboratories",
                  std::sqrt(squares / static_cast<double>(errors.size())),
                  between(0, 0.031, "guard"));
  });
}
