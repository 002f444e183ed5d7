// Subfaults, in the layouts that their publishers use. The values are made up.
#include <undular/io/fault_table.hpp>

#include "support/catch.hpp"

using namespace undular;

namespace {

FaultTable faults_of(const std::string& content) {
  std::istringstream in(content);
  return detail::parse_faults(in, "f.txt");
}

std::array<double, 11> values_of(const Fault& f) {
  return {f.x,      f.y,   f.depth, f.length,       f.width,    f.slip,
          f.strike, f.dip, f.rake,  f.rupture_time, f.rise_time};
}

}  // namespace

TEST_CASE("UCSB's headings have long names and units", "[io][quick]") {
  const auto [slip, metres] = GENERATE(std::pair("slip(cm)", 2.5), std::pair("slip (mm)", 0.25));
  const FaultTable table = faults_of(detail::text(
      "#Note 1: a remark\n#Total number of fault_segments=     1\n"
      "#Fault_segment=   1 nx(Along-strike)=   1 Dx= 25.00 km ny(downdip)=   1 Dy= 20.00 km\n"
      "#+++Boundary of Fault_segment+++     1\n#Lon.    Lat.    Depth\n 144.5 39.5 7.5\n"
      "#Lat.  Lon.  depth  ",
      slip,
      "  rake  strike  dip  rupture_initial_time(s)  rise_time_starting(s)  rise_time_ending(s)  "
      "rigidity(dyne/cm2)\n 39 144 9 250 80 198 10 150 2 3 0.3E+12\n"));
  REQUIRE(table.faults.size() == 1);
  CHECK(values_of(table.faults[0]) ==
        std::array<double, 11>{144, 39, 9e3, 25e3, 2e4, metres, 198, 10, 80, 150, 5});
  CHECK((table.has_times && table.faults[0].reference == Fault::Reference::centre));
}
