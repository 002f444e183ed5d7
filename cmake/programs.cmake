# How the project's own programs are compiled. None of it reaches a consumer of the library.
include(CheckCXXCompilerFlag)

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
  set(UNDULAR_NATIVE OFF)
endif()

add_library(undular_flags INTERFACE)
target_link_libraries(undular_flags INTERFACE undular::undular)
target_compile_options(undular_flags INTERFACE -Wall -Wextra -Wpedantic -Wshadow -fno-math-errno
                       $<$<BOOL:${UNDULAR_WARNINGS_AS_ERRORS}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # GCC 12 raises this inside its own AVX-512 intrinsics and std::optional.
  target_compile_options(undular_flags INTERFACE -Wno-maybe-uninitialized)
endif()
check_cxx_compiler_flag(-march=native has_march_native)
check_cxx_compiler_flag(-mprefer-vector-width=512 has_vector_width)
if(UNDULAR_NATIVE AND has_march_native)
  target_compile_options(undular_flags INTERFACE -march=native
                         $<$<BOOL:${has_vector_width}>:-mprefer-vector-width=512>)
endif()

# The strip kernels are most of a program's compile time, so they are compiled once.
file(GLOB kernel_sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/cmake/precompiled/*.cpp")
add_library(undular_kernels STATIC EXCLUDE_FROM_ALL ${kernel_sources})
target_link_libraries(undular_kernels PUBLIC undular_flags)
target_precompile_headers(undular_kernels PRIVATE cmake/precompiled/kernels.hpp)

file(CONFIGURE OUTPUT light.cpp CONTENT "")
add_library(undular_light OBJECT EXCLUDE_FROM_ALL "${PROJECT_BINARY_DIR}/light.cpp")
target_link_libraries(undular_light PRIVATE undular_flags)
target_compile_options(undular_light PRIVATE -O1)
target_precompile_headers(undular_light PRIVATE cmake/precompiled/kernels.hpp)

function(undular_use_kernels target)
  target_link_libraries(${target} PRIVATE undular_kernels)
  target_precompile_headers(${target} REUSE_FROM undular_kernels)
endfunction()

# Files that are joined instantiate their templates once: a first build is faster, and later ones slower.
function(undular_join_sources target files_each)
  if(UNDULAR_JOIN_SOURCES)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE ${files_each})
  endif()
endfunction()

# For code that only sets up or checks: it compiles in half the time, and links the same kernels.
function(undular_use_kernels_lightly target)
  target_link_libraries(${target} PRIVATE undular_kernels)
  target_compile_options(${target} PRIVATE -O1)
  if(ARGN)
    target_precompile_headers(${target} PRIVATE "${PROJECT_SOURCE_DIR}/cmake/precompiled/kernels.hpp" ${ARGN})
  else()
    target_precompile_headers(${target} REUSE_FROM undular_light)
  endif()
endfunction()
