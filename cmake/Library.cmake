# libratiod: the shared library, its header, and the files by which builds find it.
include(CMakePackageConfigHelpers)

add_library(ratiod_shared SHARED $<TARGET_OBJECTS:ratiod_core>)
set(exports ${CMAKE_CURRENT_LIST_DIR}/templates/libratiod.map)
set_target_properties(ratiod_shared PROPERTIES
  OUTPUT_NAME ratiod
  EXPORT_NAME ratiod
  VERSION ${PROJECT_VERSION}
  SOVERSION 1
  LINKER_LANGUAGE C
  LINK_DEPENDS ${exports})
target_include_directories(ratiod_shared INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(ratiod_shared PRIVATE ratiod_numerics_shared)
target_link_options(ratiod_shared PRIVATE LINKER:--version-script=${exports})
if(NOT RATIOD_SANITIZE) # a sanitizer's runtime may come from the program
  target_link_options(ratiod_shared PRIVATE LINKER:--no-undefined)
endif()

if(RATIOD_TESTS) # holds the examples to the project's warnings and linters
  add_library(library_example OBJECT examples/library/example1.c examples/library/two_runs.c)
  target_include_directories(library_example PRIVATE core/include)
endif()

install(TARGETS ratiod_shared EXPORT ratiod)
install(FILES core/include/ratiod.h TYPE INCLUDE)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/ratiod)
install(EXPORT ratiod NAMESPACE ratiod:: FILE ratiodConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(ratiodConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/ratiodConfigVersion.cmake DESTINATION ${package_folder})

# Its paths are relative to itself, so that they hold under `cmake --install --prefix`.
file(RELATIVE_PATH pkgconfig_to_include ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(${CMAKE_CURRENT_LIST_DIR}/templates/ratiod.pc.in ratiod.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/ratiod.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
