# SPDX-License-Identifier: GPL-3.0-or-later
"""The values that IS-GPS-200D prescribes (Table 20-IV, 20.3.3.3.3.1 and 20.3.4.3)."""

SPEED_OF_LIGHT = 2.99792458e8  # m/s
EARTH_GM = 3.986005e14  # m^3/s^2
EARTH_ROTATION = 7.2921151467e-5  # rad/s
RELATIVITY_F = -4.442807633e-10  # s/m^0.5
