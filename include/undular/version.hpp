#pragma once

namespace undular {

/// The library's version. The build reads it from this line.
inline constexpr const char* version = "1.2.0";

}  // namespace undular
