# Run by cpack. dpkg-shlibdeps cannot see the libraries that the program loads on first use, so
# their names are read from its sources and traced to the packages that hold them here.
file(GLOB_RECURSE sources ${CPACK_RATIOD_SOURCE_DIR}/server/*.c)
set(dependencies ${CPACK_DEBIAN_PACKAGE_DEPENDS})
foreach(source ${sources})
  file(READ ${source} text)
  string(REGEX MATCHALL "\"lib[a-z0-9_-]+\\.so\\.[0-9]+\"" libraries "${text}")
  string(REPLACE "\"" "" libraries "${libraries}")
  foreach(library ${libraries})
    execute_process(COMMAND dpkg-query --search "*/${CPACK_RATIOD_ARCHITECTURE}/${library}"
                    OUTPUT_VARIABLE owner COMMAND_ERROR_IS_FATAL ANY)
    string(REGEX MATCH "^[^:]+" package "${owner}")
    execute_process(COMMAND dpkg-query --show "--showformat=\${source:Upstream-Version}\n" ${package}
                    OUTPUT_VARIABLE version COMMAND_ERROR_IS_FATAL ANY)
    string(REGEX MATCH "^[^\n]+" version "${version}")
    list(APPEND dependencies "${package} (>= ${version})")
  endforeach()
endforeach()
list(REMOVE_DUPLICATES dependencies)
list(JOIN dependencies ", " CPACK_DEBIAN_PACKAGE_DEPENDS)
