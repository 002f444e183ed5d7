#include <undular/compiled/instances.hpp>

namespace undular {
UNDULAR_INSTANCES(, double);
UNDULAR_INSTANCES(, float);
UNDULAR_HOST_INSTANCES();
}  // namespace undular
