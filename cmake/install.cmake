include(CMakePackageConfigHelpers)

set(config_dir ${CMAKE_INSTALL_DATADIR}/cmake/undular)
file(RELATIVE_PATH prefix_from_config "/${config_dir}" "/")
install(DIRECTORY include/undular DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS undular EXPORT undular-targets)
install(EXPORT undular-targets NAMESPACE undular:: DESTINATION ${config_dir})
if(TARGET undular_compiled)
  install(TARGETS undular_compiled EXPORT undular-compiled-targets)
  install(EXPORT undular-compiled-targets NAMESPACE undular:: DESTINATION ${config_dir})
endif()
set(compiled_has_study OFF)
if(TARGET undular::study)
  set(compiled_has_study ON)
endif()
configure_package_config_file(cmake/undular-config.cmake.in undular-config.cmake
                              INSTALL_DESTINATION ${config_dir})
write_basic_package_version_file(undular-config-version.cmake
                                 COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(FILES cmake/components.cmake "${PROJECT_BINARY_DIR}/undular-config.cmake"
              "${PROJECT_BINARY_DIR}/undular-config-version.cmake" DESTINATION ${config_dir})
install(FILES LICENSE README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})

# A Kokkos that the set-up built exists nowhere else, so it goes along.
cmake_path(IS_PREFIX built_kokkos "${Kokkos_DIR}" NORMALIZE uses_built_kokkos)
if(uses_built_kokkos)
  install(DIRECTORY "${built_kokkos}/" DESTINATION lib/undular/kokkos USE_SOURCE_PERMISSIONS)
endif()

set(CPACK_GENERATOR TGZ)
include(CPack)
