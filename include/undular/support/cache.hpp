#pragma once

#include <algorithm>
#include <cstdint>

#if __has_include(<unistd.h>)
#include <unistd.h>
#endif

namespace undular::detail {

/// The size of a core's level-2 cache; 1 MiB where the system does not tell.
inline std::int64_t level_2_bytes() {
#if defined(_SC_LEVEL2_CACHE_SIZE)
  // A much larger one is shared between cores.
  if (const std::int64_t bytes = sysconf(_SC_LEVEL2_CACHE_SIZE); bytes > 0)
    return std::min<std::int64_t>(bytes, 2 << 20);
#endif
  return 1 << 20;
}

}  // namespace undular::detail
