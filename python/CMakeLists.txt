# SPDX-License-Identifier: GPL-3.0-or-later
install(DIRECTORY gnss_icd gnuradio DESTINATION ${GR_PYTHON_DIR} PATTERN __pycache__ EXCLUDE)
if(NOT SKBUILD)
    # Users cannot write there, so every start would compile the modules again.
    install(CODE "
        set(folder \"${GR_PYTHON_DIR}/gnss_icd\")
        cmake_path(ABSOLUTE_PATH folder BASE_DIRECTORY \"\${CMAKE_INSTALL_PREFIX}\")
        execute_process(COMMAND \"${Python_EXECUTABLE}\" -m compileall -q -d \"\${folder}\"
                        --invalidation-mode checked-hash \"\$ENV{DESTDIR}\${folder}\")")
endif()

# build/site holds the package as links beside the built kernels, so edits need no install.
set(site ${PROJECT_BINARY_DIR}/site)
file(MAKE_DIRECTORY ${site}/gnss_icd)
file(GLOB entries CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} gnss_icd/*)
list(FILTER entries EXCLUDE REGEX __pycache__)
foreach(entry IN LISTS entries ITEMS gnuradio)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${entry} ${site}/${entry} SYMBOLIC)
endforeach()
