cmake_minimum_required(VERSION 3.21)

file(STRINGS include/undular/version.hpp version_line REGEX "version = ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(undular VERSION ${version} LANGUAGES CXX
        DESCRIPTION "Dispersive water waves on CPUs and GPUs")

option(UNDULAR_BUILD_PROGRAMS "Build the command, examples, tests and benchmarks"
       ${PROJECT_IS_TOP_LEVEL})
option(UNDULAR_INSTALL "Add the install rules" ${PROJECT_IS_TOP_LEVEL})
option(UNDULAR_NATIVE "Tune the programs for this machine's processor" ON)
option(UNDULAR_WARNINGS_AS_ERRORS "Fail the programs' build on a warning" OFF)
option(UNDULAR_JOIN_SOURCES "Compile the command and the tests in a few large units" OFF)

include(GNUInstallDirs)
include(cmake/components.cmake)

set(built_kokkos "${PROJECT_SOURCE_DIR}/.cache/kokkos-openmp")
undular_find_kokkos("${built_kokkos}")

add_library(undular INTERFACE)
add_library(undular::undular ALIAS undular)
target_compile_features(undular INTERFACE cxx_std_20)
target_include_directories(undular INTERFACE "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>"
                                             $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(undular INTERFACE Kokkos::kokkos)

if(UNDULAR_BUILD_PROGRAMS)
  set(UNDULAR_COMPONENTS maths io mpi CACHE STRING "Components to use where they are found")
  foreach(component IN LISTS UNDULAR_COMPONENTS)
    undular_find_component(${component})
  endforeach()
  include(cmake/programs.cmake)
  enable_testing()
  add_subdirectory(examples)
  add_subdirectory(tests)
  add_subdirectory(benchmarks)
else()
  # A project that adds this one as a subdirectory lists the components it wants.
  foreach(component IN LISTS UNDULAR_COMPONENTS)
    undular_find_component(${component})
    if(NOT TARGET undular::${component})
      message(FATAL_ERROR "${undular_${component}_NEEDS}")
    endif()
  endforeach()
endif()

if(UNDULAR_INSTALL)
  include(cmake/install.cmake)
endif()
