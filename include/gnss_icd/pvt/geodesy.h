// SPDX-License-Identifier: GPL-3.0-or-later
// WGS 84 coordinates, and the path through the troposphere.
#pragma once

#include <Eigen/Core>
#include <array>
#include <cmath>

namespace gnss_icd {

using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;
using Matrix3 = Eigen::Matrix3d;
using Vector3 = Eigen::Vector3d;

constexpr double kSpeedOfLight = 299792458.0;

// Latitude and longitude in degrees, and the height above the ellipsoid.
std::array<double, 3> geodetic(double x_m, double y_m, double z_m);

struct Site {
    explicit Site(const Vector3& position);

    Vector3 position_m;
    std::array<double, 3> place;
    Matrix3 axes;  // east, north and up, as rows
};

// Black and Eisner's ratio of the slant delay to that at the zenith.
inline double troposphere_mapping(double sin_elevation) {
    return 1.001 / std::sqrt(0.002001 + sin_elevation * sin_elevation);
}

}  // namespace gnss_icd
