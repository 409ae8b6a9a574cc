# SPDX-License-Identifier: GPL-3.0-or-later
# `ctest` runs the tests that `./run test` does, one folder at a time.

set(paths ${PROJECT_BINARY_DIR}/site ${PROJECT_BINARY_DIR}/libraries/site
          ${PROJECT_BINARY_DIR}/test-tools/site $ENV{PYTHONPATH})
list(JOIN paths ":" python_path)
set(environment "PATH=${PROJECT_BINARY_DIR}/bin:$ENV{PATH}" "PYTHONPATH=${python_path}"
                "GRC_BLOCKS_PATH=${PROJECT_SOURCE_DIR}/grc")

file(GLOB_RECURSE folders RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.py)
list(TRANSFORM folders REPLACE "/.*" "")
list(REMOVE_DUPLICATES folders)
foreach(folder IN LISTS folders)
    add_test(NAME ${folder} COMMAND ${Python_EXECUTABLE} -m pytest -m "not slow" tests/${folder}
             WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(${folder} PROPERTIES ENVIRONMENT "${environment}")
endforeach()
