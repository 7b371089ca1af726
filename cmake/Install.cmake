# What `cmake --install` puts in place.
include(GNUInstallDirs)
include(${CMAKE_CURRENT_LIST_DIR}/Library.cmake)

install(TARGETS ratiod ratiod-service)
install(FILES deploy/ratiod.service DESTINATION lib/systemd/system)
install(FILES deploy/ratiod.sysusers DESTINATION lib/sysusers.d RENAME ratiod.conf)
install(DIRECTORY docs examples TYPE DOC)
install(FILES README.md CHANGELOG.md CONTRIBUTING.md TYPE DOC OPTIONAL)
install(FILES deploy/debian/copyright TYPE DOC)
foreach(package ${compiled_in_packages})
  file(REAL_PATH /usr/share/doc/${package}/copyright notice)
  install(FILES ${notice} DESTINATION ${CMAKE_INSTALL_DOCDIR}/third-party RENAME ${package} OPTIONAL)
endforeach()

# The man page takes its lists of flags from the program, so it has to run here.
if(NOT CMAKE_CROSSCOMPILING)
  set(man_page ${PROJECT_BINARY_DIR}/ratiod.1.gz)
  set(man_template ${CMAKE_CURRENT_LIST_DIR}/templates/ratiod.1.in)
  set(man_script ${CMAKE_CURRENT_LIST_DIR}/WriteManPage.cmake)
  add_custom_command(
    OUTPUT ${man_page}
    COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:ratiod> -DVERSION=${PROJECT_VERSION}
            -DTEMPLATE=${man_template} -DOUTPUT=${PROJECT_BINARY_DIR}/ratiod.1 -P ${man_script}
    COMMAND gzip -9nf ${PROJECT_BINARY_DIR}/ratiod.1
    DEPENDS ratiod ratiod-service ${man_template} ${man_script}
    VERBATIM)
  add_custom_target(man_page ALL DEPENDS ${man_page})
  install(FILES ${man_page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

include(${CMAKE_CURRENT_LIST_DIR}/Package.cmake)
