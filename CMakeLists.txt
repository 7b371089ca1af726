cmake_minimum_required(VERSION 3.22)
project(ratiod VERSION 0.3.0 LANGUAGES C
        DESCRIPTION "Proven global optima of sums of ratios of quadratics")

option(RATIOD_TESTS "Build the unit tests" OFF)
option(RATIOD_WERROR "Treat compiler warnings as errors" OFF)
set(RATIOD_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_C_STANDARD 17)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_compile_definitions(_GNU_SOURCE)
add_compile_options(-Wall -Wextra -Wconversion -Wshadow)
if(RATIOD_WERROR)
  add_compile_options(-Werror)
endif()
if(RATIOD_SANITIZE)
  add_compile_options(-fsanitize=${RATIOD_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${RATIOD_SANITIZE})
endif()

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

add_subdirectory(core)
add_subdirectory(api)
add_subdirectory(server)

# Debian's packages whose code the programs contain, and whose notices therefore go with them.
set(compiled_in_packages libjs-chart.js libglpk-dev libopenblas-serial-dev libltdl-dev libgmp-dev
                         libsuitesparse-dev zlib1g-dev libgfortran5 libcsv-dev libutf8proc-dev)
if(SKBUILD)
  include(clients/python/Wheel.cmake)
else()
  add_subdirectory(tests/benchmark)
  include(cmake/Install.cmake)
endif()

if(RATIOD_TESTS)
  enable_testing()
  add_subdirectory(tests/unit)
  add_subdirectory(tests/fuzz)
endif()
