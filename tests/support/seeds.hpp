#pragma once

/// How many seeds a property test tries. Sanitized kernels are a thousand times slower.
inline unsigned seeds(unsigned usual) {
#if defined(__SANITIZE_ADDRESS__)
  return usual / 12;
#else
  return usual;
#endif
}
