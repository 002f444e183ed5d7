find_package(Catch2 QUIET CONFIG)
if(NOT Catch2_FOUND OR NOT TARGET undular::maths)
  message(STATUS "Leaving out the tests, which need Catch2, Eigen and FFTW")
  return()
endif()
include("${Catch2_DIR}/Catch.cmake")

set(UNDULAR_TEST_FOLDERS "*" CACHE STRING "The folders of tests/ whose Catch2 tests are built")
list(TRANSFORM UNDULAR_TEST_FOLDERS APPEND "/*_test.cpp" OUTPUT_VARIABLE patterns)
file(GLOB sources CONFIGURE_DEPENDS ${patterns})
add_executable(undular_tests support/main.cpp support/scenario.cpp support/coast.cpp ${sources})
target_include_directories(undular_tests PRIVATE .)
target_compile_definitions(undular_tests PRIVATE
                           "UNDULAR_TEST_DIRECTORY=\"${CMAKE_CURRENT_SOURCE_DIR}\"")
undular_use_kernels_lightly(undular_tests support/catch.hpp)
undular_join_sources(undular_tests 14)
set_source_files_properties(support/main.cpp support/scenario.cpp support/coast.cpp
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_source_files_properties(support/main.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON
                                                        COMPILE_OPTIONS -O0)
target_link_libraries(undular_tests PRIVATE undular::maths Catch2::Catch2)

set(threads OMP_PROC_BIND=false)
catch_discover_tests(undular_tests TEST_SPEC "~[long]~[.]"
                     PROPERTIES SKIP_REGULAR_EXPRESSION "Skipped:")
catch_discover_tests(undular_tests TEST_SPEC "[long]" PROPERTIES LABELS long)

add_test(NAME "Results are bit-identical on 1, 2 and 3 threads"
         COMMAND ${CMAKE_COMMAND} "-DTESTS=$<TARGET_FILE:undular_tests>"
                 -P "${CMAKE_CURRENT_SOURCE_DIR}/backend/compare_threads.cmake")
set_tests_properties("Results are bit-identical on 1, 2 and 3 threads" PROPERTIES LABELS long
                     RUN_SERIAL ON)

set(mpi_environment OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
                    OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe)
if(TARGET undular::mpi)
  if(UNDULAR_TEST_FOLDERS STREQUAL "*")
    target_sources(undular_tests PRIVATE backend/mpi_cases.cpp)
  endif()
  target_link_libraries(undular_tests PRIVATE undular::mpi)
  target_compile_definitions(undular_tests PRIVATE UNDULAR_WITH_MPI)
  foreach(ranks 1 2 3 4 6)
    add_test(NAME "The library on ${ranks} ranks"
             COMMAND "${MPIEXEC_EXECUTABLE}" -n ${ranks} $<TARGET_FILE:undular_tests> "[mpi]")
    set_tests_properties("The library on ${ranks} ranks" PROPERTIES TIMEOUT 600 LABELS long PROCESSORS ${ranks}
                         ENVIRONMENT "OMP_NUM_THREADS=1;${mpi_environment}")
  endforeach()
endif()

if(TARGET undular_command)
  find_program(UNDULAR_PYTHON python3 HINTS /usr/bin DOC "A Python with pytest, xarray and GDAL")
  file(GLOB scripts CONFIGURE_DEPENDS cli/test_*.py)
  if(NOT TARGET undular::mpi)
    list(FILTER scripts EXCLUDE REGEX "test_mpi.py$")
  endif()
  foreach(script IN LISTS scripts)
    cmake_path(GET script STEM name)
    add_test(NAME "The command: ${name}"
             COMMAND "${UNDULAR_PYTHON}" -B -m pytest -q -rs -p no:cacheprovider "${script}")
    set_tests_properties("The command: ${name}" PROPERTIES TIMEOUT 900 SKIP_RETURN_CODE 77 ENVIRONMENT
                         "UNDULAR=${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/undular;MPIEXEC=${MPIEXEC_EXECUTABLE};${mpi_environment}")
    set_tests_properties("The command: ${name}" PROPERTIES LABELS command)
    if(name MATCHES "mpi|output|resume|coastal|forcing|nests|viewers|tree|ground|study|tides|works|together")
      set_tests_properties("The command: ${name}" PROPERTIES LABELS long)
    endif()
    if(name STREQUAL "test_output")
      set_tests_properties("The command: ${name}" PROPERTIES COST 100) # the longest starts first
    endif()
    # Ranks and threads spin while they wait, so these cannot share the cores.
    if(name MATCHES "mpi|resume|tree|together")
      set_tests_properties("The command: ${name}" PROPERTIES RUN_SERIAL ON)
    endif()
  endforeach()
endif()

if(TARGET undular_python)
  add_test(NAME "The Python package"
           COMMAND "${UNDULAR_PYTHON}" -B -m pytest -q -rs -p no:cacheprovider "${CMAKE_CURRENT_SOURCE_DIR}/python")
  set_tests_properties("The Python package" PROPERTIES TIMEOUT 900 LABELS long
                       ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python")
endif()

add_library(undular_mistakes OBJECT EXCLUDE_FROM_ALL misuse/mistakes.cpp)
target_link_libraries(undular_mistakes PRIVATE undular::undular)
target_compile_definitions(undular_mistakes PRIVATE MISTAKES)
add_test(NAME "A wrong source or observer gets a plain message"
         COMMAND ${CMAKE_COMMAND} "-DBUILD=${PROJECT_BINARY_DIR}"
                 -P "${CMAKE_CURRENT_SOURCE_DIR}/misuse/messages.cmake")
set_tests_properties("A wrong source or observer gets a plain message" PROPERTIES LABELS long)

function(add_example_test example expected)
  add_test(NAME "The example ${example} gives its known answer" COMMAND ${example})
  set_tests_properties("The example ${example} gives its known answer" PROPERTIES LABELS long
                       ENVIRONMENT ${threads} PASS_REGULAR_EXPRESSION "${expected}")
endfunction()
set(quickstart_answer "= 0\\.239[0-9] m")
set(coastal_quickstart_answer "run-up = 0\\.5[0-9] m")
set(embedding_answer "drift -?(0\\.0e\\+00|[0-9.]+e-1[4-9])")
set(source_term_answer "set-up 0\\.0510 m, theory 0\\.0510 m")
foreach(example quickstart coastal_quickstart embedding source_term)
  add_example_test(${example} "${${example}_answer}")
endforeach()

add_subdirectory(release_1)
add_subdirectory(release_1_1)
