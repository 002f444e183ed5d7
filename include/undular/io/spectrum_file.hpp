// The path by which programs include this header.
#pragma once

#include <undular/io/read/spectrum_file.hpp>
