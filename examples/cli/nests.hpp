// A case as the parent of nests, and as a nest itself.
#pragma once

#include "site.hpp"

/// Where the record that drives a case's "parent" sides lies: NAME.boundary.nc, beside NAME.toml.
std::filesystem::path boundary_path(const std::filesystem::path& child);

/// Opens the case's "parent" sides. Refuses a record that is missing, stale or too short.
void add_parent_sides(const Case& settings, Site& site);

/// Finds where the sides of the case's nests lie, after add_parent_sides().
void plan_nests(const Case& settings, Site& site);
