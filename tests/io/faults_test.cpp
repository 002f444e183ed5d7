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

TEST_CASE("SRCMOD's flag after a slip is no column", "[io][quick]") {
  const FaultTable table = faults_of(
      "% Mech : STRK = 140.0 DIP = 87.0 RAKE = 140.5\n% Invs : Nx = 2 Nz = 1\n"
      "% Invs : Dx = 2.00 km Dz = 1.50 km\n% Coordinates are given for top-center of each "
      "subfault\n"
      "% LAT LON X==EW Y==NS Z SLIP RAKE RISE TRUP\n"
      "36 -120.5 -18 22 0.5 0.25 x 135 1 8\n36.25 -120.5 -17 21 0.5 0.5 130 2 7\n");
  REQUIRE(table.faults.size() == 2);
  CHECK(values_of(table.faults[0]) ==
        std::array<double, 11>{-120.5, 36, 500, 2000, 1500, 0.25, 140, 87, 135, 8, 1});
  CHECK(values_of(table.faults[1]) ==
        std::array<double, 11>{-120.5, 36.25, 500, 2000, 1500, 0.5, 140, 87, 130, 7, 2});
}

TEST_CASE("A subfault's value that can hardly be right is named with its line", "[io][quick]") {
  const std::string head =
      "name,lon,lat,depth (km),length (km),width (km),slip (m),strike,dip,rake\n";
  const std::string good = head + "a,142,38,5,40,30,3,195,14,90\n";
  CHECK(faults_of(good + "b,143,39,5,40,30,60,-165,14,450\n").warnings.empty());
  for (const auto& [row, words] :
       {std::pair("b,143,39,5,40,30,-999,195,14,90", "f.txt:3: the slip is -999 m"),
        std::pair("b,143,39,5500,40,30,3,195,14,90", "f.txt:3: the depth is 5500 km"),
        std::pair("b,143,39,5,40,30,3,9999,14,90", "f.txt:3: the strike is 9999"),
        std::pair("b,143,39,5,40,30,3,195,14,-999", "f.txt:3: the rake is -999"),
        std::pair("b,-143,39,5,40,30,3,195,14,90", "km from the first"),
        std::pair("Whole rupture,143,39,5,40,30,3,195,14,90", "f.txt:3: this row sums")})
    check_warns(faults_of(good + row).warnings, words);
  check_warns(faults_of(head + "a,142,38,5,40,30,3,3.403,0.244,1.571\n").warnings, "radians");
}

TEST_CASE("The point of a subfault is heeded in brackets, and doubted in a title", "[io][quick]") {
  const std::string rest =
      ";length (km);width (km);slip;strike;dip;rake\n142;38;9;40;30;3;195;14;90\n";
  CHECK(faults_of("lon;lat;depth (centroid, km)" + rest).faults.at(0).reference ==
        Fault::Reference::centre);
  const std::string table = "lon;lat;depth (km)" + rest;
  check_warns(faults_of("# Coordinates are of each subfault's centre\n" + table).warnings,
              "set reference");
  for (const char* title : {"# The top centre of each subfault\n", "# From the Warning Center\n"})
    CHECK(faults_of(title + table).warnings.empty());
}

TEST_CASE("Degrees west and south are negative", "[io][quick]") {
  const auto [names, place] = GENERATE(std::pair("lon (deg W),lat (deg S)", "72,35"),
                                       std::pair("Longitude (°W),Latitude (°S)", "-72,-35"),
                                       std::pair("lon_W,lat_S", "72,35"),
                                       std::pair("lon (deg E/W),lat (deg N/S)", "-72,-35"));
  const Fault fault = faults_of(detail::text(names, ",depth,length,width,slip,strike,dip,rake\n",
                                             place, ",9000,40000,30000,3,16,14,90\n"))
                          .faults.at(0);
  CHECK(std::array{fault.x, fault.y} == std::array<double, 2>{-72, -35});
  CHECK_FALSE(detail::Column::of("lon (deg E/W)").counts_backwards());
}
