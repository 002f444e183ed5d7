#include <undular/study/read/reading.hpp>
