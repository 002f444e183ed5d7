// Series, spectra and faults, in the layouts that their publishers use.
#include <complex>
#include <undular/io/fault_table.hpp>
#include <undular/io/series.hpp>
#include <undular/io/spectrum_file.hpp>

#include "support/catch.hpp"

using namespace undular;

namespace {

Series series_of(const std::string& content, const SeriesOptions& options = {}) {
  std::istringstream in(content);
  return detail::SeriesReader(in, "s.csv", options).series;
}

MeasuredSpectrum spectrum_of(const std::string& content, const SpectrumOptions& options = {}) {
  std::istringstream in(content);
  return detail::parse_spectrum(in, "s.txt", options);
}

double mean_direction(const MeasuredSpectrum& spectrum) {
  std::complex<double> sum;
  for (const Wave& wave : spectrum.waves(1e9))
    sum += std::polar(wave.amplitude * wave.amplitude,
                      wave.direction.value() * std::numbers::pi / 180);
  return std::arg(sum) * 180 / std::numbers::pi;
}

constexpr double noon = 1714996800;  // on 2024-05-06, in seconds since 1970

}  // namespace

TEST_CASE("A series reads the same in every layout", "[io][quick]") {
  const SeriesOptions dated{.origin = noon};
  for (const auto& [content, options] : std::vector<std::pair<std::string, SeriesOptions>>{
           {"0 0\n360 0.25\n720 -0.5\n", {}},
           {"720,-0.5\n360,0.25\n0,0\n", {}},
           {"# time (min)  eta (cm)\n0 0\n6 25\n12 -50\n", {}},
           {"Time (h)   Water surface (mm)\n0 0\n0.1 250\n0.2 -500\n", {}},
           {"time(s) water surface(cm)\n0 0\n360 25\n720 -50\n", {}},
           {"time（min）,eta［cm］\n0,0\n6,25\n12,-50\n", {}},
           {"Date Time,Water Level (cm),\n2024-05-06 12:00:00,0,\n2024-05-06 12:06:00,25,\n"
            "2024-05-06 12:12:00,-50,\n",
            dated},
           {"time,eta\nms,cm\n0,0\n360000,25\n720000,-50\n", {}},
           {"\"eta [dm]\";\"t [s]\"\n0;0\n2,5;360\n-5;720\n", {}},
           {"t_s,g5_cm,g7_cm\n0,9,0\n360,9,25\n720,9,-50\n", {.column = "g7"}},
           {"0 9 0\n360 9 25\n720 9 -50\n", {.column = "3", .units = Unit::centimetres}},
           {"time,eta\n1714996800,0\n1714997160,0.25\n1714997520,-0.5\n", dated},
           {"time,eta\n0,0\n360,0.2\n360,0.3\n720,-0.5\n", {}},
           {"Date Time, Water Level, Sigma, O or I (for verified), F, R, L, Quality \n"
            "2024-05-06 12:00,0.000,0.06,0,0,0,0,v\n2024-05-06 "
            "12:06,0.250,0.06,0,0,0,0,v\n2024-05-06 12:12,-0.500,,0,0,0,0,p\n",
            dated},
           {"\"Date\",\"Time (GMT)\",\"Predicted (m)\",\"Verified "
            "(cm)\"\n\"2024/05/06\",\"12:00\",\"-\",\"0\"\n"
            "\"2024/05/06\",\"12:06\",\"1.2\",\"25\"\n\"2024/05/06\",\"12:12\",\"1.1\",\"-50\"\n",
            {.column = "verified", .origin = noon}},
           {"time,sea_level\nUTC,m\n2024-05-06T21:00:00+09:00,0\n2024-05-06T12:06:00Z,0.25\n2024-"
            "05-06T12:12Z,-0.5\n",
            dated},
           {"time,eta\n2024-05-06T17:30:00+0530,0\n2024-05-06T08:36:00-03:30,0.25\n"
            "2024-05-06T12:12Z,-0.5\n",
            dated},
           {"t,z\n0,0\n180,-99.999\n360,0.25\n540,-99.99\n720,-0.5\n", {}},
           {"06.05.2024 12:00:00 0\n06.05.2024 12:06:00 0,25\n06.05.2024 12:12:00 -0,5\n", {}},
           {"#YY  MM DD hh mm ss T   HEIGHT\n#yr  mo dy hr mn  s -      m\n2024 05 06 12 12 00 1 "
            "4769.000\n"
            "2024 05 06 12 09 00 2 9999.000\n2024 05 06 12 06 00 1 4769.750\n2024 05 06 12 00 00 1 "
            "4769.500\n",
            dated}}) {
    CAPTURE(content);
    const Curve curve = series_of(content, options).curve;
    REQUIRE(curve.size() == 3);
    for (int n = 0; n < 3; ++n) {
      CHECK_THAT(curve.x[n], WithinAbs(360 * n, 1e-9));
      CHECK_THAT(curve.y[n], WithinAbs(std::array{0.0, 0.25, -0.5}[n], 1e-12));
    }
  }
}

TEST_CASE("Short gaps are bridged, and a doubtful series is refused with its cause",
          "[io][quick]") {
  const Series bridged = series_of("t,z\n0,1\n1,\n2,NaN\n3,-9999\n4,5\n");
  CHECK(bridged.curve.x == std::vector<double>{0, 4});
  CHECK(bridged.warnings == std::vector<std::string>{"s.csv:3: a gap is bridged here."});
  const Series trimmed = series_of("t,z\n0,NaN\n1,\n2,3\n3,4\n4,\n");
  CHECK(trimmed.curve.x == std::vector<double>{2, 3});
  CHECK(trimmed.warnings ==
        std::vector<std::string>{"s.csv has no height in 3 of its first and last rows, so it runs "
                                 "only from t = 2 to 3 s."});
  for (const Series& series :
       {series_of("t\tz\n1\t\n2\t3\n3\t4\n4\t\n"), series_of("z (m),time (s)\n,1\n3,2\n4,3\n,4\n"),
        series_of("t,z,Remarks\n1,,dry\n2,3,ok\n3,4,ok\n4,,dry\n", {.column = "2"})}) {
    CHECK(series.curve.x == std::vector<double>{2, 3});
    CHECK(series.curve.y == std::vector<double>{3, 4});
  }
  CHECK(series_of("Heights in feet\n0 1\n1 2\n2 3\n").warnings.at(0).find("'feet'") !=
        std::string::npos);
  const auto refuses = [](const std::string& content, std::initializer_list<std::string> words,
                          const SeriesOptions& options = {}) {
    check_throws<InputError>([&] { series_of(content, options); }, words);
  };
  refuses("t,z\n0,1\n1,\n2,\n3,\n4,\n5,2\n", {"s.csv:3", "4 samples"});
  refuses("2024-05-06 12:00,1\n2024-05-06 12:06,1\n2024-05-06 13:00,1\n2024-05-06 13:06,1\n",
          {"s.csv:3", "8 samples"});
  refuses("t,z\n0,1\n2,1\n1,1\n3,1\n", {"s.csv:4", "turns back"});
  refuses("time,g1,g2\n0,1,2\n", {"'g1', 'g2'", "column = 3"});
  refuses("time,g1,g2\n0,1,2\n", {"no column 'g3'"}, {.column = "g3"});
  refuses("t (s),z (dbar)\n0,1\n", {"'dbar'", "units"});
  for (const std::string unit : {"0.1 mm", "m x 100", "1/10 ft", "m/s", "cm per year", "m s-1"})
    refuses("t,z (" + unit + ")\n0,1\n", {"'" + unit + "'"});
  for (const std::string unit : {"cm/NAP", "cm above 1985 datum", "cm, 10 min mean"})
    CHECK(series_of("t;z (" + unit + ")\n0;100\n1;100\n").curve.y.at(0) == 1);
  refuses("t (weeks),z\n0,1\n", {"'weeks'"});
  refuses("t,z\n01/02/2024 12:00,1\n", {"s.csv:2", "either way round"});
  refuses("Date,Time (LST/LDT),z\n2024/05/06,12:00,1\n", {"local", "GMT"});
  refuses("t,z\n0,1O\n1,2\n2,3\n", {"'1O'"});
}

TEST_CASE("Spectra are read with their height, and their direction of travel", "[io][quick]") {
  // Each holds 0.25 m² about 0.1 Hz; those with directions travel to the north-east.
  const std::string swan =
      "SWAN   1     Swan standard spectral file, version\n$ Data\nTIME  time-dependent data\n 1  "
      "time coding option\n"
      "LONLAT\n 2\n 3.0 52.0\n 3.1 52.0\nAFREQ\n 3\n 0.05\n 0.10\n 0.15\n";
  const std::string table =
      "QUANT\n 1\nVaDens  variance densities\nm2/Hz/degr\n -0.9900E+02\n"
      "20240506.090000  date and time\nZERO\nNODATA\n20240506.120000\nZERO\nFACTOR\n 0.0125\n 0 0 "
      "0\n 10 20 10\n 0 0 0\n";
  const SpectrumOptions choice{noon + 600, 2};
  const std::string ndbc =
      "#YY  MM DD hh mm .0500 .1000 .1500\n2024 05 06 11 00 0 1 0\n2024 05 06 12 00 0.00 5.00 "
      "0.00\n2024 05 06 12 10 999.00 999.00 999.00\n";
  for (const auto& [content, options] : std::vector<std::pair<std::string, SpectrumOptions>>{
           {"0.05 0\n0.1 5\n0.15 0\n", {}},
           {"S (cm2/Hz),f (Hz)\n0,0.15\n50000,0.1\n0,0.05\n", {}},
           {"omega (rad/s),density\n0.314159265,0\n0.62831853,0.795774715\n0.942477796,0\n", {}},
           {"f dir E\n0.05 35 0\n0.05 55 0\n0.1 35 0.125\n0.1 55 0.125\n0.15 35 0\n0.15 55 0\n",
            {}},
           {"f,direction (deg "
            "nautical),E\n0.05,215,0\n0.05,235,0\n0.1,215,0.125\n0.1,235,0.125\n0.15,215,0\n0.15,"
            "235,0\n",
            {}},
           {detail::text(swan, "NDIR\n 3\n 235\n 225\n 215\n", table), choice},
           {detail::text(swan, "CDIR\n 3\n 35\n 45\n 55\n", table), choice},
           {"SWAN 1\nLOCATIONS\n 1\n 0 0\nAFREQ\n 3\n 0.05\n 0.1\n 0.15\nQUANT\n "
            "3\nEnDens\nJ/m2/Hz\n -99\nNDIR\ndegr\n -999\nDSPRDEGR\ndegr\n -9\n"
            "LOCATION 1\n -99 -999 -9\n 50276.25 225 12\n -99 -999 -9\n",
            {}},
           {ndbc, {choice.time}},
           {"#YY  MM DD hh mm Sep_Freq  < spec_1 (freq_1) spec_2 (freq_2) ... >\n2024 05 06 12 00 "
            "9.999 0.000 (0.050) 5.000 (0.100) 0.000 (0.150)\n",
            {}}}) {
    CAPTURE(content);
    const MeasuredSpectrum spectrum = spectrum_of(content, options);
    CHECK_THAT(spectrum.height(), WithinRel(2, 1e-6));
    CHECK_THAT(spectrum.peak_period(), WithinRel(10, 1e-6));
    if (!spectrum.directions.empty()) CHECK_THAT(mean_direction(spectrum), WithinAbs(45, 0.5));
  }
  check_throws<InputError>([&] { spectrum_of(ndbc); },
                           {"2024-05-06 11:00:00 to 2024-05-06 12:00:00", "time ="});
  check_throws<InputError>([&] { spectrum_of(ndbc, {noon + 86400}); }, {"within three hours"});
  check_throws<InputError>([&] { spectrum_of(swan + "CDIR\n 3\n 35\n 45\n 55\n" + table, {noon}); },
                           {"2 locations"});
  check_throws<InputError>([&] { spectrum_of(swan); }, {"cut short"});
  check_throws<InputError>([&] { spectrum_of("period (s),S\n5,1\n10,2\n"); }, {"not a frequency"});
}

TEST_CASE("What is not plainly a variance density gets a warning that quotes it", "[io][quick]") {
  const auto headed = [](const std::string& name) {
    return spectrum_of("f (Hz);" + name + "\n0.05;0\n0.1;5\n0.15;0\n");
  };
  for (const char* name :
       {"S", "S (m2/Hz)", "E [m^2 s]", "E (m**2/Hz)", "S (m*m/Hz)", "S (m² Hz⁻¹)", "S (m²·s)",
        "S (meter^2 second)", "S (square metres per hertz)"}) {
    CAPTURE(name);
    CHECK(headed(name).warnings.empty());
    CHECK_THAT(headed(name).height(), WithinRel(2, 1e-12));
  }
  CHECK_THAT(headed("S (m2/mHz)").height(), WithinRel(2 * std::sqrt(1000.0), 1e-12));
  for (const char* name :
       {"amplitude", "a (m)", "variance (m2)", "S (dB re 1 m2/Hz)", "log10 S (m2/Hz)", "S/Smax",
        "S (m/sqrt(Hz))", "S ((m/s)2/Hz)", "S (m2/s4/Hz)", "S (m2/cph)", "S (10^-3 m2/Hz)"})
    check_warns(headed(name).warnings, name);
  for (const std::string name : {"k (rad/m)", "f (1/min)"})
    check_throws<InputError>([&] { spectrum_of(name + ",S\n0.5,1\n0.6,2\n"); },
                             {name, "not a frequency"});
}

TEST_CASE("A table of subfaults is read by its header's names and units", "[io][quick]") {
  std::istringstream in(
      "Slip "
      "(cm),Lat,Lon,depth_centre_km,Length(km),Width(km),Strike,Dip,Rake,name\n150,38,142,20,50,25,"
      "195,13,88,a\n");
  const FaultTable table = detail::parse_faults(in, "f.csv");
  const Fault& fault = table.faults.at(0);
  CHECK((table.in_degrees && fault.reference == Fault::Reference::centre));
  CHECK(std::array{fault.x, fault.y, fault.depth, fault.length, fault.width, fault.slip,
                   fault.strike, fault.dip, fault.rake} ==
        std::array<double, 9>{142, 38, 2e4, 5e4, 2.5e4, 1.5, 195, 13, 88});
  std::istringstream lacking("x,y,depth,length,width,slip,strike,dip\n1,2,3,4,5,6,7,8\n");
  check_throws<InputError>([&] { detail::parse_faults(lacking, "f.csv"); },
                           {"no column is called rake"});
}

TEST_CASE("A fault's top centre is on its top edge, not at its centre", "[io][quick]") {
  const auto read = [](const std::string& place) {
    std::istringstream in(place + ",length_m,width_m,strike,dip,rake,slip_m\n" +
                          "-72,-35,9000,40000,10000,16,14,104,5\n");
    return detail::parse_faults(in, "f.csv").faults.at(0);
  };
  const Fault fault = read(GENERATE("lon_top_centre,lat_top_centre,top_depth_m",
                                    "lon_centre_top,lat_centre_top,depth_centre_top_m"));
  CHECK(fault.reference == Fault::Reference::top);
  CHECK(std::array{fault.x, fault.y, fault.depth} == std::array<double, 3>{-72, -35, 9000});
  check_throws<InputError>([&] { read("lon_centre,lat_centre,top_depth_m"); },
                           {"different points"});
}

TEST_CASE("A fault's top corner is the one that its strike points to", "[io][quick]") {
  std::istringstream in(
      "x,y,depth,length,width,strike,dip,rake,slip\n0,0,900,4000,2000,90,20,90,1\n");
  const Fault fault = detail::parse_faults(in, "f.csv", {.reference = "corner"}).faults.at(0);
  CHECK_THAT(fault.x, WithinAbs(-2000, 1e-9));
  CHECK_THAT(fault.y, WithinAbs(0, 1e-9));
}

TEST_CASE("A buoy's row with less than a date in it is refused", "[io][quick]") {
  check_throws<InputError>([] { spectrum_of("#YY MM DD hh .05 :00,1\n2 0.3\n"); }, {"cut short"});
}

TEST_CASE("A damaged first row does not pass for the header", "[io][quick]") {
  for (const std::string cell : {"#DIV/0!", "about 0.05", "０．０５"}) {
    check_throws<InputError>([&] { spectrum_of("f,density\n" + cell + ",0\n0.07,1\n0.09,2\n"); },
                             {"s.txt:2", "number"});
  }
  check_throws<InputError>([] { series_of(""); }, {"s.csv is empty"});
}
