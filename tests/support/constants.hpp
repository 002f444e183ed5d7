#pragma once

#include <numbers>
#include <undular/model/equations.hpp>

using std::numbers::pi;
inline constexpr double two_pi = 2 * pi;
inline constexpr double g = undular::standard_gravity;
