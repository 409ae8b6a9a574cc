# SPDX-License-Identifier: GPL-3.0-or-later
add_compile_options(-Wall -Wextra -Wshadow $<$<BOOL:${GNSS_ICD_WERROR}>:-Werror>)

file(GLOB kernel_sources CONFIGURE_DEPENDS
     dsp/*.cc acquisition/*.cc tracking/*.cc sync/*.cc synthesis/*.cc fec/*.cc)
add_library(kernels STATIC ${kernel_sources})
target_include_directories(kernels PUBLIC ../include PRIVATE .)
target_link_libraries(kernels PUBLIC PkgConfig::HIGHWAY PkgConfig::FFTW Threads::Threads
                      PRIVATE Eigen3::Eigen)
# Vectors of a width that only the processor knows cannot be kept in arrays. All that have SVE run NEON.
target_compile_definitions(kernels PRIVATE
                           "HWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
# Samples are made finite on entry, so complex products need no library call to handle infinity.
target_compile_options(kernels PRIVATE -fno-math-errno $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range>)

# checks/arm builds the vector kernels alone.
if(NOT pybind11_FOUND)
    return()
endif()

file(GLOB pvt_sources CONFIGURE_DEPENDS pvt/*.cc)
add_library(pvt STATIC ${pvt_sources})
target_include_directories(pvt PUBLIC ../include)
target_link_libraries(pvt PUBLIC Eigen3::Eigen)
# Eigen's templates take most of the time, and are compiled once this way.
set_target_properties(pvt PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(pvt PRIVATE -fno-math-errno)

file(GLOB binding_sources CONFIGURE_DEPENDS bindings/*.cc)
pybind11_add_module(_kernels NO_EXTRAS ${binding_sources})
target_link_libraries(_kernels PRIVATE kernels pvt)
# The bindings hold no loop of their own, and build in half the time this way.
target_compile_options(_kernels PRIVATE -O1)
set_target_properties(_kernels PROPERTIES
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/site/gnss_icd)
install(TARGETS _kernels LIBRARY DESTINATION ${GR_PYTHON_DIR}/gnss_icd)
