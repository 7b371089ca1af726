embed_files(ratiod_commands openapi_files ${PROJECT_SOURCE_DIR}/api/openapi.json)
