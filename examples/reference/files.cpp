#include <fstream>
#include <undular/io/fault_table.hpp>
#include <undular/io/read/fault_polygons.hpp>
#include <undular/io/read/netcdf_spectrum.hpp>
#include <undular/io/read/shape_file.hpp>
#include <undular/io/series.hpp>
#include <undular/io/spectrum_file.hpp>
#include <undular/io/survey.hpp>
#include <undular/output/checkpoint.hpp>
#include <undular/output/nest.hpp>
#include <undular/output/result.hpp>

#include "examples.hpp"

using namespace undular;

const Example tables_and_records([] {
  std::ofstream("tide.csv") << "t (min),level (cm)\n0,0\n1,10\n2,0\n";
  expect(read_table("tide.csv")[1][1] == 10 && read_curve("tide.csv").x[1] == 1);
  const Series series = read_series("tide.csv", {.column = "level"});
  expect(series.curve.x[1] == 60 && near(read_record("tide.csv").y[1], 0.1));
});

const Example published_faults_and_spectra([] {
  const std::string usgs = shipped("../tests/inputs/usgs-finite-fault/");
  const FaultTable table = read_faults(usgs + "complete_inversion.fsp");
  expect(table.in_degrees && !is_dtopo(usgs + "complete_inversion.fsp"));
  expect(read_fault_polygons(usgs + "FFM.geojson").faults.size() == table.faults.size());

  const std::string ww3 = shipped("../tests/inputs/wavewatch-and-cdip-spectra/");
  expect(near(read_netcdf_spectrum(ww3 + "ww3_spec.nc").height(),
              read_spectrum(ww3 + "ww3.spec").height(), 0.01));
});

const Example a_survey([] {
  std::ofstream("bed.xyz") << "x,y,depth (m)\n0,0,4\n10,0,2\n0,10,4\n10,10,2\n";
  const Survey survey("bed.xyz", {.coordinates = Unit::metres});
  std::puts(survey.description().c_str());
  expect(survey.columns() == 2 && survey.rows() == 2 && survey.points(0).back() == 10);
  expect(!survey.is_matrix() && !survey.is_profile() && survey.knows_its_shape());
  expect(survey.says_depth() && !survey.projection() && survey.distortion() == 0);

  const Grid grid(walled(0, 10, 5), walled(0, 10, 5));
  expect(near(survey.on(grid)(0, 2), 3) && survey.warnings().empty());
  expect(survey.share_where(grid, [](double depth) { return depth < 3; }).size() == 0);
});

const Example ground_that_moves([] {
  std::ofstream file("uplift.tt1");
  for (const int t : {0, 10}) {
    for (int n = 0; n < 6; ++n)
      file << t << ' ' << n % 3 * 5 << ' ' << 9 - n / 3 * 9 << ' ' << 1 + t << '\n';
  }
  file.close();
  const Survey frames("uplift.tt1", {.coordinates = Unit::metres, .has_times = true});
  expect(frames.times().size() == 2 && !frames.time_origin());
  frames.choose_frame(0);
  expect(frames.on(Grid(walled(0, 9, 4), walled(0, 9, 4)))(0, 0) == 1);
});

const Example maps_and_shapes([] {
  const Projection map = Projection::local({10, 44}, 44), globe = Projection::globe();
  expect(globe.is_geographic() && map.metres_per_unit() == 1);
  expect(Projection(map.wkt()).is_same_as(map) && map.cf_mapping().first == "mercator");
  expect(near(map.from_degrees({{10, 44.01}})[0].y, 1111, 0.01));
  expect(near(map.scale_at({0, 0}), 1, 0.01));

  Feature mole = read_features(shipped("cases/marina_walls.geojson")).all.front();
  globe.map_onto(map, mole.shape.parts[0]);
  expect(mole.properties["name"] == "west mole" && mole.shape.parts[0][0].x > 200);
});

const Example a_checkpoint([] {
  Model model(Grid(periodic(0, 100, 100)), Coastal{}, sbp(4), {-4});
  State state = model.state({.u = 1}), again = model.state();
  Simulation first(model, state);
  first.run(5);
  save_checkpoint("run.checkpoint", first, nullptr, {{"wind", "none"}});

  Simulation second(model, again);
  expect(load_checkpoint("run.checkpoint", second).at("wind") == "none" && again.time() == 5);
});

const Example a_result_file([] {
  const Grid grid(periodic(0, 100, 100));
  Model model(grid, Coastal{}, sbp(4), {-4});
  State state = model.state({.u = 1});
  Envelope envelope(state);
  const ResultPlan plan{.path = "current.nc",
                        .gauges = {{"pier", {50}}},
                        .gauge_totals = {{"gauge_mean_u", "m s-1", "mean velocity"}}};
  expect(plan.has_samples() && plan.positions().size() == 1);
  require_not_in_use(plan.path);
  {
    ResultWriter writer(plan, state);
    writer.write_bed(tabulate<double, Kokkos::DefaultHostExecutionSpace>(grid, -4));
    integrate(model, state, 4, {}, writer.record_every(2), writer.sample_every(1));
    const Statistics done = integrate(model, state, 5, {}, each_step(envelope));
    writer.record(state);
    writer.sample(state);
    writer.flush();
    writer.set_status(RunStatus::running, done);
    expect(writer.position().records == 4);
    writer.read_samples("gauge_u", 0, [&](const Curve& u) { expect(u.size() == 6); });
    writer.write_totals("gauge_mean_u", {1});
    writer.write(envelope);
    writer.close(done);
  }
  expect(result_attribute(plan.path, "status") == "complete");
  expect(std::filesystem::exists(plan.gauge_path()));
});

const Example a_nest([] {
  const Grid coarse(walled(0, 4000, 101)), fine(walled(3000, 4000, 101));
  const Coastal equations{.dispersion = false};
  Model parent(coarse, equations, sbp(4), {-10});
  State state = parent.state({.surface = [](double x) { return 0.01 * std::exp(-x * x / 1e5); }});
  {
    NestRecorder recorder("bay.boundary.nc", state, nest_points({coarse}, {fine}, {Side::west}),
                          Interval{2}, {{"parent", "ocean"}});
    integrate(parent, state, 400, {}, every(2, recorder));
    recorder.flush();
  }
  const NestRecord record("bay.boundary.nc");
  expect(record.label("parent") == "ocean" && record.times().back() == 400);
  Model child(fine, equations, sbp(4), {-10},
              OpenSides(fine, sbp(4), {record.open_side(fine, Side::west, 0)}));
  State inside = child.state();
  integrate(child, inside, 400);
  expect(near(inside.host(Quantity::surface)(0, 100), state.host(Quantity::surface)(0, 100), 0.02));
});
