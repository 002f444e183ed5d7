#include <undular/io/read/text_raster.hpp>
#include <undular/undular.hpp>

#include "support/catch.hpp"

using namespace undular;
using namespace std::string_literals;

namespace {

std::vector<std::vector<double>> two_columns(const std::string& content) {
  std::istringstream in(content);
  detail::TableReader table(in, "t.csv");
  return detail::read_columns(table, 2);
}

std::string utf16(const std::string& ascii, bool big_endian) {
  std::string out;
  for (const char c : ascii) out += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return out;
}

detail::Raster raster_of(const std::string& content) {
  return detail::text_raster(
      {"bed.txt", [content] { return std::make_unique<std::istringstream>(content); }});
}

/// South row first.
std::vector<double> values_in(const detail::Raster& raster, const Box& window) {
  std::vector<double> values(window.size());
  raster.read(window, [&](int j, std::span<const double> row) {
    std::copy(row.begin(), row.end(), values.begin() + (j - window.y.begin) * std::ssize(row));
  });
  return values;
}

}  // namespace

TEST_CASE("A table reads the same however it was saved", "[io][quick]") {
  const std::string clean = "t,z\n0,-1.5\n2.25,1000\n";
  for (const std::string& content :
       {clean, "\xEF\xBB\xBF" + clean, "\xFF\xFE" + utf16(clean, false),
        "\xFE\xFF" + utf16(clean, true), utf16(clean, false), "0,-1.5\r\n2.25,1000"s,
        "0 -1.5\r2.25   1E3\r"s, "H\xF6he \xFC.NN\n\nT;Z\n0;-1,5\n;\n2,25;1000\n"s,
        "0\t-1,5\n2,25\t1000,0\n"s, "0 -1,5\n2,25 1000\n"s,
        "sep=,\n\"0\",\"-1,5\",\n\"2,25\",\"1000\",\n"s,
        "Survey of 2024, line 7\ntime (s), z (m)\n 0 , -1.5 \n\n+2.25, 1.0D+03\n,\n"s,
        "# made by hand\n0.0\t \u22121.5 # a trough\n% more\n2.25\u00A01000.\n"s}) {
    CAPTURE(content);
    CHECK(two_columns(content) == std::vector<std::vector<double>>{{0, 2.25}, {-1.5, 1000}});
  }
}

TEST_CASE("A doubtful table is refused with its line", "[io][quick]") {
  const auto refuses = [](const std::string& content, std::initializer_list<std::string> words) {
    check_throws<InputError>([&] { two_columns(content); }, words);
  };
  refuses("", {"no row of numbers"});
  refuses("t,z\n0,5,1,5\n", {"t.csv:2", "decimal marks"});
  refuses("0;1,5\n1.000;2,5\n", {"t.csv:2", "ambiguous"});
  refuses("0;1\n1.000,5;2\n", {"t.csv:2", "1.000,5"});
  refuses("0,1\n1,2\n2\n", {"t.csv:3", "cut short"});
  refuses("0,1\n1,n/a\n", {"t.csv:2", "'n/a'"});
  refuses("0,1\n1,nan\n", {"t.csv:2", "finite"});
  refuses("0,1\n1,1e999\n", {"t.csv:2", "1e999"});
  refuses("x,z\nO,-9\n10,-2\n", {"t.csv:2", "'O'"});
  refuses("0,1\n#REF!,2\n", {"t.csv:2", "#REF!"});
  refuses("0,1O\n1,2\n", {"t.csv:1", "'1O'"});
  refuses("0,1\n\0\0\0"s, {"t.csv:2", "not a text file"});
  refuses(
      "\xFF\xFE"
      "0\0,\0"
      "1"s,
      {"cut short"});
}

TEST_CASE("Text grids put each value at its cell's centre, north row first", "[io][quick]") {
  const std::string body = "1 2 3\n4 -32 6\n";
  for (
      const std::string& header :
      {"ncols 3\nnrows 2\nxllcorner 100\nyllcorner 200\ncellsize 10\nNODATA_value -32\n"s,
       "NCOLS 3.0\r\nNROWS 2\r\nXLLCENTER 105\r\nYLLCENTER 205,0\r\nCELLSIZE 10\r\nNODATA_VALUE -32\r\n"s,
       "3  ncols\n2  nrows\n1.05e+02  xlower\n205  ylower\n10 10 cellsize\n-32  nodata_value\n"s}) {
    const detail::Raster raster = raster_of(header + body);
    CHECK(raster.x == std::vector<double>{105, 115, 125});
    CHECK(raster.y == std::vector<double>{205, 215});
    CHECK(values_in(raster, {{2, 3}, {0, 2}}) == std::vector<double>{6, 3});
    CHECK(std::isnan(values_in(raster, {{1, 2}, {0, 1}})[0]));
    check_throws<InputError>([&] { raster_of(header + "1 2 3\n4 5\n"); },
                             {"ends after 5 of 3 x 2"});
    check_throws<InputError>([&] { raster_of(header + body + "7\n"); }, {"bed.txt:9", "more than"});
  }
  check_throws<InputError>(
      [] { raster_of("ncols 9e6\nnrows 9e6\nxlower 0\nylower 0\ncellsize 1\n1 2\n"); },
      {"ends after 2"});
  check_throws<InputError>(
      [] { raster_of("ncols 1\nnrows 1\nxlower 0\nylower 0\ncellsize -1\n1\n"); },
      {"cellsize above 0"});
  check_throws<InputError>([] { raster_of("ncols 1\nnrows 1\nxlower 0\ncellsize 1\n1\n"); },
                           {"no number for ylower"});
}

TEST_CASE("Point tables are read in any order, by their header's names", "[io][quick]") {
  const detail::Raster raster =
      raster_of("Depth (ft);Lat;Lon\n4;21;-156\n1;20;-157\n3;21;-157\n2;20;-156\n");
  CHECK(raster.x == std::vector<double>{-157, -156});
  CHECK(values_in(raster, {{0, 2}, {0, 2}}) == std::vector<double>{1, 2, 3, 4});
  CHECK((raster.says_depth && raster.coordinates == Unit::degrees && raster.heights == Unit::feet));
  check_throws<InputError>(
      [] {
        values_in(raster_of("0 1\n1 2\n0 3\n"), {{0, 2}});
      },
      {"bed.txt:3", "given before"});
  CHECK(raster_of("# N E Z_cm\n5 1 0\n5 2 0\n6 1 0\n6 2 0\n").x == std::vector<double>{1, 2});
  CHECK(raster_of("distance [km],z_cm\n0,1\n1,2\n").heights == Unit::centimetres);
  CHECK(values_in(raster_of(",x,y,z\n0,1,1,-5\n1,2,1,-6\n"), {{0, 2}}) ==
        std::vector<double>{-5, -6});
  std::string scattered;
  for (int n = 0; n < 30; ++n) scattered += detail::text(n, ' ', n * 7 % 31, " -5\n");
  const auto soundings = raster_of(scattered).soundings;
  CHECK((soundings && soundings->z == std::vector<double>(30, -5)));
}

TEST_CASE("Numbers read the same where the standard library lacks from_chars", "[io][quick]") {
  for (const char* digits :
       {"1", "-2.5", ".5", "5.", "1e-3", "-1.25E+2", "0.1",  "inf",   "-Infinity", "1e999",
        "",  "-",    "+1", "1e", "1 ",   " 1",       "0x10", "1.2.3", "1-2",       "e5"}) {
    CAPTURE(digits);
    CHECK(detail::parse_by_stream(digits) == detail::parse<double>(digits));
  }
  CHECK(std::isnan(*detail::parse_by_stream("NaN")));
}
