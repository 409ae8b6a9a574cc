# SPDX-License-Identifier: GPL-3.0-or-later
cmake_path(ABSOLUTE_PATH GR_PYTHON_DIR BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE site)
file(RELATIVE_PATH SITE_FROM_BIN ${CMAKE_INSTALL_FULL_BINDIR} ${site})
configure_file(gnss-icd.in gnss-icd @ONLY)
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/gnss-icd DESTINATION ${CMAKE_INSTALL_BINDIR})

# The same command for the build tree, with the right python3 beside it.
set(SITE_FROM_BIN ../site)
configure_file(gnss-icd.in ${PROJECT_BINARY_DIR}/bin/gnss-icd @ONLY)
file(CONFIGURE OUTPUT python3 CONTENT "#!/bin/sh\nexec '${Python_EXECUTABLE}' \"$@\"\n" @ONLY)
file(COPY ${CMAKE_CURRENT_BINARY_DIR}/python3 DESTINATION ${PROJECT_BINARY_DIR}/bin
     FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE
                      WORLD_READ WORLD_EXECUTE)
