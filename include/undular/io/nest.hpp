// The path under which an earlier release had this header.
#pragma once

#include <undular/output/nest.hpp>
