#include <undular/compiled/instances.hpp>

namespace undular {
UNDULAR_INSTANCES(, double);
UNDULAR_INSTANCES(, float);
}  // namespace undular
