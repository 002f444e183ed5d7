#include <fstream>
#include <undular/study.hpp>
#include <undular/study/key_reference.hpp>

#include "examples.hpp"

using namespace undular;

const Example a_case_and_its_keys([] {
  std::ofstream("lake.toml") << "grid = {x = [0, 1000], dx = 10}\ntime.end = 60\n";
  Case lake = read_case("lake.toml", {"time.end=30"});
  lake.set("bed.elevation", -2).add("gauge", {{"name", "lee"}, {"x", 1000}});
  lake.override_with("grid.dx=20");
  expect(lake.path().stem() == "lake" && lake.text().starts_with("grid"));

  Report report = Study(lake).check();
  expect(report.warnings.empty());
  report.fact("surveyed in", 2024);
  report.warn("The survey is ", 2, " years old.");
  expect(case_keys().size() > 100 && key_reference().find("dx") != std::string::npos);
});

const Example a_study_with_parts_of_your_own([] {
  Study study(Case("current", R"(
      grid = {x = [0, 1000], dx = 10}
      boundary.x = "periodic"
      initial.u = 1
      time.end = 100)"));
  double speed = 0;
  study.force_with(Manning(0.03));
  study.record({"flux", "m2 s-1", "discharge", [](const Water& at) { return at.h * at.u; }});
  study.observe(at_times({100}, [&](const auto& now) { speed = now.host(Quantity::u)(0, 0); }));

  struct Progress : Monitor {
    double share = 0;
    void reached(double /*time*/, double done) override { share = done; }
  } monitor;
  expect(study.run({.overwrite = true}, monitor).is_complete && near(monitor.share, 1));
  expect(near(speed, 1 / (1 + 9.81 * 0.03 * 0.03 * 100), 1e-3));
});
