file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(reference_examples ${sources})
undular_use_kernels_lightly(reference_examples)
target_link_libraries(reference_examples PRIVATE undular::io undular::maths)
undular_join_sources(reference_examples 16)
target_compile_definitions(reference_examples PRIVATE
                           "UNDULAR_EXAMPLES=\"${PROJECT_SOURCE_DIR}/examples\"")
add_test(NAME "The examples of the API reference hold" COMMAND reference_examples)
set_tests_properties("The examples of the API reference hold" PROPERTIES LABELS long
                     ENVIRONMENT OMP_PROC_BIND=false)
