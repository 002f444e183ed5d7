add_executable(hansen_svendsen hansen_svendsen.cpp)
undular_use_kernels_lightly(hansen_svendsen)

find_program(UNDULAR_PYTHON python3 HINTS /usr/bin DOC "A Python with pytest, xarray and GDAL")
foreach(name thacker stoker plane_beach sunken_step dingemans luth favre synolakis hansen_svendsen
             chile island travelling_loss standing_loss dikes moving_bed slide_flume
             breakwater lee reflections tides)
  add_test(NAME "The ${name} benchmark is within its bounds"
           COMMAND "${UNDULAR_PYTHON}" -B "${CMAKE_CURRENT_SOURCE_DIR}/run.py" --quick
                   --build "${PROJECT_BINARY_DIR}" ${name})
  set_tests_properties("The ${name} benchmark is within its bounds" PROPERTIES LABELS long
                       SKIP_REGULAR_EXPRESSION "Skipped without UNDULAR_DATA")
endforeach()
