#include <undular/compiled/instances.hpp>
#include <undular/study/run/running.hpp>
