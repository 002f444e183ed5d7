// Everything that needs Kokkos alone.
#pragma once

#include <undular/analysis/curves.hpp>
#include <undular/analysis/envelope.hpp>
#include <undular/analysis/gauges.hpp>
#include <undular/analysis/invariants.hpp>
#include <undular/analysis/norms.hpp>
#include <undular/grid/filters.hpp>
#include <undular/io/table.hpp>
#include <undular/model/integrate.hpp>
#include <undular/model/right_hand_side.hpp>
#include <undular/sbp/derivative.hpp>
#include <undular/sources/coriolis.hpp>
#include <undular/sources/friction.hpp>
#include <undular/sources/manufactured.hpp>
#include <undular/sources/open_sides.hpp>
#include <undular/sources/sponge.hpp>
#include <undular/time/ode.hpp>
#include <undular/version.hpp>
#include <undular/waves/earthquake.hpp>
#include <undular/waves/paddle.hpp>
#include <undular/waves/solitary.hpp>
