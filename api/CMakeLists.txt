pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET GLOBAL jansson)
# An archive spares each start a load.
find_library(CSV_LIBRARY NAMES libcsv.a csv REQUIRED)
find_library(UTF8PROC_LIBRARY NAMES libutf8proc.a utf8proc REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(ratiod_api STATIC ${sources})
target_include_directories(ratiod_api PUBLIC include PRIVATE .)
target_link_libraries(ratiod_api PUBLIC ratiod_core PkgConfig::JANSSON ${CSV_LIBRARY}
                                        ${UTF8PROC_LIBRARY})
