embed_files(ratiod_server openapi_files ${PROJECT_SOURCE_DIR}/api/openapi.json)
