# Run at install time, with `programs` and `packages` set. Off Debian there are no notices to copy.
find_program(dpkg_query dpkg-query)
if(NOT dpkg_query)
  return()
endif()

file(GET_RUNTIME_DEPENDENCIES EXECUTABLES ${programs} RESOLVED_DEPENDENCIES_VAR libraries
     PRE_EXCLUDE_REGEXES "^(ld-linux|libc\\.|libm\\.|libresolv\\.)")
list(TRANSFORM libraries REPLACE "^.*/" "*/")
execute_process(COMMAND ${dpkg_query} --search ${libraries} OUTPUT_VARIABLE owners ERROR_QUIET)
string(REGEX REPLACE ":[^\n]*\n" ";" owners "${owners}")

foreach(package ${packages} ${owners})
  if(EXISTS /usr/share/doc/${package}/copyright)
    file(READ /usr/share/doc/${package}/copyright notice)
    file(WRITE ${CMAKE_INSTALL_PREFIX}/ratiod/notices/${package} "${notice}")
  endif()
endforeach()
