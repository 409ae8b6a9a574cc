# SPDX-License-Identifier: GPL-3.0-or-later
# `cpack` in the build folder makes a .deb for the Debian or Ubuntu that it runs on.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME gnss-icd)
set(CPACK_PACKAGE_CONTACT "The gnss-icd project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "GNSS signals from both ends, as GNU Radio blocks")
set(CPACK_PACKAGE_DESCRIPTION "Simulates and receives GPS, QZSS, Galileo, BeiDou, NavIC and SBAS.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION comm)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

# The kernels are built for one version of Python.
math(EXPR next_minor "${Python_VERSION_MINOR} + 1")
string(JOIN ", " CPACK_DEBIAN_PACKAGE_DEPENDS
       "python3 (>= 3.${Python_VERSION_MINOR})" "python3 (<< 3.${next_minor})" "gnuradio (>= 3.10)"
       python3-numpy python3-scipy python3-rich python3-webencodings python3-ijson python3-gpxpy
       python3-cryptography python3-pyqtgraph
       "python3 (>= 3.11) | python3-tomli"
       # Companion needs these, and the gnuradio package does not say so.
       gir1.2-gtk-3.0 librsvg2-common)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
    "gr-osmosdr, python3-matplotlib, python3-erfa, python3-shapely, proj-data")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS python3-distributed)
include(CPack)
