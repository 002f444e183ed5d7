find_package(Catch2 QUIET CONFIG)
if(NOT Catch2_FOUND OR NOT TARGET undular::maths)
  message(STATUS "Leaving out the tests, which need Catch2, Eigen and FFTW")
  return()
endif()
include("${Catch2_DIR}/Catch.cmake")

file(GLOB sources CONFIGURE_DEPENDS */*_test.cpp)
add_executable(undular_tests support/main.cpp support/scenario.cpp ${sources})
target_include_directories(undular_tests PRIVATE .)
target_compile_definitions(undular_tests PRIVATE
                           "UNDULAR_TEST_DIRECTORY=\"${CMAKE_CURRENT_SOURCE_DIR}\"")
undular_use_kernels_lightly(undular_tests support/catch.hpp)
set_source_files_properties(support/main.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON
                                                        COMPILE_OPTIONS -O0)
target_link_libraries(undular_tests PRIVATE undular::maths Catch2::Catch2)

set(threads OMP_PROC_BIND=false)
catch_discover_tests(undular_tests PROPERTIES ENVIRONMENT ${threads} SKIP_REGULAR_EXPRESSION "Skipped:")

add_test(NAME "Results are bit-identical on 1, 2 and 3 threads"
         COMMAND ${CMAKE_COMMAND} "-DTESTS=$<TARGET_FILE:undular_tests>"
                 -P "${CMAKE_CURRENT_SOURCE_DIR}/backend/compare_threads.cmake")

function(add_example_test example expected)
  add_test(NAME "The example ${example} gives its known answer" COMMAND ${example})
  set_tests_properties("The example ${example} gives its known answer" PROPERTIES
                       ENVIRONMENT ${threads} PASS_REGULAR_EXPRESSION "${expected}")
endfunction()
add_example_test(quickstart "= 0\\.239[0-9] m")
add_example_test(embedding "drift -?(0\\.0e\\+00|[0-9.]+e-1[4-9])")
add_example_test(source_term "set-up 0\\.0510 m, theory 0\\.0510 m")
