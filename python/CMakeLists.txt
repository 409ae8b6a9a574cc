install(DIRECTORY gnss_icd gnuradio DESTINATION ${GR_PYTHON_DIR} PATTERN __pycache__ EXCLUDE)

# build/site holds the package as links beside the built kernels, so edits need no install.
set(site ${PROJECT_BINARY_DIR}/site)
file(MAKE_DIRECTORY ${site}/gnss_icd)
file(GLOB entries CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} gnss_icd/*)
list(FILTER entries EXCLUDE REGEX __pycache__)
foreach(entry IN LISTS entries ITEMS gnuradio)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${entry} ${site}/${entry} SYMBOLIC)
endforeach()
