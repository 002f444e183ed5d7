# Kokkos fixes its thread count at start-up, so each count needs a process of its own.
foreach(threads 1 2 3)
  execute_process(COMMAND ${CMAKE_COMMAND} -E env OMP_NUM_THREADS=${threads} OMP_PROC_BIND=false
                          OMP_WAIT_POLICY=passive "${TESTS}" "[digest]"
                  OUTPUT_VARIABLE output COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX MATCHALL "digest [0-9a-f]+" digests "${output}")
  if(NOT digests OR NOT output MATCHES "threads ${threads}\n")
    message(FATAL_ERROR "No digests from ${threads} threads:\n${output}")
  elseif(DEFINED first AND NOT digests STREQUAL first)
    message(FATAL_ERROR "1 thread: ${first}\n${threads} threads: ${digests}")
  endif()
  set(first "${digests}")
endforeach()
