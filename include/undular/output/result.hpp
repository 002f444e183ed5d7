// Writes a run to one CF NetCDF file, and its gauges to CSV too. Needs the `io` component.
#pragma once

#include <undular/analysis/envelope.hpp>
#include <undular/analysis/gauges.hpp>
#include <undular/analysis/invariants.hpp>
#include <undular/output/result_file.hpp>
#include <undular/output/slabs.hpp>
#include <undular/time/observers.hpp>

namespace undular {

/// Throws InputError if a running program is writing the result file at `path`.
inline void require_not_in_use(const std::filesystem::path& path) {
  if (std::filesystem::exists(path))
    detail::require_unlocked(detail::OutputFile(path, O_RDWR), path);
}

/// A result file's global text, such as its `status`; empty if it has no such one. Throws
/// InputError if the file cannot be read.
inline std::string result_attribute(const std::filesystem::path& path, const char* name) {
  return detail::NetCdf(path, detail::NetCdf::Mode::read).attribute(NC_GLOBAL, name);
}

enum class RunStatus { running, complete, interrupted, failed };

/// Every rank must make every call; rank 0 writes what the others stream to it. Each call throws
/// OutputError if it cannot write.
template <class Real = double, class Space = DefaultSpace>
class ResultWriter {
 public:
  /// Replaces the file, or given a position, goes on from there. `state` is any state of the model.
  ResultWriter(const ResultPlan& plan, const Snapshot<Real, Space>& state,
               std::optional<ResultPosition> keep = {})
      : grid_(state.grid()),
        model_(detail::ResultModel::of(state.medium())),
        fields_(detail::recorded_fields(plan, model_)),
        gauge_count_(plan.gauges.size()),
        gauges_(state, plan.positions(), gauge_quantities()),
        position_(keep.value_or(ResultPosition{})) {
    for (const PlaceList& list : plan.lists)
      listed_.emplace_back(list.names.size(), std::vector<double>());
    on_first_rank([&] { file_.emplace(plan, grid_, model_, keep); });
    if (!keep) write_quantity("bed", {}, state, Quantity::bed);
  }

  /// Writes the samples that it still holds. Only close() can tell whether that worked.
  ~ResultWriter() {
    // An exception on one rank would leave the others waiting for it.
    if (grid_.ranks().size() > 1 && std::uncaught_exceptions() > 0) return;
    try {
      finish();
    } catch (const std::exception&) {
      return;
    }
  }
  ResultWriter(const ResultWriter&) = delete;
  ResultWriter& operator=(const ResultWriter&) = delete;

  /// Observers that call record() and sample() at the start, and after each interval in s.
  auto record_every(double interval) {
    return every(interval, [this](const Snapshot<Real, Space>& now) { record(now); });
  }
  auto sample_every(double interval) {
    return every(interval, [this](const Snapshot<Real, Space>& now) { sample(now); });
  }

  /// Up to the last flush().
  const ResultPosition& position() const { return position_; }

  /// The bed under land too, which the model does not hold; NaN where it is unknown.
  void write_bed(const HostField<>& bed) {
    const Box owned = grid_.owned();
    write_field<Kokkos::DefaultHostExecutionSpace>(
        "bed", {}, [&](const Box& box, const HostField<>& slab) {
          for (int j = box.y.begin; j < box.y.end; ++j) {
            for (int i = 0; i < box.x.size(); ++i) {
              slab(j - box.y.begin, i) = filled_in(bed(j - owned.y.begin, i));
            }
          }
        });
  }

  /// Adds the fields and totals at one time.
  void record(const Snapshot<Real, Space>& state) {
    const std::size_t index = position_.records;
    state.refine_bed();
    const Invariants totals = invariants(state);
    on_first_rank([&] { file_->reserve_record(index); });
    for (const RecordedField& field : fields_) {
      std::visit([&](const auto& value) { write_quantity(field.name, {index}, state, value); },
                 field.value);
    }
    on_first_rank([&] {
      for (const auto& [name, value] :
           {std::pair{"time", state.time()}, {"mass", totals.mass}, {"energy", totals.energy}}) {
        file_->netcdf().put(name, {index}, {1}, &value);
      }
    });
    ++position_.records;
    flush();
  }

  /// Adds a sample of the gauges at the state's time, unless it has that one. Samples are held, and
  /// written many at a time. Throws InputError for a time before the last sample's. `listed` has a
  /// value for each place of the plan's lists in turn.
  void sample(const Snapshot<Real, Space>& state, std::span<const double> listed = {}) {
    if ((gauge_count_ == 0 && listed_.empty()) || state.time() == last_sample_) return;
    std::size_t places = 0;
    for (const auto& [count, rows] : listed_) places += count;
    detail::require(listed.size() == places, "A sample has ", listed.size(),
                    " values for the lists' ", places, " places; give one for each.");
    detail::require(state.time() > last_sample_, "The gauges were sampled at t = ", last_sample_,
                    " and then at ", state.time(), "; sample them in order of time.");
    last_sample_ = state.time();
    gauges_(state);
    const double* value = listed.data();
    for (auto& [count, rows] : listed_) {
      for (std::size_t n = 0; n < count; ++n) rows.push_back(filled_in(*value++));
    }
    if (gauges_.times().size() >= 512) flush();
  }

  /// Writes the statistics so far over any earlier ones.
  void write(const Envelope<Real, Space>& envelope) {
    const auto statistics = detail::statistics_of(model_.traits.floods);
    for (std::size_t n = 0; n < statistics.size(); ++n) {
      write_field<Space>(statistics[n].name, {},
                         [&](const Box& box, const Field<double, Space>& slab) {
                           envelope.read(static_cast<Statistic>(n), box, slab, detail::result_fill);
                         });
    }
    if (!model_.traits.floods) return;
    const Flood flood = envelope.flood();
    on_first_rank([&] {
      const detail::NetCdf& file = file_->netcdf();
      detail::ResultDefinition::set_flood(file, flood.max_runup, flood.area);
    });
  }

  /// Writes one of the plan's totals over any earlier one. Only the first rank's values count.
  void write_totals(const std::string& name, std::vector<double> values) {
    for (double& value : values) value = filled_in(value);
    on_first_rank([&] { file_->netcdf().put(name, {0}, {values.size()}, values.data()); });
  }

  /// Calls use(curve) on the first rank with each place's samples of a variable, from a time in s
  /// on. A resumed run's include those from before.
  void read_samples(const std::string& name, double from, const std::function<void(Curve)>& use) {
    flush();
    on_first_rank([&] {
      const detail::NetCdf& file = file_->netcdf();
      std::vector<double> times = file.get("gauge_time", {0}, {position_.gauge_samples});
      times.erase(times.begin(), std::ranges::lower_bound(times, from - detail::time_slack(from)));
      const std::size_t places = file.dimensions(file.variable(name)).at(1).length,
                        rows = times.size();
      const std::size_t at_once = 1 + (std::size_t{1} << 22U) / (rows + 1);
      for (std::size_t first = 0; first < places; first += at_once) {
        const std::size_t count = std::min(at_once, places - first);
        const auto values =
            rows == 0 ? times
                      : file.get(name, {position_.gauge_samples - rows, first}, {rows, count});
        for (std::size_t place = 0; place < count; ++place) {
          Curve curve{times, times};
          for (std::size_t n = 0; n < rows; ++n) {
            const double value = values[n * count + place];
            curve.y[n] = value == detail::result_fill ? NAN : value;
          }
          use(std::move(curve));
        }
      }
    });
  }

  /// Puts the gauge samples, and all else so far, on the disk.
  void flush() {
    const std::size_t count = gauges_.times().size();
    std::vector<std::vector<double>> values;
    for (const Quantity quantity : gauge_quantities()) {
      std::vector<double>& rows = values.emplace_back(count * gauge_count_);
      for (std::size_t gauge = 0; gauge < gauge_count_ && count > 0; ++gauge) {
        const Curve series = gauges_.series(gauge, quantity);
        for (std::size_t row = 0; row < count; ++row)
          rows[row * gauge_count_ + gauge] = filled_in(series.y[row]);
      }
    }
    for (auto& [places, rows] : listed_) values.push_back(std::exchange(rows, {}));
    on_first_rank([&] {
      if (count > 0) file_->add_gauges(position_.gauge_samples, gauges_.times(), values);
      file_->flush();
    });
    gauges_.clear();
    position_.gauge_samples += count;
  }

  /// Flushes, and marks the file as complete, with what integrate() returned.
  void close(const Statistics& statistics = {}) {
    finish();
    set_status(RunStatus::complete, statistics);
  }

  /// Also makes sure that all that has been flushed is on the disk.
  void set_status(RunStatus status, const Statistics& statistics) {
    constexpr std::array names{"running", "complete", "interrupted", "failed"};
    on_first_rank([&] {
      file_->set_progress(names[static_cast<int>(status)], statistics, grid_.ranks().size());
    });
  }

 private:
  static double filled_in(double value) { return std::isnan(value) ? detail::result_fill : value; }

  std::vector<Quantity> gauge_quantities() const {
    std::vector<Quantity> quantities;
    for (const RecordedField& field : detail::fields_of(model_, detail::FieldEntry::at_gauges))
      quantities.push_back(std::get<Quantity>(field.value));
    return quantities;
  }

  void finish() {
    flush();
    on_first_rank([&] { file_->trim(position_.gauge_samples); });
  }

  template <class Work>
  void on_first_rank(const Work& work) const {
    detail::on_first_rank(grid_.ranks(), work);
  }

  /// `before` holds the indices that come before y and x.
  template <class In, class Fill>
  void write_field(const std::string& name, const detail::NetCdf::Indices& before,
                   const Fill& fill) {
    detail::stream_slabs<In>(grid_, fill, [&](const Box& box, std::span<const double> values) {
      detail::NetCdf::Indices start = before, count(before.size(), 1);
      for (const Range& range : {box.y, box.x}) {
        start.push_back(range.begin);
        count.push_back(range.size());
      }
      file_->netcdf().put(name, start, count, values.data());
    });
  }

  void write_quantity(const std::string& name, const detail::NetCdf::Indices& before,
                      const Snapshot<Real, Space>& state, Quantity quantity) {
    write_field<Space>(name, before, [&](const Box& box, const Field<double, Space>& slab) {
      detail::read_into(state.space(), state.reader(), quantity, box, slab, detail::result_fill);
    });
  }

  void write_quantity(const std::string& name, const detail::NetCdf::Indices& before,
                      const Snapshot<Real, Space>& state,
                      const std::function<double(const Water&)>& function) {
    std::exception_ptr error;  // held back, since the other ranks wait for the slabs
    const auto fill = [&](const Box& box, const HostField<>& slab) {
      const auto read = [&](Quantity quantity) {
        const Field<double, Space> values("undular::slab", box.y.size(), box.x.size());
        detail::read_into(state.space(), state.reader(), quantity, box, values, NAN);
        return detail::download(values);
      };
      const auto h = read(Quantity::h), u = read(Quantity::u), v = read(Quantity::v),
                 surface = read(Quantity::surface), bed = read(Quantity::bed);
      for (int j = 0; j < box.y.size(); ++j) {
        for (int i = 0; i < box.x.size(); ++i) {
          slab(j, i) = detail::result_fill;
          if (error || std::isnan(surface(j, i))) continue;
          try {
            slab(j, i) = filled_in(function({grid_.x().coordinate(box.x.begin + i),
                                             grid_.y().coordinate(box.y.begin + j), state.time(),
                                             h(j, i), u(j, i), v(j, i), surface(j, i), bed(j, i)}));
          } catch (...) {
            error = std::current_exception();
          }
        }
      }
    };
    write_field<Kokkos::DefaultHostExecutionSpace>(name, before, fill);
    grid_.ranks().throw_together(error);
  }

  Grid grid_;
  detail::ResultModel model_;
  std::vector<RecordedField> fields_;
  std::size_t gauge_count_;
  double last_sample_ = -std::numeric_limits<double>::infinity();
  Gauges<Real, Space> gauges_;
  ResultPosition position_;
  std::vector<std::pair<std::size_t, std::vector<double>>> listed_;  // places, and samples held
  std::optional<detail::ResultFile> file_;
};

}  // namespace undular
