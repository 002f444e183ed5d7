// What a run will take, and what the machine has.
#pragma once

#include "case.hpp"

int unknowns_of(const Case& settings, const undular::Grid& grid);

/// In bytes, over all ranks.
double memory_needed(const Case& settings, const undular::Grid& grid);
/// Refuses a grid that this machine cannot hold. Every rank must call.
void require_memory(const Case& settings, const undular::Grid& grid);

/// As in "1.5 GB".
std::string in_bytes(double bytes);

/// How many ranks the launcher says share this machine; 1 if it does not say.
int ranks_on_this_machine();
