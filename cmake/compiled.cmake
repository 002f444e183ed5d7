# undular::compiled: the kernels, and where its libraries are found the study, built once.
include(CheckCXXCompilerFlag)
include(CheckCXXSymbolExists)

set(vector_flags "")
if(UNDULAR_NATIVE AND NOT Kokkos_DEVICES MATCHES "CUDA|HIP")
  check_cxx_compiler_flag(-march=native has_march_native)
  check_cxx_compiler_flag(-mprefer-vector-width=512 has_vector_width)
  if(has_march_native)
    list(APPEND vector_flags -march=native)
  endif()
  if(has_march_native AND has_vector_width)
    list(APPEND vector_flags -mprefer-vector-width=512)
  endif()
endif()

# The kernels and a program's sources share a layout that follows the width of the vectors. So the
# flags go to the program too, and the headers check that it has come out the same.
function(undular_vector_bytes result)
  list(JOIN vector_flags " " CMAKE_REQUIRED_FLAGS)
  set(CMAKE_REQUIRED_QUIET ON)
  set(${result} 16 PARENT_SCOPE)
  string(MD5 flags "${CMAKE_CXX_FLAGS} ${CMAKE_REQUIRED_FLAGS}")
  check_cxx_symbol_exists(__AVX__ "" has_avx_${flags})
  check_cxx_symbol_exists(__AVX512F__ "" has_avx512_${flags})
  if(has_avx512_${flags})
    set(${result} 64 PARENT_SCOPE)
  elseif(has_avx_${flags})
    set(${result} 32 PARENT_SCOPE)
  endif()
endfunction()
undular_vector_bytes(vector_bytes)

# Of an inline function the linker keeps the first copy, and copies differ in their last digits by how
# they were optimised. So the order here is fixed, and the library is a shared one that calls only its
# own copies: a program then gets the command's results bit for bit, however it is compiled.
set(folder "${CMAKE_CURRENT_LIST_DIR}/compiled")
set(setup "${folder}/tables.cpp")
set(kernels instances.cpp paper.cpp coastal_double.cpp coastal_single.cpp)
set(needs undular::undular)
if(TARGET undular::study)
  list(APPEND setup "${folder}/study/reading.cpp" "${folder}/study/site.cpp" "${folder}/study/running.cpp")
  list(PREPEND kernels study/models.cpp study/waves.cpp)
  set(needs undular::study)
endif()
list(TRANSFORM kernels PREPEND "${folder}/")
# These only set up and check, and compile in half the time.
set_source_files_properties(${setup} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release,RelWithDebInfo>:-O1>)

add_library(undular_objects OBJECT ${setup} ${kernels})
set_target_properties(undular_objects PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_EXTENSIONS OFF)
if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND NOT Kokkos_DEVICES MATCHES "CUDA|HIP")
  # It links no Kokkos itself, since a program must have only one.
  add_library(undular_compiled SHARED $<TARGET_OBJECTS:undular_objects>)
  target_link_options(undular_compiled PRIVATE LINKER:-Bsymbolic-functions)
  target_compile_options(undular_objects PRIVATE -fno-semantic-interposition)
else()
  add_library(undular_compiled STATIC $<TARGET_OBJECTS:undular_objects>)
endif()
add_library(undular::compiled ALIAS undular_compiled)
set_target_properties(undular_compiled PROPERTIES EXPORT_NAME compiled VERSION ${PROJECT_VERSION})

function(undular_match_compiled target scope)
  target_link_libraries(${target} ${scope} ${needs})
  target_compile_definitions(${target} ${scope} UNDULAR_COMPILED=${vector_bytes})
  target_compile_options(${target} ${scope} ${vector_flags} -fno-math-errno)
endfunction()
undular_match_compiled(undular_objects PUBLIC)
undular_match_compiled(undular_compiled INTERFACE)
