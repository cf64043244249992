# What `cmake --install` installs, and the Debian package that `cpack` makes of it.

include(GNUInstallDirs)

# install_manual(KIND PATH ["COMMAND filter"])
# The executable writes its own manual as it is installed, so that the two cannot differ.
function(install_manual kind path)
  install(CODE "
    cmake_path(APPEND CMAKE_INSTALL_PREFIX \"${path}\" OUTPUT_VARIABLE installed)
    set(file \"\$ENV{DESTDIR}\${installed}\")
    message(STATUS \"Installing: \${file}\")
    file(WRITE \"\${file}\" \"\")
    execute_process(COMMAND \"$<TARGET_FILE:asymdpop>\" manual ${kind} ${ARGN}
                    OUTPUT_FILE \"\${file}\" COMMAND_ERROR_IS_FATAL ANY)
    file(CHMOD \"\${file}\" PERMISSIONS OWNER_READ OWNER_WRITE GROUP_READ WORLD_READ)
    list(APPEND CMAKE_INSTALL_MANIFEST_FILES \"\${installed}\")")
endfunction()

set(data ${CMAKE_INSTALL_DATADIR})
install(TARGETS asymdpop)
install_manual(man ${CMAKE_INSTALL_MANDIR}/man1/asymdpop.1.gz "COMMAND gzip -9n")
install_manual(bash ${data}/bash-completion/completions/asymdpop)
# zsh looks in the first folder under /usr/local, and in the second under /usr.
install_manual(zsh ${data}/zsh/site-functions/_asymdpop)
install_manual(zsh ${data}/zsh/vendor-completions/_asymdpop)
install(DIRECTORY examples DESTINATION ${data}/asymdpop)
install(DIRECTORY docs/ DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(CODE "
  set(docs_folder \"${CMAKE_INSTALL_DOCDIR}\")
  set(examples_folder \"${data}/asymdpop/examples\")
  include(\"${CMAKE_CURRENT_LIST_DIR}/relink_docs.cmake\")")
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The AsymDPOP maintainers")
set(CPACK_PACKAGE_DESCRIPTION
    "Solves asymmetric distributed constraint optimisation problems exactly. Each
agent is a process that holds only its own costs, on one machine or on many.")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
include(CPack)
