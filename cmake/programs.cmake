# How the project's own programs are compiled. None of it reaches a consumer of the library.

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")

# By default CMake marks a precompiled header as the system's, which hides the library's warnings.
set(CMAKE_PCH_PROLOGUE "")
# GPU compilers make a host and a device pass, which cannot share a precompiled header.
if(Kokkos_DEVICES MATCHES "CUDA|HIP")
  set(CMAKE_DISABLE_PRECOMPILE_HEADERS ON)
endif()

set(warnings -Wall -Wextra -Wpedantic -Wshadow $<$<BOOL:${UNDULAR_WARNINGS_AS_ERRORS}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # GCC 12 raises this inside its own AVX-512 intrinsics and std::optional.
  list(APPEND warnings -Wno-maybe-uninitialized)
endif()
target_compile_options(undular_objects PRIVATE ${warnings})
add_library(undular_flags INTERFACE)
target_link_libraries(undular_flags INTERFACE undular::compiled)
target_compile_options(undular_flags INTERFACE ${warnings})

# Two empty libraries own the precompiled header, one for each level of optimisation.
file(CONFIGURE OUTPUT empty.cpp CONTENT "")
foreach(level full light)
  add_library(undular_${level} OBJECT EXCLUDE_FROM_ALL "${PROJECT_BINARY_DIR}/empty.cpp")
  target_link_libraries(undular_${level} PRIVATE undular_flags)
  target_precompile_headers(undular_${level} PRIVATE <undular/undular.hpp>)
endforeach()
target_compile_options(undular_light PRIVATE -O1)

function(undular_use_kernels target)
  target_link_libraries(${target} PRIVATE undular_flags)
  target_precompile_headers(${target} REUSE_FROM undular_full)
endfunction()

# Files that are joined instantiate their templates once: a first build is faster, and later ones slower.
function(undular_join_sources target files_each)
  if(UNDULAR_JOIN_SOURCES)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE ${files_each})
  endif()
endfunction()

# For code that only sets up or checks: it compiles in half the time, and links the same kernels.
function(undular_use_kernels_lightly target)
  target_link_libraries(${target} PRIVATE undular_flags)
  target_compile_options(${target} PRIVATE -O1)
  if(ARGN)
    target_precompile_headers(${target} PRIVATE <undular/undular.hpp> ${ARGN})
  else()
    target_precompile_headers(${target} REUSE_FROM undular_light)
  endif()
endfunction()
