include(${PROJECT_SOURCE_DIR}/cmake/Embed.cmake)

# What only ratiod-service links: see support/programs.h.
pkg_check_modules(SERVICE_LIBRARIES REQUIRED libmicrohttpd gnutls sqlite3 nettle libcurl zlib)
# An archive spares each start of ratiod a load.
find_library(ZLIB_LIBRARY NAMES libz.a z REQUIRED)

# Everything but the two mains. Each program takes from this archive only what it calls.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/server/(service_)?main\\.c$")
add_library(ratiod_commands STATIC ${sources})
target_include_directories(ratiod_commands PUBLIC . ${SERVICE_LIBRARIES_INCLUDE_DIRS})
target_link_libraries(ratiod_commands PUBLIC ratiod_api ratiod_core)

# A subfolder with build steps of its own, such as files to embed, keeps them in a build.cmake.
file(GLOB build_steps CONFIGURE_DEPENDS */build.cmake)
foreach(step ${build_steps})
  include(${step})
endforeach()

# Its libraries come ahead of GLPK's archives, and the copy of GMP among those stays hidden, so that
# what reads from the network is the system's zlib and GMP, which get its security updates.
add_executable(ratiod-service service_main.c)
target_link_libraries(ratiod-service PRIVATE ratiod_commands ${SERVICE_LIBRARIES_LINK_LIBRARIES})
target_link_options(ratiod-service PRIVATE LINKER:--exclude-libs=libgmp.a)

add_executable(ratiod main.c)
target_link_libraries(ratiod PRIVATE ratiod_commands ${ZLIB_LIBRARY})
add_dependencies(ratiod ratiod-service)

# For the unit tests.
add_library(ratiod_server INTERFACE)
target_link_libraries(ratiod_server INTERFACE ratiod_commands ${SERVICE_LIBRARIES_LINK_LIBRARIES})
