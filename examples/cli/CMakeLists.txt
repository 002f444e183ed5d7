# The plotting script is built in, so that the command works wherever it is copied.
set(script "${PROJECT_SOURCE_DIR}/examples/plot/result.py")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${script}")
file(READ "${script}" plot_script)
file(CONFIGURE OUTPUT plot_script.hpp @ONLY CONTENT
     "#pragma once\n\ninline constexpr const char* plot_script = R\"python(@plot_script@)python\";\n")

set(setup case.cpp case_files.cpp case_forcing.cpp document.cpp formula.cpp job.cpp land.cpp
          launch.cpp main.cpp mistakes.cpp nests.cpp outputs.cpp plot.cpp resources.cpp section.cpp
          sides.cpp site.cpp start.cpp terrain.cpp)
add_library(undular_setup OBJECT ${setup})
add_executable(undular_command model.cpp waves.cpp $<TARGET_OBJECTS:undular_setup>)
set_target_properties(undular_command PROPERTIES OUTPUT_NAME undular INSTALL_RPATH_USE_LINK_PATH ON)
undular_use_kernels(undular_command)
undular_use_kernels_lightly(undular_setup)
undular_join_sources(undular_setup 10)
foreach(target undular_setup undular_command)
  target_include_directories(${target} PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
  target_link_libraries(${target} PRIVATE undular::io undular::maths CLI11::CLI11
                        tomlplusplus::tomlplusplus muparser::muparser $<TARGET_NAME_IF_EXISTS:undular::mpi>)
endforeach()
if(TARGET undular::mpi)
  target_compile_definitions(undular_setup PRIVATE UNDULAR_WITH_MPI)
endif()
if(UNDULAR_INSTALL)
  install(TARGETS undular_command)
  install(DIRECTORY ../cases DESTINATION ${CMAKE_INSTALL_DATADIR}/undular FILES_MATCHING PATTERN *.toml)
endif()
