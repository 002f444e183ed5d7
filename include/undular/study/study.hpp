#pragma once

#include <map>
#include <undular/output/fields.hpp>
#include <undular/study/case.hpp>
#include <undular/study/model_parts.hpp>
#include <undular/study/monitor.hpp>
#include <undular/study/observer_list.hpp>

namespace undular {

/// What a run does about results that are there already. By default it refuses to touch them.
struct RunOptions {
  bool resume = false;  ///< goes on from the checkpoint
  bool overwrite = false;
  bool nests = false;  ///< also runs the nests that have a case file of their own
};

namespace detail::study {

struct Settings;

/// What a program adds to a case.
struct Additions {
  std::map<std::string, std::vector<std::shared_ptr<AnyObserver>>> observers;  ///< by the nest
  std::vector<RecordedField> fields;
  std::optional<ModelMakers> makers;
};

}  // namespace detail::study

/// A case, ready to check and run. Every rank must make each call, with Kokkos initialized.
class Study {
 public:
  /// Throws InputError for a key or a value that is wrong, with its place and the remedy.
  UNDULAR_ENTRY explicit Study(const Case& given, Ranks ranks = {});

  /// Adds an observer, such as every(10, f). It is given a Snapshot in the case's precision, so let
  /// f take a `const auto&`. If it returns Flow::stop, the run saves a checkpoint and ends. It
  /// watches the case's own grid, or the nest of a given name.
  template <class Schedule, class Function>
  Study& observe(detail::Observer<Schedule, Function> observer, const std::string& nest = "") {
    additions_.observers[nest].push_back(
        std::make_shared<detail::study::ObserverOf<Schedule, Function>>(std::move(observer)));
    return *this;
  }

  /// Adds a field to each record of the results, the nests' too.
  Study& record(RecordedField field) {
    additions_.fields.push_back(std::move(field));
    return *this;
  }

  /// Adds to the case's sources: one, or sources(a, b, ...), or a function that makes those from a
  /// Grid. They act in the nests too. Throws InputError at a second call.
  template <class Source>
  Study& force_with(const Source& source) {
    detail::require(!additions_.makers,
                    "This study has sources of yours already; give all at once, as sources(a, b).");
    additions_.makers = detail::study::ModelMakers::with(source);
    return *this;
  }

  /// Reads all of the case's files and checks it as a whole, but writes nothing. With `nests` it
  /// takes in those that have a case file of their own. Throws InputError.
  UNDULAR_ENTRY Report check(bool nests = false) const;

  /// Checks the case and runs it. Throws InputError before any work, RunError if the run fails, and
  /// OutputError if it cannot write; the result file then holds what was reached.
  UNDULAR_ENTRY Summary run(const RunOptions& options, Monitor& monitor) const;
  Summary run(const RunOptions& options = {}) const {
    Monitor silent;
    return run(options, silent);
  }

 private:
  std::shared_ptr<const detail::study::Settings> settings_;
  Ranks ranks_;
  detail::study::Additions additions_;
};

}  // namespace undular
