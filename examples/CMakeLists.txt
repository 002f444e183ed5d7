foreach(example quickstart embedding source_term)
  add_executable(${example} ${example}.cpp)
  undular_use_kernels(${example})
endforeach()
