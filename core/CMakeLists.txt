include(${PROJECT_SOURCE_DIR}/cmake/Numerics.cmake)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(ratiod_core STATIC ${sources})
set_target_properties(ratiod_core PROPERTIES POSITION_INDEPENDENT_CODE ON
                                             C_VISIBILITY_PRESET hidden)
target_include_directories(ratiod_core PUBLIC include shared PRIVATE .)
target_compile_definitions(ratiod_core PRIVATE RATIOD_VERSION="${PROJECT_VERSION}")
# `omp simd` marks the sums that may be reordered; the rounding margins hold in any order.
target_compile_options(ratiod_core PRIVATE -fopenmp-simd -fno-math-errno -fno-trapping-math
                                           -ffp-contract=fast -Wno-psabi)
target_link_libraries(ratiod_core PUBLIC ratiod_numerics)
# Its sums and products must round just as they are written.
set_source_files_properties(shared/ball.c PROPERTIES COMPILE_OPTIONS -ffp-contract=off)
