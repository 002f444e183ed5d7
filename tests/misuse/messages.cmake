# Builds the mistakes, which must fail with each of the library's own messages.
execute_process(COMMAND "${CMAKE_COMMAND}" --build "${BUILD}" --target undular_mistakes
                RESULT_VARIABLE status OUTPUT_VARIABLE said ERROR_VARIABLE said)
foreach(words "misspells prepare" "has a member like double decay_rate"
              "A source must be copyable" "Say when each observer"
              "An observer takes one argument")
  if(status EQUAL 0 OR NOT said MATCHES "(error|warning):[^\n]*${words}")
    message(FATAL_ERROR "The compiler did not say '${words}':\n${said}")
  endif()
endforeach()
