# What a build by pip must have. The project's own build leaves out what it cannot make.

set(debian_packages "g++ cmake ninja-build python3-dev libeigen3-dev libfftw3-dev libnetcdf-dev libgdal-dev"
                    "libtomlplusplus-dev libcli11-dev libmuparser-dev")
list(JOIN debian_packages " " debian_packages)

set(missing "")
foreach(package Eigen3 GDAL tomlplusplus muparser CLI11)
  find_package(${package} QUIET CONFIG)
  if(NOT ${package}_FOUND)
    list(APPEND missing ${package})
  endif()
endforeach()
foreach(header fftw3 netcdf)
  find_path(UNDULAR_HEADER_${header} ${header}.h)
  if(NOT UNDULAR_HEADER_${header})
    list(APPEND missing ${header})
  endif()
endforeach()
find_package(Python QUIET COMPONENTS Interpreter Development.Module)
if(NOT Python_FOUND)
  list(APPEND missing "Python's headers")
endif()
if(missing)
  list(JOIN missing ", " missing)
  message(FATAL_ERROR "Undular cannot be built without ${missing}. On Debian, run:\n"
                      "  sudo apt-get install ${debian_packages}\n")
endif()

if(NOT Kokkos_ROOT AND NOT Kokkos_DIR)
  execute_process(COMMAND "${PROJECT_SOURCE_DIR}/scripts/kokkos.sh" openmp COMMAND_ERROR_IS_FATAL ANY)
endif()
