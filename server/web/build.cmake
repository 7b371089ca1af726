find_file(CHART_JS chart.min.js PATHS /usr/share/javascript/chart.js REQUIRED
          DOC "Chart.js 3 as one script (Debian: libjs-chart.js)")

file(GLOB page_files CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/page/*.*)
set(generated ${CMAKE_CURRENT_BINARY_DIR}/web)

# Assets have no folders, so examples/recipes/sharpe.txt is served as recipes-sharpe.txt.
set(examples ${PROJECT_SOURCE_DIR}/examples)
file(GLOB_RECURSE example_paths CONFIGURE_DEPENDS RELATIVE ${examples}
     ${examples}/*.json ${examples}/*.txt ${examples}/*.csv)
list(FILTER example_paths EXCLUDE REGEX "^library/")
set(example_files)
set(titles)
foreach(path ${example_paths})
  string(REPLACE "/" "-" name ${path})
  configure_file(${examples}/${path} ${generated}/${name} COPYONLY)
  list(APPEND example_files ${generated}/${name})
  # A text model's title is the start of its opening comment.
  file(READ ${examples}/${path} opening LIMIT 200)
  set(title "")
  if(opening MATCHES "^# *([^.:;\"\\\t\n]+)")
    set(title ${CMAKE_MATCH_1})
  endif()
  list(APPEND titles "\"${path}\": \"${title}\"")
endforeach()
list(JOIN titles ", " titles)
file(CONFIGURE OUTPUT ${generated}/example-list.json CONTENT "{${titles}}\n")
configure_file(${CHART_JS} ${generated}/chart.min.js COPYONLY)

set(web_files ${page_files} ${example_files} ${generated}/example-list.json
              ${generated}/chart.min.js)
embed_files(ratiod_commands web_files ${web_files})
list(LENGTH web_files web_file_count)
set_source_files_properties(${CMAKE_CURRENT_LIST_DIR}/assets.c
                            PROPERTIES COMPILE_DEFINITIONS WEB_FILE_COUNT=${web_file_count})
