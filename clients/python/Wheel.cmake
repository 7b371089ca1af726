# What goes into the Python package beside its modules: the programs, and the notices of the
# libraries that are built into them or that auditwheel will bundle with them.
install(TARGETS ratiod ratiod-service RUNTIME DESTINATION ratiod/bin)
install(FILES ${PROJECT_SOURCE_DIR}/deploy/debian/copyright DESTINATION ratiod/notices RENAME ratiod)
install(CODE "set(programs \"$<TARGET_FILE:ratiod>\" \"$<TARGET_FILE:ratiod-service>\")")
install(CODE "set(packages ${compiled_in_packages})")
install(SCRIPT ${CMAKE_CURRENT_LIST_DIR}/InstallNotices.cmake)
