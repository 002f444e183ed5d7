// Writes a nest's record as its parent runs.
#pragma once

#include <undular/sources/moving_bed.hpp>
#include <undular/study/site/site.hpp>

namespace undular::detail::study {

/// Every rank must make every call.
template <class Real>
class NestFeed {
 public:
  NestFeed(const Nest& nest, const Site& site, const Snapshot<Real>& state, const Interval& times,
           bool resumes)
      : box_(nest.start.chart.box),
        ranks_(site.grid.ranks()),
        recorder_(nest.settings->record(), state, nest.points, times, nest.labels, resumes) {
    if (!resumes) write_start(nest.start, site);
    std::vector<double> later;
    on_first_rank(ranks_, [&] {
      if (const auto time = NestStart::later_time(recorder_.file())) later.push_back(*time);
    });
    ranks_.broadcast(later);
    if (!later.empty()) later_ = later[0];
  }

  /// At which the nest wants the water under it.
  const std::optional<double>& later() const { return later_; }

  void sample(const Snapshot<Real>& now) { recorder_(now); }
  void flush() { recorder_.flush(); }

  void keep_water(const Snapshot<Real>& now) {
    if (!later_ || std::abs(now.time() - *later_) > 2 * time_slack(*later_)) return;
    NestWater water{*later_};
    constexpr std::array quantities{Quantity::surface, Quantity::u, Quantity::v};
    const Box owned = now.grid().owned();
    const Field<double> values("undular::field", owned.y.size(), owned.x.size());
    for (std::size_t k = 0; k < quantities.size(); ++k) {
      read_into(now.space(), now.reader(), quantities[k], owned, values, NAN);
      water.fields[k] = Lattice::gathered(now.grid(), box_, download(values));
    }
    on_first_rank(ranks_, [&] { NestStart::put_later(recorder_.file(), water); });
  }

 private:
  void write_start(const NestStart& start, const Site& site) {
    on_first_rank(ranks_, [&] { start.define(recorder_.file()); });
    for (std::size_t event = 0; event < start.events.size(); ++event) {
      const std::vector<double>& times = start.events[event].times;
      for (std::size_t n = 0; n < times.size(); ++n) {
        const Lattice heights = Lattice::gathered(
            site.grid, box_, height_of(site.grid, {site.events[event].motion}, times[n]));
        on_first_rank(ranks_, [&] { NestStart::put_frame(recorder_.file(), event, n, heights); });
      }
    }
  }

  Box box_;
  Ranks ranks_;
  NestRecorder<Real> recorder_;
  std::optional<double> later_;
};

}  // namespace undular::detail::study
