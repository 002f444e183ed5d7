# The programs and case files that release 1.1.0 added, as they were, and a program of its new
# names. They are never edited. tests/cli/test_output.py runs the case files.
add_released(coastal_quickstart coastal_quickstart.cpp)
add_example_test(release_1_coastal_quickstart "${coastal_quickstart_answer}")

add_released(hansen_svendsen hansen_svendsen.cpp)
add_test(NAME "Release 1.1.0's hansen_svendsen still runs"
         COMMAND release_1_hansen_svendsen 0.0686 1.67 heights.csv)

if(TARGET undular::io)
  add_released(names names.cpp)
  target_link_libraries(release_1_names PRIVATE undular::io)
  add_test(NAME "Release 1.1.0's names still work" COMMAND release_1_names)
endif()
