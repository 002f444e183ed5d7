// Writes a run to one CF NetCDF file, and its gauges to CSV too. Needs the `io` component.
#pragma once

#include <undular/analysis/envelope.hpp>
#include <undular/analysis/gauges.hpp>
#include <undular/analysis/invariants.hpp>
#include <undular/io/write/result_file.hpp>
#include <undular/io/write/slabs.hpp>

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

/// Every rank must make every call; rank 0 writes what the others stream to it.
template <class Real = double, class Space = DefaultSpace>
class ResultWriter {
 public:
  /// Replaces the file, or given a position, goes on from there. `state` is any state of the model.
  ResultWriter(const ResultPlan& plan, const Snapshot<Real, Space>& state,
               std::optional<ResultPosition> keep = {})
      : grid_(state.grid()),
        model_{
            std::is_same_v<Real, float>, state.medium().still_level,
            state.medium().coast ? std::optional(state.medium().coast->wet_depth) : std::nullopt},
        gauge_count_(plan.gauges.size()),
        planned_samples_(plan.gauges.empty() ? 0 : plan.gauge_samples),
        gauges_(state, plan.positions(), {Quantity::surface, Quantity::u, Quantity::v}),
        position_(keep.value_or(ResultPosition{})) {
    on_first_rank([&] { file_.emplace(plan, grid_, model_, keep); });
    if (!keep) write_quantity("bed", {}, state, Quantity::bed);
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
              const double level = bed(j - owned.y.begin, i);
              slab(j - box.y.begin, i) = std::isnan(level) ? detail::result_fill : level;
            }
          }
        });
  }

  /// Adds the fields and totals at one time.
  void record(const Snapshot<Real, Space>& state) {
    const std::size_t index = position_.records;
    const Invariants totals = invariants(state);
    on_first_rank([&] { file_->reserve_record(index); });
    for (const auto& variable : detail::record_variables)
      write_quantity(variable.name, {index}, state, variable.quantity);
    on_first_rank([&] {
      for (const auto& [name, value] :
           {std::pair{"time", state.time()}, {"mass", totals.mass}, {"energy", totals.energy}}) {
        file_->netcdf().put(name, {index}, {1}, &value);
      }
    });
    ++position_.records;
    flush();
  }

  /// Adds the gauges' next planned sample. Samples are held, and written many at a time.
  void sample(const Snapshot<Real, Space>& state) {
    if (position_.gauge_samples + gauges_.times().size() >= planned_samples_) return;
    gauges_(state);
    if (gauges_.times().size() >= 512) flush();
  }

  /// Writes the statistics so far over any earlier ones. Throws OutputError if it cannot.
  void write(const Envelope<Real, Space>& envelope) {
    for (std::size_t n = 0; n < model_.statistics().size(); ++n) {
      write_field<Space>(model_.statistics()[n].name, {},
                         [&](const Box& box, const Field<double, Space>& slab) {
                           envelope.read(static_cast<Statistic>(n), box, slab, detail::result_fill);
                         });
    }
    if (!model_.wet_depth) return;
    const Flood flood = envelope.flood();
    on_first_rank(
        [&] { detail::ResultDefinition::set_flood(file_->netcdf(), flood.max_runup, flood.area); });
  }

  /// Puts the gauge samples, and all else so far, on the disk. Throws OutputError if it cannot.
  void flush() {
    const std::size_t count = gauges_.times().size();
    std::array<std::vector<double>, 3> values;
    for (std::size_t n = 0; n < values.size() && count > 0; ++n) {
      values[n].resize(count * gauge_count_);
      for (std::size_t gauge = 0; gauge < gauge_count_; ++gauge) {
        const Curve series = gauges_.series(gauge, detail::gauge_variables[n].quantity);
        for (std::size_t row = 0; row < count; ++row)
          values[n][row * gauge_count_ + gauge] =
              std::isnan(series.y[row]) ? detail::result_fill : series.y[row];
      }
    }
    on_first_rank([&] {
      if (count > 0) file_->add_gauges(position_.gauge_samples, count, values);
      file_->flush();
    });
    gauges_.clear();
    position_.gauge_samples += count;
  }

  /// Also makes sure that all that has been flushed is on the disk.
  void set_status(RunStatus status, const Statistics& statistics) {
    constexpr std::array names{"running", "complete", "interrupted", "failed"};
    on_first_rank([&] {
      file_->set_progress(names[static_cast<int>(status)], statistics, grid_.ranks().size());
    });
  }

 private:
  template <class Work>
  void on_first_rank(const Work& work) const {
    detail::on_first_rank(grid_.ranks(), work);
  }

  /// `before` holds the indices that come before y and x.
  template <class In, class Fill>
  void write_field(const char* name, const detail::NetCdf::Indices& before, const Fill& fill) {
    detail::stream_slabs<In>(grid_, fill, [&](const Box& box, std::span<const double> values) {
      detail::NetCdf::Indices start = before, count(before.size(), 1);
      for (const Range& range : {box.y, box.x}) {
        start.push_back(range.begin);
        count.push_back(range.size());
      }
      file_->netcdf().put(name, start, count, values.data());
    });
  }

  void write_quantity(const char* name, const detail::NetCdf::Indices& before,
                      const Snapshot<Real, Space>& state, Quantity quantity) {
    write_field<Space>(name, before, [&](const Box& box, const Field<double, Space>& slab) {
      detail::read_into(state.space(), state.reader(), quantity, box, slab, detail::result_fill);
    });
  }

  Grid grid_;
  detail::ResultModel model_;
  std::size_t gauge_count_;
  std::size_t planned_samples_;
  Gauges<Real, Space> gauges_;
  ResultPosition position_;
  std::optional<detail::ResultFile> file_;
};

}  // namespace undular
