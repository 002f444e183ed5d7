set(quick travelling_wave solitary_convergence energy_conservation dingemans collision riemann favre
          favre_froude wall_reflection gaussian_obstacle)
set(slow manufactured shoal dam_break dam_break_long)

add_library(undular_driver STATIC driver.cpp)
undular_use_kernels_lightly(undular_driver)
target_link_libraries(undular_driver PRIVATE CLI11::CLI11)

foreach(driver IN LISTS quick slow)
  add_executable(${driver} ${driver}.cpp)
  if(driver MATCHES "manufactured|shoal|travelling_wave") # these have hot loops of their own
    undular_use_kernels(${driver})
  else()
    undular_use_kernels_lightly(${driver})
  endif()
  target_link_libraries(${driver} PRIVATE undular_driver undular::maths)
endforeach()
target_compile_definitions(gaussian_obstacle PRIVATE
                           "UNDULAR_REFERENCE_DIRECTORY=\"${PROJECT_SOURCE_DIR}/tests/reference\"")
add_custom_target(drivers DEPENDS ${quick} ${slow})

foreach(driver IN LISTS quick)
  add_test(NAME "The ${driver} experiment gives its figures" COMMAND ${driver})
  # Without the data a driver still checks what it can, and a miss there must not pass for a skip.
  set_tests_properties("The ${driver} experiment gives its figures" PROPERTIES LABELS long
                       SKIP_REGULAR_EXPRESSION "was left out[^\n]*\n$")
endforeach()
