# GLPK and LAPACK, as two targets: ratiod_numerics_shared for libratiod, and ratiod_numerics for
# programs. Loading them and the ten libraries behind them takes longer than a small solve, so
# programs take them from their archives where those are installed.
option(RATIOD_STATIC_NUMERICS "Link GLPK and LAPACK into the program, so that it starts sooner" ON)

find_library(GLPK_LIBRARY glpk REQUIRED)
find_library(LAPACK_LIBRARY lapack REQUIRED)
add_library(ratiod_numerics_shared INTERFACE)
target_link_libraries(ratiod_numerics_shared INTERFACE ${GLPK_LIBRARY} ${LAPACK_LIBRARY}
                                                       Threads::Threads m)

set(numerics_archives glpk amd colamd suitesparseconfig gmp ltdl z lapack blas gfortran)
list(TRANSFORM numerics_archives REPLACE ".+" "-l:lib\\0.a")
execute_process(COMMAND ${CMAKE_C_COMPILER} -print-file-name=libquadmath.a
                OUTPUT_VARIABLE quadmath OUTPUT_STRIP_TRAILING_WHITESPACE)
if(IS_ABSOLUTE "${quadmath}") # only some processors have it
  list(APPEND numerics_archives ${quadmath})
endif()
list(APPEND numerics_archives -static-libgcc Threads::Threads m)

if(RATIOD_STATIC_NUMERICS)
  include(CheckCSourceCompiles)
  include(CMakePushCheckState)
  cmake_push_check_state(RESET)
  set(CMAKE_REQUIRED_LIBRARIES ${numerics_archives})
  check_c_source_compiles([[
    #include <glpk.h>
    void dsyev_(void);
    int main(void) { dsyev_(); return glp_simplex(0, 0) + glp_free_env(); }
  ]] RATIOD_HAVE_NUMERICS_ARCHIVES)
  cmake_pop_check_state()
endif()

add_library(ratiod_numerics INTERFACE)
if(RATIOD_STATIC_NUMERICS AND RATIOD_HAVE_NUMERICS_ARCHIVES)
  target_link_libraries(ratiod_numerics INTERFACE ${numerics_archives})
else()
  target_link_libraries(ratiod_numerics INTERFACE ratiod_numerics_shared)
endif()
