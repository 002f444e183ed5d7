// The path under which release 1.0.0 had this header.
#pragma once

#include <undular/output/result_file.hpp>
