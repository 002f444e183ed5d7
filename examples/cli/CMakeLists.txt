# The plotting script is built in, so that the command works wherever it is copied.
set(script "${PROJECT_SOURCE_DIR}/python/undular/drawing.py")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${script}")
file(READ "${script}" plot_script)
file(CONFIGURE OUTPUT plot_script.hpp @ONLY CONTENT
     "#pragma once\n\ninline constexpr const char* plot_script = R\"python(@plot_script@)python\";\n")

add_library(undular_main OBJECT launch.cpp main.cpp plot.cpp)
set_target_properties(undular_main PROPERTIES UNITY_BUILD ON)
target_include_directories(undular_main PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
target_compile_options(undular_main PRIVATE -O1 ${warnings})
target_link_libraries(undular_main PUBLIC undular_objects CLI11::CLI11)
if(TARGET undular::mpi)
  target_link_libraries(undular_main PUBLIC undular::mpi)
  target_compile_definitions(undular_main PRIVATE UNDULAR_WITH_MPI)
endif()

# It holds the library's objects itself, so that it needs no file beside it.
add_executable(undular_command $<TARGET_OBJECTS:undular_objects> $<TARGET_OBJECTS:undular_main>)
target_link_libraries(undular_command PRIVATE undular::study $<TARGET_NAME_IF_EXISTS:undular::mpi>)
set_target_properties(undular_command PROPERTIES OUTPUT_NAME undular INSTALL_RPATH_USE_LINK_PATH ON)
add_dependencies(undular_command undular_compiled)
if(UNDULAR_INSTALL)
  install(TARGETS undular_command)
  install(DIRECTORY ../cases DESTINATION ${CMAKE_INSTALL_DATADIR}/undular FILES_MATCHING PATTERN *.toml
          PATTERN marina_*)
endif()
