#include <undular/io/read/table_reading.hpp>
