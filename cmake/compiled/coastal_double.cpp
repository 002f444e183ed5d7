#include <undular/compiled/strips.hpp>
#include <undular/model/coastal/set.hpp>

UNDULAR_STRIPS(, CoastalSet, double);
