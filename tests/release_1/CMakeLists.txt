# The example programs and case files of release 1.0.0, as they were. They are never edited: every
# later release must build and run them. tests/cli/test_output.py runs the case files.
function(add_released name source)
  add_executable(release_1_${name} ${source})
  undular_use_kernels_lightly(release_1_${name})
endfunction()

foreach(example quickstart embedding source_term)
  add_released(${example} ${example}.cpp)
  add_example_test(release_1_${example} "${${example}_answer}")
endforeach()

if(NOT TARGET undular_driver)
  return()
endif()
find_package(CLI11 QUIET CONFIG)
add_library(release_1_driver STATIC paper/driver.cpp)
undular_use_kernels_lightly(release_1_driver)
target_link_libraries(release_1_driver PRIVATE CLI11::CLI11)

set(quick travelling_wave energy_conservation dingemans collision riemann favre favre_froude
          wall_reflection gaussian_obstacle)
set(slow solitary_convergence manufactured shoal dam_break dam_break_long)
set(solitary_convergence_coarsely --nx 256)
set(manufactured_coarsely --paper --nx 64 --case periodic)
set(shoal_coarsely --nx 288 --ny 9 --case 2)
set(dam_break_coarsely --nx 101 --ny 101)
set(dam_break_long_coarsely --nx 301 --ny 301)
foreach(driver IN LISTS quick slow)
  add_released(${driver} paper/${driver}.cpp)
  target_link_libraries(release_1_${driver} PRIVATE release_1_driver undular::maths)
  # The slow ones run on a coarse grid, where they print their figures without judging them.
  add_test(NAME "Release 1.0.0's ${driver} still runs"
           COMMAND release_1_${driver} ${${driver}_coarsely})
  set_tests_properties("Release 1.0.0's ${driver} still runs" PROPERTIES LABELS long)
endforeach()
target_compile_definitions(release_1_gaussian_obstacle PRIVATE
                           "UNDULAR_REFERENCE_DIRECTORY=\"${PROJECT_SOURCE_DIR}/tests/reference\"")
