// The path by which programs include this header.
#pragma once

#include <undular/io/read/fault_table.hpp>
