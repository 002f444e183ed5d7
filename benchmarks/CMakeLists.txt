find_package(benchmark QUIET CONFIG)
if(NOT benchmark_FOUND OR NOT TARGET gaussian_obstacle)
  message(STATUS "Leaving out the benchmarks, which need Google Benchmark and the drivers")
  return()
endif()

add_executable(undular_bench EXCLUDE_FROM_ALL main.cpp baseline.cpp limits.cpp steps.cpp
                                              coastal_steps.cpp report.cpp)
undular_use_kernels(undular_bench)
target_link_libraries(undular_bench PRIVATE benchmark::benchmark)
add_custom_target(benchmarks DEPENDS undular_bench)

add_dependencies(undular_bench gaussian_obstacle)
target_compile_definitions(undular_bench PRIVATE
                           "UNDULAR_OBSTACLE_DRIVER=\"$<TARGET_FILE:gaussian_obstacle>\"")

if(TARGET undular::mpi)
  add_executable(undular_bench_ranks EXCLUDE_FROM_ALL ranks.cpp)
  undular_use_kernels(undular_bench_ranks)
  target_link_libraries(undular_bench_ranks PRIVATE undular::mpi)
  add_dependencies(benchmarks undular_bench_ranks)
endif()
