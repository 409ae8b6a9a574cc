// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/pvt/geodesy.h"

namespace gnss_icd {

std::array<double, 3> geodetic(double x_m, double y_m, double z_m) {
    constexpr double kSemiMajorAxisM = 6378137.0, kFlattening = 1 / 298.257223563;
    constexpr double kE2 = kFlattening * (2 - kFlattening), kDegree = M_PI / 180;
    const double axis_m = std::sqrt(x_m * x_m + y_m * y_m);
    double lifted_m = z_m / (1 - kE2), radius_m = 0, length_m = 0;
    for (int n = 0; n < 7; ++n) {
        length_m = std::sqrt(axis_m * axis_m + lifted_m * lifted_m);
        const double sin_lat = length_m > 0 ? lifted_m / length_m : 0;
        radius_m = kSemiMajorAxisM / std::sqrt(1 - kE2 * sin_lat * sin_lat);
        lifted_m = z_m + kE2 * radius_m * sin_lat;
    }
    return {std::atan2(lifted_m, axis_m) / kDegree, std::atan2(y_m, x_m) / kDegree,
            length_m - radius_m};
}

Site::Site(const Vector3& position)
    : position_m(position), place(geodetic(position.x(), position.y(), position.z())) {
    const double lat = place[0] * M_PI / 180, lon = place[1] * M_PI / 180;
    const double sin_lat = std::sin(lat), cos_lat = std::cos(lat);
    const double sin_lon = std::sin(lon), cos_lon = std::cos(lon);
    axes.row(0) << -sin_lon, cos_lon, 0;
    axes.row(1) << -sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat;
    axes.row(2) << cos_lat * cos_lon, cos_lat * sin_lon, sin_lat;
}

}  // namespace gnss_icd
