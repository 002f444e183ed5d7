// The tables of a case that make or absorb waves.
#pragma once

#include "section.hpp"

/// Reads the wavemakers, incoming waves, sponges, faults and nests, once the sides and times are
/// read.
void read_forcing(const Section& root, Case& result);
