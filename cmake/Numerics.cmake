# GLPK, SuiteSparse and OpenBLAS, as two targets: ratiod_numerics_shared for libratiod, and ratiod_numerics for
# programs. Loading them and the ten libraries behind them takes longer than a small solve, so
# programs take them from their archives where those are installed.
option(RATIOD_STATIC_NUMERICS "Link the numerical libraries into the program, so that it starts sooner" ON)

find_library(GLPK_LIBRARY glpk REQUIRED)
find_library(AMD_LIBRARY amd REQUIRED)
find_library(LDL_LIBRARY ldl REQUIRED)
find_library(KLU_LIBRARY klu REQUIRED)
find_library(BTF_LIBRARY btf REQUIRED)
# The serial build starts no threads and reserves no memory until it is used. We bring our own.
set(serial_blas /usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/openblas-serial)
find_library(OPENBLAS_LIBRARY openblas HINTS ${serial_blas} REQUIRED)
find_library(OPENBLAS_ARCHIVE libopenblas.a HINTS ${serial_blas})
add_library(ratiod_numerics_shared INTERFACE)
target_link_libraries(ratiod_numerics_shared INTERFACE ${GLPK_LIBRARY} ${AMD_LIBRARY} ${LDL_LIBRARY}
                                                       ${KLU_LIBRARY} ${BTF_LIBRARY}
                                                       ${OPENBLAS_LIBRARY} Threads::Threads m)

set(numerics_archives glpk klu btf ldl amd colamd suitesparseconfig gmp ltdl z)
list(TRANSFORM numerics_archives REPLACE ".+" "-l:lib\\0.a")
list(APPEND numerics_archives ${OPENBLAS_ARCHIVE} -l:libgfortran.a)
execute_process(COMMAND ${CMAKE_C_COMPILER} -print-file-name=libquadmath.a
                OUTPUT_VARIABLE quadmath OUTPUT_STRIP_TRAILING_WHITESPACE)
if(IS_ABSOLUTE "${quadmath}") # only some processors have it
  list(APPEND numerics_archives ${quadmath})
endif()
list(APPEND numerics_archives -static-libgcc Threads::Threads m)

if(RATIOD_STATIC_NUMERICS AND OPENBLAS_ARCHIVE)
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
