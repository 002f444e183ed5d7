// The path under which an earlier release had this header.
#pragma once

#include <undular/io/read/dates.hpp>
