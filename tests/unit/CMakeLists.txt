pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

# Each FOLDER/test_*.c is one program; the folder's other C files are its helpers.
function(add_unit_tests folder library)
  file(GLOB tests CONFIGURE_DEPENDS ${folder}/test_*.c)
  file(GLOB helpers CONFIGURE_DEPENDS ${folder}/*.c)
  list(FILTER helpers EXCLUDE REGEX "/test_[^/]*$")
  set(needs ${library} PkgConfig::CMOCKA)
  set(includes ${PROJECT_SOURCE_DIR}/${folder})
  if(helpers)
    add_library(${folder}_test_helpers STATIC ${helpers})
    target_link_libraries(${folder}_test_helpers PUBLIC ${needs})
    target_include_directories(${folder}_test_helpers PUBLIC ${includes})
    list(PREPEND needs ${folder}_test_helpers)
  endif()
  foreach(source ${tests})
    get_filename_component(stem ${source} NAME_WE)
    set(name ${folder}_${stem})
    add_executable(${name} ${source})
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    target_link_libraries(${name} PRIVATE ${needs})
    target_include_directories(${name} PRIVATE ${includes})
    add_test(NAME ${name} COMMAND ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  endforeach()
endfunction()

add_unit_tests(core ratiod_core)
add_unit_tests(server ratiod_server)
add_unit_tests(api ratiod_api)

target_link_libraries(core_test_curvature PRIVATE ratiod_api) # its cases are typed
target_link_libraries(core_test_bounders PRIVATE ratiod_api)
target_link_libraries(core_test_semidefinite PRIVATE ratiod_api)
target_link_libraries(core_test_checkpoints PRIVATE ratiod_api)
target_link_libraries(core_test_choices PRIVATE ratiod_api)
target_link_libraries(core_test_questions_threads PRIVATE ratiod_api)
target_link_libraries(core_test_convex PRIVATE ratiod_api)

pkg_check_modules(MPFR REQUIRED IMPORTED_TARGET mpfr)
target_link_libraries(core_test_ball PRIVATE PkgConfig::MPFR)
target_link_libraries(core_test_functions PRIVATE PkgConfig::MPFR)
target_compile_options(core_test_values PRIVATE -fopenmp-simd)

# A copy of core that counts its work, and whose clock shows that count. Sanitizers would add theirs.
if(NOT RATIOD_SANITIZE)
  get_target_property(core_sources ratiod_core SOURCES)
  add_library(counted_core OBJECT ${core_sources})
  foreach(property INCLUDE_DIRECTORIES COMPILE_DEFINITIONS COMPILE_OPTIONS)
    set_property(TARGET counted_core PROPERTY ${property} $<TARGET_PROPERTY:ratiod_core,${property}>)
  endforeach()
  set_property(TARGET counted_core PROPERTY EXPORT_COMPILE_COMMANDS OFF)
  target_compile_options(counted_core PRIVATE -O1 -g1 -DNDEBUG -w -ffp-contract=off
                                              -fsanitize-coverage=trace-pc)
  add_unit_tests(stopping ratiod_api)
  target_link_libraries(stopping_test_stopping PRIVATE counted_core)
  target_link_options(stopping_test_stopping PRIVATE -no-pie
    LINKER:--wrap=clock_gettime,--wrap=memset,--wrap=memcpy,--wrap=memmove,--wrap=calloc
    LINKER:--wrap=dpotrf_,--wrap=dsyrk_,--wrap=dsyev_,--wrap=dgemm_)
endif()
