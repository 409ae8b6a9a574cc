// SPDX-License-Identifier: GPL-3.0-or-later
// PPP's centimetre corrections: the solid Earth tide, the Shapiro delay, phase wind-up and
// Niell's mapping functions.
#pragma once

#include "gnss_icd/pvt/geodesy.h"

namespace gnss_icd {

class Geophysics {
public:
    // `days` count from noon of 2000-01-01.
    Geophysics(const Site& site, double days);

    double wet_mapping(double sin_elevation) const;
    // What is added to the distance from the site. `zenith_m` is the troposphere's delay.
    double delay_m(const Vector3& line_m, double zenith_m) const;
    // The nominal ones, as columns: z to the Earth, and x to the Sun's side, as the IGS has them.
    Matrix3 satellite_axes(const Vector3& satellite_m) const;
    // The phase wind-up, within half a cycle of zero.
    double windup_cycles(const Vector3& line_m) const;

    Vector3 sun_m, moon_m;  // Earth-fixed
    Vector3 tide_m;         // from the conventional tide-free position

private:
    Site site_;
    Vector3 dry_terms_, wet_terms_;
};

}  // namespace gnss_icd
