# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.20)
file(STRINGS python/gnss_icd/__init__.py version REGEX "^__version__")
string(REGEX MATCH "[0-9.]+" version "${version}")
project(gr-gnss_icd VERSION ${version} LANGUAGES CXX)

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS python/gnss_icd/__init__.py MANIFEST.yml)

option(GNSS_ICD_WERROR "Treat compiler warnings as errors" OFF)
if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

include(GNUInstallDirs)
include(cmake/GnuRadioPython.cmake)
find_package(pybind11 ${LEAST_PYBIND11} CONFIG REQUIRED)
find_package(Threads REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(PkgConfig REQUIRED)
pkg_check_modules(HIGHWAY REQUIRED IMPORTED_TARGET libhwy>=1.0.3)
pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3f)

add_subdirectory(lib)
add_subdirectory(python)

if(SKBUILD)
    # pip makes the command, and puts these under the environment's prefix.
    set(data ${SKBUILD_DATA_DIR}/share)
else()
    set(data ${CMAKE_INSTALL_DATADIR})
    add_subdirectory(apps)
    include(cmake/Packaging.cmake)
    enable_testing()
    add_subdirectory(tests)
    add_custom_target(uninstall ${CMAKE_COMMAND} -D MANIFEST=${PROJECT_BINARY_DIR}/install_manifest.txt
                      -P ${PROJECT_SOURCE_DIR}/cmake/Uninstall.cmake VERBATIM)
endif()
install(DIRECTORY grc/ DESTINATION ${data}/gnuradio/grc/blocks FILES_MATCHING PATTERN "*.yml")
install(DIRECTORY examples/ notebooks DESTINATION ${data}/gnuradio/examples/gnss_icd
        FILES_MATCHING PATTERN "*.grc" PATTERN "*.ipynb" PATTERN ".ipynb_checkpoints" EXCLUDE)
file(READ MANIFEST.yml manifest)
file(CONFIGURE OUTPUT MANIFEST-${version}.yml CONTENT "version: ${version}\n${manifest}" @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/MANIFEST-${version}.yml
        DESTINATION ${data}/gnuradio/manifests/gnss_icd)
install(FILES README.md LICENSE DESTINATION ${data}/doc/gnss-icd)
install(DIRECTORY docs DESTINATION ${data}/doc/gnss-icd)
install(CODE [[message(STATUS "If Companion lacks the blocks, run: eval \"$(gnss-icd env)\"")]])
