# SPDX-License-Identifier: GPL-3.0-or-later
# Finds the Python that can import GNU Radio, which need not be the first on PATH, and sets
# GR_PYTHON_DIR to where modules are installed, relative to the prefix. pip names its own Python,
# and the kernels build without GNU Radio.

if(NOT Python_EXECUTABLE AND PYTHON_EXECUTABLE)
    set(Python_EXECUTABLE ${PYTHON_EXECUTABLE})
endif()
if(NOT Python_EXECUTABLE)
    string(REPLACE ":" ";" folders "$ENV{PATH}:/usr/bin")
    foreach(folder IN LISTS folders)
        execute_process(COMMAND ${folder}/python3 -c "from gnuradio import gr"
                        RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
        if(NOT failed)
            set(Python_EXECUTABLE ${folder}/python3)
            break()
        endif()
    endforeach()
endif()
if(NOT Python_EXECUTABLE)
    message(FATAL_ERROR "No python3 on PATH can import gnuradio. Install GNU Radio 3.10, "
                        "or name its Python with -DPython_EXECUTABLE=...")
endif()
set(Python_EXECUTABLE ${Python_EXECUTABLE} CACHE FILEPATH "The Python that sees GNU Radio")
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)

# An older pybind11 builds, and then misreads the arrays of numpy 2.
execute_process(COMMAND ${Python_EXECUTABLE} -c "import numpy; print(numpy.__version__)"
                OUTPUT_VARIABLE numpy_version OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
set(LEAST_PYBIND11 2.9)
if(numpy_version VERSION_GREATER_EQUAL 2)
    set(LEAST_PYBIND11 2.12)
endif()

if(SKBUILD)
    set(GR_PYTHON_DIR .)
elseif(NOT GR_PYTHON_DIR)
    execute_process(
        COMMAND ${Python_EXECUTABLE} -c [=[
import os, site, sys, sysconfig
prefix = os.path.abspath(sys.argv[1])
searched = [p for p in site.getsitepackages() if p.startswith(os.path.join(prefix, "lib"))]
fallback = sysconfig.get_path("platlib", "posix_prefix", {"base": prefix, "platbase": prefix})
print(os.path.relpath((searched + [fallback])[0], prefix))
]=] ${CMAKE_INSTALL_PREFIX}
        OUTPUT_VARIABLE GR_PYTHON_DIR OUTPUT_STRIP_TRAILING_WHITESPACE)
endif()
