#include "kernels.hpp"

UNDULAR_STRIPS(, CoastalSet, float);
