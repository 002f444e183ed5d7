// The path under which an earlier release had this header.
#pragma once

#include <undular/output/checkpoint_format.hpp>
