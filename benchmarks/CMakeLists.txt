find_package(benchmark QUIET CONFIG)
if(NOT benchmark_FOUND)
  message(STATUS "Leaving out the benchmarks, which need Google Benchmark")
  return()
endif()

add_executable(undular_bench EXCLUDE_FROM_ALL main.cpp baseline.cpp limits.cpp steps.cpp report.cpp)
undular_use_kernels(undular_bench)
target_link_libraries(undular_bench PRIVATE benchmark::benchmark)
