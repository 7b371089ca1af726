find_file(CHART_JS chart.min.js PATHS /usr/share/javascript/chart.js REQUIRED
          DOC "Chart.js 3 as one script (Debian: libjs-chart.js)")

file(GLOB page_files CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/page/*.*)
file(GLOB example_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/*.json
                                          ${PROJECT_SOURCE_DIR}/examples/*.txt)

# The page learns the examples' names from this list.
set(example_names ${example_files})
list(TRANSFORM example_names REPLACE ".*/(.*)" "\"\\1\"")
list(JOIN example_names ", " example_names)
set(generated ${CMAKE_CURRENT_BINARY_DIR}/web)
file(CONFIGURE OUTPUT ${generated}/example-list.json CONTENT "[${example_names}]\n")
configure_file(${CHART_JS} ${generated}/chart.min.js COPYONLY)

set(web_files ${page_files} ${example_files} ${generated}/example-list.json
              ${generated}/chart.min.js)
embed_files(ratiod_server web_files ${web_files})
list(LENGTH web_files web_file_count)
set_source_files_properties(${CMAKE_CURRENT_LIST_DIR}/assets.c
                            PROPERTIES COMPILE_DEFINITIONS WEB_FILE_COUNT=${web_file_count})
