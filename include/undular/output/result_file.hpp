// One process's hold on a result file and its gauge table. Needs the `io` component.
// The classic NetCDF formats are used because they only ever append: a kill or a full disk cannot
// break what is already written, as it can in HDF5.
#pragma once

#include <undular/output/gauge_table.hpp>

namespace undular::detail {

class ResultFile {
 public:
  /// Keeps what an existing file holds before `keep`, or without that, starts a new file.
  ResultFile(const ResultPlan& plan, const Grid& grid, const ResultModel& model,
             std::optional<ResultPosition> keep)
      : plan_(plan), grid_(grid), model_(model) {
    plan_.gauge_samples = std::max(
        {plan.gauge_samples, std::size_t{1}, keep.value_or(ResultPosition{}).gauge_samples});
    if (std::filesystem::exists(plan.path)) lock();
    // The header and the gauges have a fixed size, so a new case text or end time needs a new file.
    if (!keep || !fits(*keep)) rewrite(keep);
    open();
    if (!plan.gauges.empty())
      table_.emplace(plan, model.single, *file_, keep.value_or(ResultPosition{}).gauge_samples);
  }

  const NetCdf& netcdf() const { return *file_; }

  /// Claims the space for a record first, so that a full disk leaves no half of one.
  void reserve_record(std::size_t record) const {
    if (record < records_in(*file_)) return;
    const auto size = static_cast<std::int64_t>(std::filesystem::file_size(plan_.path));
    const std::size_t bytes =
        recorded_fields(plan_, model_).size() * grid_.nodes() * (model_.single ? 4 : 8) +
        3 * sizeof(double);
    handle_->reserve(size, size + static_cast<std::int64_t>(bytes));
  }

  /// Adds samples from `first` on. `values` has the rows of each variable of the gauges, and then
  /// of each list.
  void add_gauges(std::size_t first, const std::vector<double>& times,
                  const std::vector<std::vector<double>>& values) {
    if (first + times.size() > plan_.gauge_samples) resize(2 * (first + times.size()), first);
    const std::vector<double> planned = file_->get("gauge_time", {first}, {times.size()});
    for (std::size_t n = 0; n < times.size(); ++n) {
      if (std::abs(times[n] - planned[n]) <= 1e-6 * plan_.gauge_interval) continue;
      file_->put("gauge_time", {first + n}, {1}, &times[n]);
      is_as_planned_ = false;
    }
    for (std::size_t n = 0; n < plan_.lists.size(); ++n) {
      const PlaceList& list = plan_.lists[n];
      file_->put(list.sampled.name, {first, 0}, {times.size(), list.names.size()},
                 values[values.size() - plan_.lists.size() + n].data());
    }
    if (plan_.gauges.empty()) return;
    const std::vector<RecordedField> fields = fields_of(model_, FieldEntry::at_gauges);
    for (std::size_t n = 0; n < fields.size(); ++n)
      file_->put(fields[n].name, {first, 0}, {times.size(), plan_.gauges.size()}, values[n].data());
    table_->add(*file_, first, times.size());
  }

  /// Drops the room for samples that will not come, unless it holds the planned times.
  void trim(std::size_t samples) {
    if (!is_as_planned_ && samples < plan_.gauge_samples) resize(samples, samples);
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
  static std::size_t records_in(const NetCdf& file) {
    return file.dimensions(file.variable("time")).at(0).length;
  }

  void lock() { require_unlocked(handle_.emplace(plan_.path, O_RDWR), plan_.path); }

  void open() {
    file_.emplace(plan_.path, NetCdf::Mode::update);
    int was = 0;
    file_->check(nc_set_fill(file_->id(), NC_NOFILL, &was));
  }

  void resize(std::size_t room, std::size_t samples) {
    flush();
    plan_.gauge_samples = room;
    is_as_planned_ = false;
    rewrite(ResultPosition{records_in(*file_), samples}, true);
    open();
  }

  void rewrite(const std::optional<ResultPosition>& keep, bool keeps_progress = false) {
    const Replacement replacement(plan_.path);
    {
      const NetCdf fresh(replacement.draft(), 8.0 * static_cast<double>(grid_.nodes()) < 4e9
                                                  ? NetCdf::Mode::create
                                                  : NetCdf::Mode::create_large);
      ResultDefinition(fresh, plan_, grid_, model_).write();
      if (keeps_progress) copy_attributes(*file_, fresh);
      if (keep) copy(NetCdf(plan_.path, NetCdf::Mode::read), fresh, *keep);
      fresh.check(nc_sync(fresh.id()));
    }
    replacement.commit();
    lock();
  }

  /// Whether the existing file can be continued in place. It must hold all that is to be kept.
  bool fits(const ResultPosition& keep) const {
    const NetCdf old(plan_.path, NetCdf::Mode::read);
    old.require_whole();
    const auto shape = old.dimensions(old.variable("bed"));
    const auto gauges = old.find("gauge_time");
    const std::size_t samples = gauges ? old.dimensions(*gauges).at(0).length : 0;
    require(shape.size() == 2 && std::cmp_equal(shape[0].length, grid_.y().nodes()) &&
                std::cmp_equal(shape[1].length, grid_.x().nodes()) &&
                records_in(old) >= keep.records && samples >= keep.gauge_samples,
            plan_.path.string(),
            " does not hold the results that lead to the checkpoint; put the right file back, or "
            "start the run again.");
    std::vector<std::string> recorded;
    for (const RecordedField& field : recorded_fields(plan_, model_))
      recorded.push_back(field.name);
    for (int variable = 0; variable < old.variables(); ++variable) {
      require(old.dimensions(variable).size() < 3 ||
                  std::ranges::count(recorded, old.name(variable)) > 0,
              plan_.path.string(), " records the field ", old.name(variable),
              ", and this run does not; go on with the program that wrote it.");
    }
    const auto is_there = [&](const auto& variable) { return old.find(variable.name).has_value(); };
    return old.attribute(NC_GLOBAL, "case") == plan_.case_text &&
           samples == (plan_.has_samples() ? plan_.gauge_samples : 0) &&
           (plan_.gauges.empty() || std::ranges::all_of(plan_.gauge_totals, is_there)) &&
           std::ranges::all_of(recorded_fields(plan_, model_), is_there) &&
           std::ranges::all_of(statistics_of(model_.traits.floods), is_there);
  }

  static void copy_attributes(const NetCdf& from, const NetCdf& to) {
    int count = 0;
    from.check(nc_inq_natts(from.id(), &count));
    to.check(nc_redef(to.id()));
    for (int n = 0; n < count; ++n) {
      std::array<char, NC_MAX_NAME + 1> name{};
      from.check(nc_inq_attname(from.id(), NC_GLOBAL, n, name.data()));
      to.check(nc_copy_att(from.id(), NC_GLOBAL, name.data(), to.id(), NC_GLOBAL));
    }
    to.check(nc_enddef(to.id()));
  }

  /// Copies the maps, and all that lies before `keep` in time, a few rows at once.
  static void copy(const NetCdf& from, const NetCdf& to, const ResultPosition& keep) {
    constexpr std::size_t at_once = 256;
    for (int variable = 0; variable < from.variables(); ++variable) {
      const std::string name = from.name(variable);
      const auto shape = from.dimensions(variable);
      if (shape.empty() || !to.find(name)) continue;
      const std::string& first = shape[0].name;
      const bool is_sampled = first == "gauge_time" || first == "gauge_sample";
      const bool is_total = shape.size() == 1 && !from.attribute(variable, "coordinates").empty();
      if (first != "time" && !is_sampled && !is_total && !(first == "y" && shape.size() == 2))
        continue;
      NetCdf::Indices all;
      for (const NetCdf::Dimension& dimension : shape) all.push_back(dimension.length);
      all[0] = first == "time" ? keep.records : is_sampled ? keep.gauge_samples : all[0];
      const std::size_t along = shape.size() == 3 ? 1 : 0;  // the rows' dimension
      for (std::size_t record = 0; record < (along == 1 ? all[0] : 1); ++record) {
        for (std::size_t row = 0; row < all[along]; row += at_once) {
          NetCdf::Indices start(all.size()), count = all;
          start[0] = record;
          count[0] = 1;
          start[along] = row;
          count[along] = std::min(at_once, all[along] - row);
          to.put(name, start, count, from.get(name, start, count).data());
        }
      }
    }
  }

  ResultPlan plan_;
  Grid grid_;
  ResultModel model_;
  bool is_as_planned_ = true;
  std::optional<OutputFile> handle_;
  std::optional<NetCdf> file_;
  std::optional<GaugeTable> table_;
};

}  // namespace undular::detail
