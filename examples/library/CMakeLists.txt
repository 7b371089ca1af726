cmake_minimum_required(VERSION 3.22)
project(example1 LANGUAGES C)

find_package(ratiod 0.1 REQUIRED)
add_executable(example1 example1.c)
target_link_libraries(example1 PRIVATE ratiod::ratiod)
