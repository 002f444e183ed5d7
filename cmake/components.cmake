# Finds what the library and its optional components need. The build and the installed package
# share this file.

# A Kokkos that the caller names comes first, then `fallback`, and last the system's, which may be
# one that builds nothing.
macro(undular_find_kokkos fallback)
  if(NOT TARGET Kokkos::kokkos)
    find_package(Kokkos QUIET CONFIG HINTS "${fallback}" PATH_SUFFIXES lib/undular/kokkos/lib/cmake/Kokkos)
    if(NOT TARGET Kokkos::kokkos)
      message(FATAL_ERROR "Undular needs Kokkos 3.4 or later. Set Kokkos_ROOT to its prefix, "
                          "or run `make install` in Undular's source, which builds it.")
    endif()
  endif()
endmacro()

function(undular_add_component name)
  add_library(undular::${name} INTERFACE IMPORTED GLOBAL)
  target_link_libraries(undular::${name} INTERFACE undular::undular ${ARGN})
endfunction()

# Defines undular::<name> if its libraries are found. undular_<name>_NEEDS says what they are.
macro(undular_find_component name)
  if("${name}" STREQUAL "maths")
    set(undular_maths_NEEDS "Undular's maths component needs Eigen 3.4 and FFTW 3.")
    find_package(Eigen3 QUIET CONFIG)
    find_path(UNDULAR_FFTW_INCLUDE_DIR fftw3.h)
    find_library(UNDULAR_FFTW_LIBRARY fftw3)
    if(TARGET Eigen3::Eigen AND UNDULAR_FFTW_INCLUDE_DIR AND UNDULAR_FFTW_LIBRARY
       AND NOT TARGET undular::maths)
      undular_add_component(maths Eigen3::Eigen "${UNDULAR_FFTW_LIBRARY}")
      target_include_directories(undular::maths INTERFACE "${UNDULAR_FFTW_INCLUDE_DIR}")
    endif()
  elseif("${name}" STREQUAL "io")
    set(undular_io_NEEDS "Undular's io component needs netCDF-C and GDAL 3.5 or later.")
    find_package(GDAL QUIET CONFIG)
    find_path(UNDULAR_NETCDF_INCLUDE_DIR netcdf.h)
    find_library(UNDULAR_NETCDF_LIBRARY netcdf)
    if(TARGET GDAL::GDAL AND UNDULAR_NETCDF_INCLUDE_DIR AND UNDULAR_NETCDF_LIBRARY
       AND NOT TARGET undular::io)
      undular_add_component(io GDAL::GDAL "${UNDULAR_NETCDF_LIBRARY}")
      target_include_directories(undular::io INTERFACE "${UNDULAR_NETCDF_INCLUDE_DIR}")
    endif()
  elseif("${name}" STREQUAL "mpi")
    set(undular_mpi_NEEDS "Undular's mpi component needs an MPI library, such as Open MPI.")
    set(MPI_CXX_SKIP_MPICXX ON)
    find_package(MPI QUIET COMPONENTS CXX)
    if(MPI_CXX_FOUND AND NOT TARGET undular::mpi)
      undular_add_component(mpi MPI::MPI_CXX)
    endif()
  elseif("${name}" STREQUAL "study")
    set(undular_study_NEEDS
        "Undular's study component needs Eigen, FFTW, netCDF-C, GDAL, toml++ 3 and muParser.")
    undular_find_component(maths)
    undular_find_component(io)
    find_package(tomlplusplus QUIET CONFIG)
    find_package(muparser QUIET CONFIG)
    if(TARGET undular::maths AND TARGET undular::io AND TARGET tomlplusplus::tomlplusplus
       AND TARGET muparser::muparser AND NOT TARGET undular::study)
      undular_add_component(study undular::maths undular::io tomlplusplus::tomlplusplus
                            muparser::muparser)
    endif()
  else()
    set(undular_${name}_NEEDS
        "Undular has no component '${name}'; it has maths, io, mpi, study and compiled.")
  endif()
endmacro()
