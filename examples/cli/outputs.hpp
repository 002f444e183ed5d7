// What a run writes, and the rules that keep it from losing anything.
#pragma once

#include "job.hpp"

/// 1, 2 or 5 times a power of ten, up to the time in which a long wave passes a node.
/// It does not depend on the end time, so a run can be extended.
double default_gauge_interval(const Case& settings, const Site& site);

undular::ResultPlan plan_results(const Case& settings, const Site& site);

/// Reports the disk space that the run will take, and warns if it is not there.
void report_disk(const Case& settings, const undular::ResultPlan& plan, Site& site);

/// Refuses a request that would lose results or an input. Returns whether to load the checkpoint.
bool check_outputs(const Case& settings, const undular::ResultPlan& plan, const Request& request,
                   const Site& site);

/// The settings to store with a checkpoint.
undular::CheckpointNotes notes_of(const Case& settings);

/// Refuses, by name, a setting that a resumed run may not change. Returns whether the numerics
/// have.
bool check_resumed_settings(const Case& settings, const undular::CheckpointNotes& notes);
