#include <undular/compiled/instances.hpp>
#include <undular/study/site/prepare.hpp>
