#include <undular/compiled/strips.hpp>
#include <undular/model/sgn/set.hpp>

UNDULAR_STRIPS(, SgnSet, double);
UNDULAR_STRIPS(, SgnSet, float);
