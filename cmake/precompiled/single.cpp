#include "kernels.hpp"

UNDULAR_INSTANCES(, float);
