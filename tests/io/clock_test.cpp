// The times of records: their zones, their epochs and their spellings.
#include <undular/io/series.hpp>

#include "support/catch.hpp"

using namespace undular;

namespace {

/// With t = 0 at noon on 2024-05-06, in UTC.
Series from_noon(const std::string& content) {
  std::istringstream in(content);
  return detail::SeriesReader(in, "s.csv", {.origin = 1714996800}).series;
}

void check_starts_at_noon(const std::string& content) {
  CAPTURE(content);
  const Series series = from_noon(content);
  CHECK(series.curve.x == std::vector<double>{0, 360});
  CHECK(series.warnings.empty());
}

}  // namespace

TEST_CASE("An offset in the times' heading counts, and a zone's name raises a doubt",
          "[io][quick]") {
  for (const char* content :
       {"time (UTC+9),z\n2024-05-06 21:00,0\n2024-05-06 21:06,1\n",
        "Date,Time (GMT -03:30),z\n2024-05-06,08:30,0\n2024-05-06,08:36,1\n",
        "time (UTC+9),z\n2024-05-06T21:00+09:00,0\n2024-05-06T21:06+09:00,1\n",
        "# Saved at 9:00 JST\ntime (UTC),z\n2024-05-06 12:00,0\n2024-05-06 12:06,1\n",
        "# Le niveau est en m\ntime,z\n2024-05-06 12:00,0\n2024-05-06 12:06,1\n"})
    check_starts_at_noon(content);
  for (const std::string head : {"time (JST),z", "# Time zone: UTC+9\ntime,z", "local time,z"})
    check_warns(from_noon(head + "\n2024-05-06 21:00,0\n2024-05-06 21:06,1\n").warnings,
                head.substr(0, head.find('\n')));
}

TEST_CASE("Times count from the date that their unit names", "[io][quick]") {
  check_starts_at_noon("time (minutes since 2024-05-06 11:00),z\n60,0\n66,1\n");
  check_starts_at_noon("time (s since 2024-05-06 21:00:00+09:00),z\n0,0\n360,1\n");
  check_starts_at_noon("time (s since the earthquake),z\n0,0\n360,1\n");
  check_starts_at_noon("time,z\n00:00:00,0\n00:06:00,1\n");
  check_warns(from_noon("time,z\n12:00:00,0\n12:06:00,1\n").warnings, "without a date");
}

TEST_CASE("A weekday is passed over, and a date that is not understood is named", "[io][quick]") {
  check_starts_at_noon("time;z\nMon, 06 May 2024 12:00;0\nMon, 06 May 2024 12:06;1\n");
  check_starts_at_noon("time,z\nMonday 6 May 2024 12:00,0\nMonday 6 May 2024 12:06,1\n");
  for (const std::string date : {"Mon May 6 12:00:00 2024", "2024-05-06 21:00 JST",
                                 "20240506T1200Z", "2024.05.06 12:00", "202405061200"})
    check_throws<InputError>([&] { from_noon("time,z\n" + date + ",0\n"); },
                             {"s.csv:2", date.substr(0, 3), "2024-05-06 12:00"});
}

TEST_CASE("Day numbers of each calendar, and hours after noon, are known", "[io][quick]") {
  // A spreadsheet's, MATLAB's, and modified and plain Julian days.
  for (const double noon : {45418.5, 739378.5, 60436.5, 2460437.0})
    check_starts_at_noon(detail::text("time,z\n", detail::exact(noon), ",0\n",
                                      detail::exact(noon + 1.0 / 240), ",1\n"));
  check_starts_at_noon("time,z\n2024-05-06 12:00 PM,0\n2024-05-06 12:06 PM,1\n");
  CHECK(from_noon("time,z\n2024-05-06 12:00 AM,0\n2024-05-06 1:00 PM,1\n").curve.x ==
        std::vector<double>{-43200, 3600});
}
