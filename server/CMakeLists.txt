include(${PROJECT_SOURCE_DIR}/cmake/Embed.cmake)

pkg_check_modules(SERVER_LIBRARIES REQUIRED IMPORTED_TARGET jansson)

# Everything but main, so that unit tests can link it.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/server/main\\.c$")
add_library(ratiod_server STATIC ${sources})
target_include_directories(ratiod_server PUBLIC .)
target_link_libraries(ratiod_server PUBLIC ratiod_api ratiod_core
                                           PkgConfig::SERVER_LIBRARIES ${CMAKE_DL_LIBS})

# A subfolder with build steps of its own, such as files to embed, keeps them in a build.cmake.
file(GLOB build_steps CONFIGURE_DEPENDS */build.cmake)
foreach(step ${build_steps})
  include(${step})
endforeach()

add_executable(ratiod main.c)
target_link_libraries(ratiod PRIVATE ratiod_server)
