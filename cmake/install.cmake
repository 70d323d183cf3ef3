# What `cmake --install` copies. No installed file names the prefix, so the tree may be moved.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(templates ${PROJECT_SOURCE_DIR}/packaging)
set(made ${PROJECT_BINARY_DIR}/packaging)

install(TARGETS hybem_core hybem_shared)
install(DIRECTORY core/include/hybem TYPE INCLUDE)

# An archive needs the OpenMP runtime of the compiler that built it, whichever one links it.
if(CMAKE_C_COMPILER_ID STREQUAL GNU)
  set(openmp_link_flag -lgomp)
else()
  set(openmp_link_flag ${OpenMP_C_FLAGS})
endif()
file(RELATIVE_PATH headers_from_library ${CMAKE_INSTALL_FULL_LIBDIR}
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
foreach(name hybem hybem-static)
  configure_file(${templates}/${name}.pc.in ${made}/${name}.pc @ONLY)
  install(FILES ${made}/${name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endforeach()

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/hybem)
configure_package_config_file(${templates}/hybem-config.cmake.in ${made}/hybem-config.cmake
                              INSTALL_DESTINATION ${config_folder}
                              PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR)
write_basic_package_version_file(${made}/hybem-config-version.cmake COMPATIBILITY SameMinorVersion)
install(FILES ${made}/hybem-config.cmake ${made}/hybem-config-version.cmake
        DESTINATION ${config_folder})

install(FILES README.md TYPE DOC)
install(DIRECTORY docs examples TYPE DOC PATTERN __pycache__ EXCLUDE)

if(HYBEM_SERVER)
  install(TARGETS hybem)
  install(FILES ${templates}/hybem.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  # systemd reads lib/ whatever the system's folder for libraries is.
  install(FILES ${templates}/hybem.service DESTINATION lib/systemd/system)
  install(FILES ${templates}/hybem.sysusers DESTINATION lib/sysusers.d RENAME hybem.conf)
  include(${CMAKE_CURRENT_LIST_DIR}/notices.cmake)
  write_notices(${made}/copyright)
  install(FILES ${made}/copyright TYPE DOC)
  include(${CMAKE_CURRENT_LIST_DIR}/package.cmake)
endif()
