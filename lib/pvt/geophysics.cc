// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/pvt/geophysics.h"

#include <Eigen/Geometry>
#include <algorithm>

namespace gnss_icd {
namespace {

constexpr double kDegree = M_PI / 180, kArcsecond = kDegree / 3600;
constexpr double kEarthGm = 3.986004418e14, kEquatorM = 6378136.6;
constexpr double kSunMasses = 332946.0487, kMoonMasses = 0.0123000371;  // of the Earth's
constexpr double kWetShare = 0.035;  // of the standard atmosphere's delay

// A. E. Niell, "Global mapping functions for the atmosphere delay at radio wavelengths" (1996).
// At 15 to 75 degrees of latitude: a, b and c of the dry mean, its yearly swing, and the wet part.
constexpr double kNiell[5][9] = {
    {1.2769934e-3, 2.9153695e-3, 62.610505e-3, 0, 0, 0, 5.8021897e-4, 1.4275268e-3, 4.3472961e-2},
    {1.2683230e-3, 2.9152299e-3, 62.837393e-3, 1.2709626e-5, 2.1414979e-5, 9.0128400e-5,
     5.6794847e-4, 1.5138625e-3, 4.6729510e-2},
    {1.2465397e-3, 2.9288445e-3, 63.721774e-3, 2.6523662e-5, 3.0160779e-5, 4.3497037e-5,
     5.8118019e-4, 1.4572752e-3, 4.3908931e-2},
    {1.2196049e-3, 2.9022565e-3, 63.824265e-3, 3.4000452e-5, 7.2562722e-5, 84.795348e-5,
     5.9727542e-4, 1.5007428e-3, 4.4626982e-2},
    {1.2045996e-3, 2.9024912e-3, 64.258455e-3, 4.1202191e-5, 11.723375e-5, 170.37206e-5,
     6.1641693e-4, 1.7599082e-3, 5.4736038e-2},
};

double marini(double sine, const Vector3& terms) {
    const auto fraction = [&](double s) { return s + terms[0] / (s + terms[1] / (s + terms[2])); };
    return fraction(1) / fraction(sine);
}

Vector3 from_ecliptic(double longitude, double latitude, double distance_m, double sidereal) {
    using Turn = Eigen::AngleAxisd;
    return Turn(-sidereal, Vector3::UnitZ()) * Turn(23.436 * kDegree, Vector3::UnitX()) *
           Turn(longitude, Vector3::UnitZ()) * Turn(-latitude, Vector3::UnitY()) *
           Vector3(distance_m, 0, 0);
}

// The series of Montenbruck and Gill, "Satellite Orbits", 3.3.2, are good to a tenth of a degree.
std::array<Vector3, 2> sun_and_moon_m(double days, double sidereal) {
    using std::cos, std::sin;
    const auto angle = [&](double first, double rate) {
        return (first + rate * days / 36525) * kDegree;
    };
    const double m = angle(357.52543, 35999.04944), l = angle(134.96292, 477198.86753);
    const double f = angle(93.27283, 483202.01873), d = 2 * angle(297.85027, 445267.11135);
    const double sun = angle(282.94, 1.72) + m + (6892 * sin(m) + 72 * sin(2 * m)) * kArcsecond;
    const double lead =
        kArcsecond * (22640 * sin(l) + 769 * sin(2 * l) - 4586 * sin(l - d) + 2370 * sin(d) -
                      668 * sin(m) - 412 * sin(2 * f) - 212 * sin(2 * l - d) -
                      206 * sin(l + m - d) + 192 * sin(l + d) - 165 * sin(m - d));
    const double moon_km = 385000 - 20905 * cos(l) - 3699 * cos(d - l) - 2956 * cos(d) -
                           570 * cos(2 * l) + 246 * cos(2 * l - d);
    return {from_ecliptic(sun, 0, 149.619e9 - 2.499e9 * cos(m), sidereal),
            from_ecliptic(angle(218.31617, 481267.88088) + lead,
                          (18520 * sin(f + lead) - 526 * sin(f - d)) * kArcsecond, 1e3 * moon_km,
                          sidereal)};
}

// IERS Conventions (2010), equation 7.5, with the nominal Love and Shida numbers.
Vector3 raised_m(const Vector3& up, const Vector3& body_m, double masses) {
    const Vector3 towards = body_m.normalized();
    const double cosine = towards.dot(up);
    return masses * kEquatorM * std::pow(kEquatorM / body_m.norm(), 3) *
           (0.6078 * (1.5 * cosine * cosine - 0.5) * up +
            3 * 0.0847 * cosine * (towards - cosine * up));
}

}  // namespace

Geophysics::Geophysics(const Site& site, double days) : site_(site) {
    const double sidereal = (280.46061837 + 360.98564736629 * days) * kDegree;
    const auto bodies_m = sun_and_moon_m(days, sidereal);
    sun_m = bodies_m[0], moon_m = bodies_m[1];
    const Vector3 up = site.position_m.normalized();
    // Of the corrections by frequency, only that of the tide K1 exceeds 2 mm (table 7.3a).
    const double k1_m = -0.012 * std::sin(2 * site.place[0] * kDegree) *
                        std::sin(sidereal + site.place[1] * kDegree);
    tide_m = raised_m(up, sun_m, kSunMasses) + raised_m(up, moon_m, kMoonMasses) + k1_m * up;

    const double place = std::fmin(std::fmax(std::abs(site.place[0]) / 15 - 1, 0.0), 3.9999);
    using Terms = Eigen::Matrix<double, 9, 1>;
    const int row = static_cast<int>(place);
    const Terms terms =
        (row + 1 - place) * Terms::Map(kNiell[row]) + (place - row) * Terms::Map(kNiell[row + 1]);
    const double winter = std::cos(2 * M_PI * (days - 26.5) / 365.25);
    dry_terms_ = terms.head<3>() - (site.place[0] < 0 ? -winter : winter) * terms.segment<3>(3);
    wet_terms_ = terms.tail<3>();
}

double Geophysics::wet_mapping(double sin_elevation) const {
    return marini(sin_elevation, wet_terms_);
}

Matrix3 Geophysics::satellite_axes(const Vector3& satellite_m) const {
    const Vector3 z = -satellite_m.normalized(), y = z.cross(sun_m - satellite_m).normalized();
    return (Matrix3() << y.cross(z), y, z).finished();
}

// Wu and others, "Effects of antenna orientation on GPS carrier phase" (1993). A turn of the
// receiver's antenna about its axis is the same for all satellites, and goes into its clock.
double Geophysics::windup_cycles(const Vector3& line_m) const {
    const Matrix3 sender = satellite_axes(site_.position_m + line_m);
    const Vector3 k = -line_m.normalized(), east = site_.axes.row(0), north = site_.axes.row(1);
    const Vector3 sent = sender.col(0) - k * k.dot(sender.col(0)) - k.cross(sender.col(1));
    const Vector3 received = north - k * k.dot(north) - k.cross(east);
    return std::atan2(k.dot(sent.cross(received)), sent.dot(received)) / (2 * M_PI);
}

double Geophysics::delay_m(const Vector3& line_m, double zenith_m) const {
    const double range_m = line_m.norm();
    // The fractions do not hold below 2 degrees.
    const double sine = std::max(site_.axes.row(2).dot(line_m) / range_m, 0.035);
    const double by_height = 1 / sine - marini(sine, {2.53e-5, 5.49e-3, 1.14e-3});
    const double dry = marini(sine, dry_terms_) + by_height * std::min(site_.place[2] / 1e3, 20.0);
    const double radii_m = site_.position_m.norm() + (site_.position_m + line_m).norm();
    const double shapiro_m = 2 * kEarthGm / (kSpeedOfLight * kSpeedOfLight) *
                             std::log((radii_m + range_m) / (radii_m - range_m));
    return zenith_m * (dry + kWetShare * (wet_mapping(sine) - dry)) + shapiro_m -
           tide_m.dot(line_m) / range_m;
}

}  // namespace gnss_icd
