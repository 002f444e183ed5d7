#include "kernels.hpp"

UNDULAR_INSTANCES(, double);
