// What release 1.1.0 added to the library, by the paths and signatures that it gave them.
#include <fstream>
#include <undular/io/checkpoint.hpp>
#include <undular/io/fault_table.hpp>
#include <undular/io/nest.hpp>
#include <undular/io/result.hpp>
#include <undular/io/series.hpp>
#include <undular/io/spectrum_file.hpp>
#include <undular/tools.hpp>

namespace released {
using undular::tools::all_sides, undular::tools::axis_of, undular::tools::checksum_of,
    undular::tools::exact, undular::tools::excerpt, undular::tools::is_lower,
    undular::tools::is_utf8, undular::tools::LineReader, undular::tools::longitude_near,
    undular::tools::lower_case, undular::tools::name_of, undular::tools::on_first_rank,
    undular::tools::open_input, undular::tools::place, undular::tools::place_of_node,
    undular::tools::require_fit, undular::tools::text, undular::tools::time_slack,
    undular::tools::to_date, undular::tools::to_number, undular::tools::trimmed,
    undular::tools::unit_names, undular::tools::unit_vector, undular::tools::unknowns_at_a_node;
}

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  using namespace undular;
  using tools::require;

  std::ofstream("tide.csv") << "t (min),level (cm)\n0,0\n1,10\n2,0\n3,0\n";
  std::ofstream("sea.csv") << "frequency,density\n0.08,0\n0.1,1\n0.12,0\n";
  std::ofstream("fault.csv") << "lon,lat,depth (km),length (km),width (km),slip,strike,dip,rake\n"
                                "1,1,10,50,20,2,0,20,90\n";
  const Series tide = read_series("tide.csv", SeriesOptions{"2", Unit::unknown, std::nullopt});
  require(tide.curve.x[1] == 60 && tide.curve.y[1] == 0.1, "The record is misread.");
  const MeasuredSpectrum spectrum = read_spectrum("sea.csv", SpectrumOptions{});
  const FaultTable table = read_faults("fault.csv");
  require(table.in_degrees && !is_dtopo("fault.csv"), "The fault is misread.");
  require(std::abs(moment_magnitude(table.faults) - 7.2) < 0.01, "The magnitude is wrong.");

  const Grid ocean = Grid::sphere(walled(0, 2, 41), walled(0, 2, 41));
  const Grid bay = Grid::sphere(walled(1.4, 1.8, 21), walled(0.8, 1.2, 21));
  const Coastal equations{standard_gravity, false, true, 0.02};
  const OpenSide west =
      incoming(ocean, Side::west, [&](double t, double, double) { return tide.curve(t); });
  Model parent(ocean, equations, sbp(4), {-1000.0}, OpenSides(ocean, sbp(4), {west}));
  State state = parent.state({.surface = uplift(ocean, table.faults)});
  {
    NestRecorder recorder("bay.nc", state, nest_points({ocean}, {bay}, {Side::west}),
                          Interval{10, 0}, NestLabels{});
    integrate(parent, state, 170, {}, every(10, recorder));
  }
  Model child(bay, equations, sbp(4), {-1000.0},
              OpenSides(bay, sbp(4), {NestRecord("bay.nc").open_side(bay, Side::west, 0)}));
  State inside = child.state();
  Envelope envelope(inside, 0, 0.01);
  integrate(child, inside, 170, {}, each_step(envelope));
  require(envelope.field(Statistic::max_speed)(10, 0) > 1e-3, "No wave reached the nest.");

  const Grid flume(walled(0, 1000, 401));
  Paddle(flume, Coastal{}, sbp(4), {-10.0}, {.x = 500}).irregular(spectrum);
  static_assert(SourceTerm<Coriolis<>> && SourceTerm<ManningMap<>>);
}
