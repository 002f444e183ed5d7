// A case as a nest: the ground and the water that it takes from its parent's record.
#pragma once

#include <undular/study/site/bodies.hpp>
#include <undular/study/site/events.hpp>
#include <undular/study/site/record_checks.hpp>

namespace undular::detail::study {

class Parent {
 public:
  /// Opens and checks the record, and settles when the nest begins. Every rank must call.
  Parent(const Settings& settings, Site& site) : settings_(settings), site_(site) {
    settings.blame("boundary", [&] { site.grid.ranks().together([&] { open(); }); });
  }

  const NestRecord& record() const { return *record_; }
  double delay() const { return delay_; }

  /// Adds the parent's faults and slides, but for those that the nest has itself.
  void add_events() {
    if (!start_) return;
    std::vector<Event> others;
    for (std::size_t n = 0; n < start_->events.size(); ++n) {
      const auto same = std::ranges::find_if(site_.events, [&](const Event& own) {
        return !own.is_parents && own.signature == start_->events[n].signature;
      });
      if (same != site_.events.end()) same->is_parents = true;
      if (same == site_.events.end())
        others.push_back(settings_.blame("boundary", [&] { return event(n); }));
    }
    // One may also be repeated in other words: as another kind of file, say, or in degrees.
    for (const bool lifts : {true, false})
      match(others, [&](const Event& any) { return any.lifts_water == lifts; });
    for (Event& own : site_.events) {
      for (std::size_t n = 0; n < others.size() && !own.is_parents; ++n) {
        const Event* other = &others[n];
        match(others, [&](const Event& any) { return &any == &own || &any == other; });
      }
    }
    site_.events.insert(site_.events.end(), others.begin(), others.end());
  }

  /// Adds the parent's water to the nest's own initial values, unless those repeat it.
  void add_water() {
    if (!start_) return;
    const Fields own{on_host_nodes(site_.grid, *site_.initial.surface),
                     on_host_nodes(site_.grid, site_.initial.u),
                     on_host_nodes(site_.grid, site_.initial.v)};
    const Fields first = water(start_->first, Axis::max_nodes);
    if (site_.has_parents_inland) keep_inland(first[0]);
    const bool repeats = repeats_water(own, first);
    const Fields later = is_later_ ? water(*start_->later, 2) : Fields{};
    const HostField<> known =
        is_later_ ? height_of_events(
                        site_, site_.begin,
                        [](const Event& event) { return event.lifts_water && event.is_parents; })
                  : HostField<>();
    for (std::size_t n = 0; n < own[0].size(); ++n) {
      const bool has_later = is_later_ && !std::isnan(later[0].data()[n]);
      const Fields& from = has_later ? later : first;
      if (std::isnan(from[0].data()[n]) && is_polder(n)) dry_out(site_, own[0], n);
      if (std::isnan(from[0].data()[n]) || (repeats && !has_later)) continue;
      double& surface = own[0].data()[n];
      if (repeats) surface = settings_.still_level + lift(n);
      surface += from[0].data()[n] - settings_.still_level - (has_later ? known.data()[n] : 0);
      for (const int k : {1, 2})
        own[k].data()[n] = (repeats ? 0 : own[k].data()[n]) + from[k].data()[n];
    }
    site_.initial = {.surface = own[0], .u = own[1], .v = own[2], .time = site_.begin};
    if (repeats && is_later_) site_.solitary_waves.clear();
  }

 private:
  using Fields = std::array<HostField<>, 3>;

  void open() {
    const fs::path path = settings_.record();
    require(fs::exists(path), path.string(),
            " is missing; first run the parent case, with [[nest]] case = \"",
            settings_.path.filename().string(), "\" in it.");
    const NestRecord& record = record_.emplace(path);
    delay_ = delay_of(settings_.origin, to_number(record.label("origin")));
    check_record(settings_, site_, record, delay_);
    site_.has_parents_inland = record.label("inland") == "1";
    site_.parent_run = record.label("run");
    site_.parent_made_by = record.label("made_by");
    site_.report.fact("parent", record.label("parent"), ", by way of ", path.string());
    start_ = NestStart::read(record.file());
    if (!start_) {
      site_.report.warn(
          settings_.where("boundary"), ": ", path.string(),
          " is from an earlier release and has no starting state, so this nest lacks its "
          "parent's faults and the water that is in it at the start; run ",
          record.label("parent"), " again.");
      return;
    }
    is_later_ = start_->later && start_->later->time - delay_ <= settings_.start + 1e-6;
    const double time = (is_later_ ? start_->later->time : start_->first.time) - delay_;
    if (time < settings_.start - 1e-6) {
      site_.begin = time;
      site_.report.fact("start", "from the parent's water at t = ", time,
                        " s, the last that its record has before ", settings_.start, " s");
    }
    const Box owned = site_.grid.owned();
    for_each_in(owned, owned, [&](int i, int j, Index /*n*/) {
      places_->push_back({NestChart::at(start_->chart.column, site_.grid, i, j),
                          NestChart::at(start_->chart.row, site_.grid, i, j)});
    });
  }

  double lift(std::size_t n) const { return site_.lift.size() == 0 ? 0 : site_.lift.data()[n]; }
  bool is_sea(std::size_t n) const {
    return site_.land.data()[n] == 0 &&
           site_.elevation.data()[n] - lift(n) < settings_.still_level && !is_polder(n);
  }
  bool is_polder(std::size_t n) const { return reached_.size() > 0 && reached_.data()[n] == 0; }

  /// The parent's sea and lakes fill the nest's ground as far as they reach on that. They start
  /// well within their shores, since the two grids' dikes do not lie in quite the same place.
  void keep_inland(const HostField<>& first) {
    const Lattice& given = start_->first.fields[0];
    const Lattice wider = given.spread(Axis::max_nodes);
    const HostField<char> seeds = mask_of(site_.grid, [&](std::size_t n) {
      double sum = 0;
      for (const double across : {-1.0, 0.0, 1.0}) {
        for (const double up : {-1.0, 0.0, 1.0})
          sum += given.nearest((*places_)[n].x + across, (*places_)[n].y + up);
      }
      return !std::isnan(sum);
    });
    for (std::size_t n = 0; n < first.size(); ++n) {
      const Position at = (*places_)[n];
      if (seeds.data()[n] == 0) first.data()[n] = wider.nearest(at.x, at.y);
    }
    reached_ = joined_to(site_.grid, seeds, [&](std::size_t n) {
      return site_.elevation.data()[n] - lift(n) < first.data()[n];
    });
    for (std::size_t n = 0; n < first.size(); ++n)
      first.data()[n] = is_polder(n) ? NAN : first.data()[n];
  }

  /// One of the parent's, from its frames.
  Event event(std::size_t index) const {
    const NestEvent& given = start_->events[index];
    std::vector<double> times = given.times;
    require(!times.empty() &&
                (times.back() >= given.until || times.back() - delay_ >= settings_.end - 1e-6),
            settings_.record().string(),
            " is stale: it lacks some of the motion of the parent's ground; run ",
            record_->label("parent"), " again, with --overwrite.");
    const auto frames = std::make_shared<std::vector<Lattice>>();
    for (std::size_t n = 0; n < times.size(); ++n)
      frames->push_back(NestStart::frame(record_->file(), index, n));
    for (double& t : times) t -= delay_;
    const auto height = [frames, times, places = places_](double t, std::span<double> heights) {
      const auto [before, after, weight] = Between::of(times, t);
      Lattice now = (*frames)[before];
      for (std::size_t n = 0; n < now.values.size(); ++n)
        now.values[n] += weight * ((*frames)[after].values[n] - now.values[n]);
      const Position* at = places->data();
      for_each_index(Kokkos::DefaultHostExecutionSpace(), "undular::bed", std::ssize(heights),
                     [&](Index n) { heights[n] = now.at(at[n].x, at[n].y); });
    };
    const bool moves = times.size() > 1;
    return {"boundary",
            given.signature,
            given.lifts_water,
            {site_.grid.all(), moves ? times.front() : -never, moves ? times.back() : -never,
             height, given.duration},
            true};
  }

  /// Whether two sets of values differ by under 30% of the larger, in the mean square.
  template <class Pair>
  bool are_alike(const Pair& pair) const {
    std::array<double, 3> sums{};
    for (std::size_t n = 0; n < site_.elevation.size(); ++n) {
      pair(n, [&](double a, double b) {
        if (!std::isnan(a + b)) sums = {sums[0] + square(a - b), sums[1] + a * a, sums[2] + b * b};
      });
    }
    site_.grid.ranks().sum(sums);
    return sums[0] < 0.09 * std::max(sums[1], sums[2]);
  }

  /// If the nest's own events that pass the test add up to the parent's that do, they replace
  /// those.
  template <class Test>
  void match(std::vector<Event>& others, const Test& test) {
    std::vector<BedMotion> ours, theirs;
    for (const Event& own : site_.events) {
      if (!own.is_parents && test(own)) ours.push_back(own.motion);
    }
    for (const Event& other : others) {
      if (test(other)) theirs.push_back(other.motion);
    }
    if (ours.empty() || theirs.empty()) return;
    std::vector<HostField<>> heights;
    for (const double t : {site_.begin, (site_.begin + settings_.end) / 2, settings_.end})
      heights.insert(heights.end(),
                     {height_of(site_.grid, ours, t), height_of(site_.grid, theirs, t)});
    const bool is_same = are_alike([&](std::size_t n, const auto& add) {
      for (std::size_t k = 0; k < heights.size(); k += 2)
        add(heights[k].data()[n], heights[k + 1].data()[n]);
    });
    if (!is_same) return;
    for (Event& own : site_.events) own.is_parents |= test(own);
    std::vector<Event> rest;
    std::ranges::copy_if(others, std::back_inserter(rest),
                         [&](const Event& other) { return !test(other); });
    others = std::move(rest);
  }

  /// On the nest's nodes, with NaN where it gives none. The two grids' shores differ, so it is
  /// carried on by some of the parent's nodes over what is sea in the nest.
  Fields water(const NestWater& given, int steps) const {
    Fields fields;
    for (HostField<>& field : fields)
      field = HostField<>("water", site_.elevation.extent(0), site_.elevation.extent(1));
    const Lattice wider = given.fields[0].spread(steps);
    const Box owned = site_.grid.owned();
    for_each_in(owned, owned, [&](int i, int j, Index n) {
      const Position at = (*places_)[n];
      const double level = given.fields[0].at(at.x, at.y);
      fields[0].data()[n] = std::isnan(level) && is_sea(n) ? wider.at(at.x, at.y) : level;
      if (std::isnan(level)) return;
      const double u = given.fields[1].at(at.x, at.y), v = given.fields[2].at(at.x, at.y);
      const double turn =
          u == 0 && v == 0 ? 0 : NestChart::at(start_->chart.turn, site_.grid, i, j);
      fields[1].data()[n] = u * std::cos(turn) + v * std::sin(turn);
      fields[2].data()[n] = v * std::cos(turn) - u * std::sin(turn);
    });
    return fields;
  }

  bool repeats_water(const Fields& own, const Fields& first) const {
    const auto given = settings_.texts.lower_bound("initial.");
    if (given == settings_.texts.end() || !given->first.starts_with("initial.")) return false;
    if (signature_of(settings_, "initial") == record_->label("initial")) return true;
    const double scale = std::sqrt(std::max(site_.deepest, 0.0) / settings_.gravity);
    return are_alike([&](std::size_t n, const auto& add) {
      if (!is_sea(n)) return;
      add(own[0].data()[n] - lift(n) - settings_.still_level,
          first[0].data()[n] - settings_.still_level);
      for (const int k : {1, 2}) add(scale * own[k].data()[n], scale * first[k].data()[n]);
    });
  }

  const Settings& settings_;
  Site& site_;
  std::optional<NestRecord> record_;
  std::optional<NestStart> start_;
  /// Of this rank's nodes among the parent's.
  std::shared_ptr<std::vector<Position>> places_ = std::make_shared<std::vector<Position>>();
  HostField<char> reached_;  // by the parent's first water, if it has polders or lakes
  double delay_ = 0;
  bool is_later_ = false;
};

}  // namespace undular::detail::study
