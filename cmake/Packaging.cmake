# What `cmake --install` copies, and the packages that `cpack` makes. The program carries its templates and the
# runtime's source inside it, so it works from any prefix, and with nothing else beside it.

install(TARGETS selfstab RUNTIME DESTINATION "${CMAKE_INSTALL_BINDIR}")
install(DIRECTORY examples DESTINATION "${CMAKE_INSTALL_DATADIR}/selfstab"
        REGEX "/shared_log/(build|ring|shared\\.log|\\.gitignore)$" EXCLUDE)
install(FILES README.md DESTINATION "${CMAKE_INSTALL_DOCDIR}" OPTIONAL)
install(DIRECTORY docs DESTINATION "${CMAKE_INSTALL_DOCDIR}")

# The program prints its own man page and completion. It is asked while installing, so that it is the only
# target that must have been built.
function(install_manual format name destination)
  set(file "${PROJECT_BINARY_DIR}/manual/${name}")
  file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/manual")
  install(CODE "file(REMOVE [[${file}]])
                execute_process(COMMAND [[$<TARGET_FILE:selfstab>]] manual --to ${format}
                                OUTPUT_FILE [[${file}]] RESULT_VARIABLE status)
                if(status)
                  message(FATAL_ERROR \"selfstab manual failed: \${status}\")
                endif()")
  install(FILES "${file}" DESTINATION "${destination}")
endfunction()

if(NOT CMAKE_CROSSCOMPILING)
  install_manual(man selfstab.1 "${CMAKE_INSTALL_MANDIR}/man1")
  install_manual(bash selfstab "${CMAKE_INSTALL_DATADIR}/bash-completion/completions")
endif()

set(CPACK_GENERATOR DEB TGZ)
set(CPACK_PACKAGE_VENDOR "selfstab")
set(CPACK_PACKAGE_CONTACT "selfstab") # a .deb must name a maintainer
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "${PROJECT_DESCRIPTION}")
set(CPACK_PACKAGE_DESCRIPTION
    "From a statement of what a distributed system must do, selfstab finds a
self-stabilizing protocol or proves that none exists. It turns the protocol
into one C program for each process, injects faults into the running nodes,
and compares their recovery with the proven bound.")
set(CPACK_PACKAGE_FILE_NAME "selfstab-${PROJECT_VERSION}-${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR}")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# `run` compiles nodes, so it needs a compiler and the runtime's headers.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gcc | c-compiler, libc6-dev | libc-dev, libzmq3-dev, libmsgpack-dev | libmsgpack-c-dev")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "cmake, make, openssh-client")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "slurm-client")
set(CPACK_SOURCE_GENERATOR TGZ)
set(CPACK_SOURCE_IGNORE_FILES "/\\\\.git/" "^${PROJECT_SOURCE_DIR}/build[^/]*/")
include(CPack)
