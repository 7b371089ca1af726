add_executable(lp_workload EXCLUDE_FROM_ALL lp_workload.c)
target_include_directories(lp_workload PRIVATE ${PROJECT_SOURCE_DIR}/core)
target_link_libraries(lp_workload PRIVATE ratiod_core)
