# scripts/fuzz builds these with libFuzzer, and of the core only the part that holds a problem.
# Any other test build just compiles them.
file(GLOB targets CONFIGURE_DEPENDS fuzz_*.c)
set(root ${PROJECT_SOURCE_DIR})

if(NOT RATIOD_SANITIZE MATCHES fuzzer)
  add_library(fuzz_targets OBJECT ${targets} promises.c)
  target_include_directories(fuzz_targets PRIVATE ${root}/api)
  target_link_libraries(fuzz_targets PRIVATE ratiod_api)
  return()
endif()

file(GLOB_RECURSE model CONFIGURE_DEPENDS ${root}/core/model/*.c ${root}/core/shared/*.c)
add_library(fuzzed_core STATIC ${model} ${root}/core/support/arena.c
                               ${root}/core/support/array.c)
target_include_directories(fuzzed_core PUBLIC ${root}/core/include ${root}/core/shared
                                       PRIVATE ${root}/core)
target_compile_definitions(fuzzed_core PRIVATE RATIOD_VERSION="${PROJECT_VERSION}")

add_library(fuzzed_api STATIC $<TARGET_PROPERTY:ratiod_api,SOURCES> promises.c)
target_include_directories(fuzzed_api PUBLIC ${root}/api/include ${root}/api)
target_link_libraries(fuzzed_api PUBLIC fuzzed_core PkgConfig::JANSSON ${CSV_LIBRARY}
                                        ${UTF8PROC_LIBRARY} m)

foreach(source ${targets})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  target_link_libraries(${name} PRIVATE fuzzed_api)
endforeach()
