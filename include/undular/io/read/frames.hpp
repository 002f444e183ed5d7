// Rasters that change in time.
#pragma once

#include <undular/io/read/dates.hpp>
#include <undular/io/read/raster.hpp>

namespace undular::detail {

/// Gives a text's raster its frames. `load` fills all of them at once, each with its south row
/// first, when the first is chosen. Until then the raster reads as it did.
inline void add_frames(Raster& raster, std::vector<double> times,
                       std::function<void(std::span<double> all)> load) {
  struct Held {
    std::vector<double> all;
    const double* frame = nullptr;
  };
  const auto held = std::make_shared<Held>();
  const Index columns = raster.columns, size = columns * raster.rows;
  raster.times = std::move(times);
  raster.choose_frame = [held, size, load = std::move(load),
                         count = raster.times.size()](std::size_t n) {
    if (held->all.empty()) {
      std::vector<double> all(size * count, NAN);
      load(all);
      held->all = std::move(all);
    }
    held->frame = &held->all[n * size];
  };
  raster.read = [held, columns, last = raster.read](const Box& window,
                                                    const Raster::RowSink& sink) {
    if (held->frame == nullptr) return last(window, sink);
    for (int j = window.y.begin; j < window.y.end; ++j)
      sink(j,
           {held->frame + j * columns + window.x.begin, static_cast<std::size_t>(window.x.size())});
  };
}

/// Turns times in a unit such as "min" or "hours since 2011-03-11 05:46" into seconds.
inline void name_time_unit(Raster& raster, const std::string& file, const std::string& unit) {
  const std::size_t since = lower_case(unit).find(" since ");
  const std::string name = unit.substr(0, since);
  const double seconds = words_of(name).empty() ? 1 : seconds_in(name).value_or(0);
  if (since != std::string::npos)
    raster.time_origin = to_date(trimmed(std::string_view(unit).substr(since + 7)));
  require(seconds > 0 && (since == std::string::npos || raster.time_origin), file,
          ": its times are in ", excerpt(unit),
          "; give them in s, or as in \"seconds since 2011-03-11 05:46:24\".");
  for (double& t : raster.times) t *= seconds;
}

}  // namespace undular::detail
