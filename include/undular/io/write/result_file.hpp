// One process's hold on a result file and its gauge table. Needs the `io` component.
// The classic NetCDF formats are used because they only ever append: a kill or a full disk cannot
// break what is already written, as it can in HDF5.
#pragma once

#include <iomanip>
#include <undular/io/write/checkpoint_format.hpp>
#include <undular/io/write/file.hpp>
#include <undular/io/write/result_layout.hpp>

namespace undular {

/// How far a result file has been written.
struct ResultPosition {
  std::size_t records = 0;
  std::size_t gauge_samples = 0;
};

namespace detail {

/// A quoted cell that a spreadsheet shows as text: one that starts like a formula gets an
/// apostrophe.
inline std::string csv_text(const std::string& words) {
  const std::size_t first = words.find_first_not_of(' ');
  const bool formula = first != std::string::npos &&
                       std::string_view("=+-@\t\r").find(words[first]) != std::string_view::npos;
  std::string cell = formula ? "\"'" : "\"";
  for (const char c : words) cell.append(c == '"' ? 2 : 1, c);
  return cell + '"';
}

class ResultFile {
 public:
  /// Keeps what an existing file holds before `keep`, or without that, starts a new file.
  ResultFile(const ResultPlan& plan, const Grid& grid, const ResultModel& model,
             std::optional<ResultPosition> keep)
      : plan_(plan), nx_(grid.x().nodes()), ny_(grid.y().nodes()), model_(model) {
    if (std::filesystem::exists(plan.path)) lock();
    // The header and the gauges have a fixed size, so a new case text or end time needs a new file.
    if (!keep || !fits(*keep)) {
      const Replacement replacement(plan.path);
      {
        const NetCdf fresh(replacement.draft(), 8.0 * static_cast<double>(grid.nodes()) < 4e9
                                                    ? NetCdf::Mode::create
                                                    : NetCdf::Mode::create_large);
        ResultDefinition(fresh, plan, grid, model).write();
        if (keep) copy(NetCdf(plan.path, NetCdf::Mode::read), fresh, *keep);
        fresh.check(nc_sync(fresh.id()));
      }
      replacement.commit();
      lock();
    }
    file_.emplace(plan.path, NetCdf::Mode::update);
    int was = 0;
    file_->check(nc_set_fill(file_->id(), NC_NOFILL, &was));
    if (!plan.gauges.empty()) start_table(keep.value_or(ResultPosition{}).gauge_samples);
  }

  const NetCdf& netcdf() const { return *file_; }

  /// Claims the space for a record first, so that a full disk leaves no half of one.
  void reserve_record(std::size_t record) const {
    if (record < records_in(*file_)) return;
    const auto size = static_cast<std::int64_t>(std::filesystem::file_size(plan_.path));
    const std::size_t bytes =
        record_variables.size() * nx_ * ny_ * (model_.single ? 4 : 8) + 3 * sizeof(double);
    handle_->reserve(size, size + static_cast<std::int64_t>(bytes));
  }

  /// `values` has, for each variable, the samples' rows of gauges.
  void add_gauges(std::size_t first, std::size_t count,
                  const std::array<std::vector<double>, 3>& values) const {
    for (std::size_t n = 0; n < values.size(); ++n)
      file_->put(gauge_variables[n].name, {first, 0}, {count, plan_.gauges.size()},
                 values[n].data());
    table_->append(table_rows(first, count));
  }

  void set_progress(const std::string& status, const Statistics& statistics, int ranks) const {
    file_->check(nc_redef(file_->id()));
    ResultDefinition::set_progress(*file_, status, statistics, ranks);
    file_->check(nc_enddef(file_->id()));
    flush();
    handle_->sync();
  }

  void flush() const { file_->check(nc_sync(file_->id())); }

 private:
  static constexpr std::size_t rows_at_once = 256;

  static std::size_t records_in(const NetCdf& file) {
    return file.dimensions(file.variable("time")).at(0).length;
  }

  void lock() { require_unlocked(handle_.emplace(plan_.path, O_RDWR), plan_.path); }

  /// Whether the existing file can be continued in place. It must hold all that is to be kept.
  bool fits(const ResultPosition& keep) const {
    const NetCdf old(plan_.path, NetCdf::Mode::read);
    old.require_whole();
    const auto shape = old.dimensions(old.variable("bed"));
    const auto gauges = old.find("gauge_time");
    const std::size_t samples = gauges ? old.dimensions(*gauges).at(0).length : 0;
    require(shape.size() == 2 && shape[0].length == ny_ && shape[1].length == nx_ &&
                records_in(old) >= keep.records && samples >= keep.gauge_samples,
            plan_.path.string(),
            " does not hold the results that lead to the checkpoint; put the right file back, or "
            "start the run again.");
    return old.attribute(NC_GLOBAL, "case") == plan_.case_text &&
           samples == (plan_.gauges.empty() ? 0 : plan_.gauge_samples);
  }

  void copy(const NetCdf& from, const NetCdf& to, const ResultPosition& keep) const {
    const auto copy_part = [&](const char* name, const NetCdf::Indices& start,
                               const NetCdf::Indices& count) {
      to.put(name, start, count, from.get(name, start, count).data());
    };
    const auto copy_rows = [&](const char* name, const NetCdf::Indices& before, std::size_t rows,
                               std::size_t columns) {
      for (std::size_t row = 0; row < rows; row += rows_at_once) {
        NetCdf::Indices start = before, count(before.size(), 1);
        start.insert(start.end(), {row, 0});
        count.insert(count.end(), {std::min(rows_at_once, rows - row), columns});
        copy_part(name, start, count);
      }
    };
    copy_rows("bed", {}, ny_, nx_);
    for (const ResultVariable& variable : model_.statistics())
      copy_rows(variable.name, {}, ny_, nx_);
    for (const ResultVariable& variable : gauge_variables)
      copy_rows(variable.name, {}, keep.gauge_samples, plan_.gauges.size());
    for (std::size_t record = 0; record < keep.records; ++record) {
      for (const char* name : {"time", "mass", "energy"}) copy_part(name, {record}, {1});
      for (const ResultVariable& variable : record_variables)
        copy_rows(variable.name, {record}, ny_, nx_);
    }
  }

  /// The table is always made from the NetCDF file, so that the two cannot differ.
  std::string table_rows(std::size_t first, std::size_t count) const {
    const std::size_t gauges = plan_.gauges.size();
    const std::vector<double> times = file_->get("gauge_time", {first}, {count});
    std::array<std::vector<double>, 3> values;
    for (std::size_t n = 0; n < values.size(); ++n)
      values[n] = file_->get(gauge_variables[n].name, {first, 0}, {count, gauges});
    std::string rows;
    for (std::size_t row = 0; row < count; ++row) {
      rows += text(std::setprecision(14), times[row]);
      for (std::size_t n = row * gauges; n < (row + 1) * gauges; ++n) {
        for (const auto& variable : values) {
          rows += ',';
          if (variable[n] == result_fill) continue;  // the gauge is dry
          rows += model_.single ? exact(static_cast<float>(variable[n])) : exact(variable[n]);
        }
      }
      rows += '\n';
    }
    return rows;
  }

  void start_table(std::size_t samples) {
    const Replacement replacement(plan_.gauge_path());
    table_.emplace(replacement.draft(), O_WRONLY | O_CREAT | O_TRUNC);
    std::string header = "time";
    for (const NamedGauge& gauge : plan_.gauges) {
      for (const char* suffix : {"_surface", "_u", "_v"})
        header += ',' + csv_text(gauge.name + suffix);
    }
    table_->append(header + '\n');
    for (std::size_t first = 0; first < samples; first += rows_at_once)
      table_->append(table_rows(first, std::min(rows_at_once, samples - first)));
    replacement.commit();
    table_.emplace(plan_.gauge_path(), O_WRONLY);
  }

  ResultPlan plan_;
  std::size_t nx_, ny_;
  ResultModel model_;
  std::optional<OutputFile> handle_, table_;
  std::optional<NetCdf> file_;
};

}  // namespace detail
}  // namespace undular
