// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/pvt/precise_ranges.h"

#include <Eigen/Geometry>

#include "gnss_icd/pvt/geophysics.h"

namespace gnss_icd {
namespace {

// Of one receiver: the noise at 45 dB-Hz, and the multipath at the zenith.
constexpr double kOwnCodeNoiseM = 0.25, kOwnCodeMultipathM = 0.25;
constexpr double kOwnCarrierNoiseM = 0.003, kCombinedMultipathM = 0.004;
// By how much an ambiguity wanders in 100 s: as a rule, on a carrier that drifts against the
// satellite's clock, and while the satellite's yaw is not known.
constexpr double kSteadyM = 0.0003, kDriftingM = 0.005, kYawingM = 0.03;
constexpr double kOwnChannelBiasM = 2;
constexpr double kWholeIonosphereM = 15, kWetZenithM = 0.25, kGradientM = 0.001;
// What radomes and the mapping leave, over the square of the elevation's sine.
constexpr double kLowPathM = 0.003;
// The sines of the angles from the Sun's line within which it turns at noon, and is in shadow.
constexpr double kNoonSine = 0.06, kShadowSine = 0.25;

template <size_t kCount>
double between(const double (&nodes)[kCount], double place) {
    const int n = static_cast<int>(std::fmin(std::fmax(place, 0.0), kCount - 2.0));
    return nodes[n] + (place - n) * (nodes[n + 1] - nodes[n]);
}

double degrees_of(double cosine) {
    return std::acos(std::clamp(cosine, -1.0, 1.0)) * 180 / M_PI;
}

Matrix3 orbit_axes(const Vector3& position_m, const Vector3& velocity_mps) {
    const Vector3 along = velocity_mps.normalized(), across = position_m.cross(along).normalized();
    return (Matrix3() << along.cross(across), along, across).finished();
}

}  // namespace

std::vector<Difference> PreciseRanges::of(const Sights& sights, const Site& site,
                                          const Model& model, const History& history,
                                          double time_s) {
    const auto clock_of = [&](const Sight& each) {
        const double sent_s =
            time_s - each.link->origin_s - each.measured.pseudorange_m / kSpeedOfLight;
        const PreciseLink& own = model.precise[each.measured.link];
        return own.is_given ? between(own.clock_m, sent_s / kClockStepS) : NAN;
    };
    std::vector<double> worths;
    for (const Sight& each : sights) {
        worths.push_back(std::isnan(clock_of(each)) ? 0 : std::isnan(each.phase_m) ? 0.1 : 1);
    }
    const Geophysics earth(site, model.first_day + time_s / 86400);
    const Vector3 up = site.axes.row(2);
    std::vector<Difference> rows;
    for (const Sight* chosen : choice_.among(sights, worths)) {
        Sight each = *chosen;
        const Link& link = *each.link;
        const PreciseLink& own = model.precise[each.measured.link];
        each.fly(own.orbit, clock_of(each), time_s);
        const Matrix3 body = earth.satellite_axes(each.position_m);
        each.position_m +=
            orbit_axes(each.position_m, each.velocity_mps) * Vector3::Map(own.offset_m) +
            body * Vector3::Map(own.sender_m);
        each.look(site.position_m);
        const double sine = std::max(each.sin_elevation, 0.035);
        const double zenith_m = each.troposphere_m / troposphere_mapping(each.sin_elevation);
        const Vector3 local = site.axes * each.direction;
        const double path_m = each.distance_m +
                              earth.delay_m(each.distance_m * each.direction, zenith_m) -
                              local.dot(Vector3::Map(own.receiver_m));
        const double patterns_m =
            between(own.sender_pattern_m, degrees_of(-body.col(2).dot(each.direction))) +
            between(own.receiver_pattern_m, degrees_of(sine) / 5);
        const double turned = earth.windup_cycles(each.distance_m * each.direction);
        double& cycles = windups_cycles_[link.satellite];
        if (!std::isfinite(path_m + turned)) continue;
        cycles = turned + std::round(cycles - turned);

        const Vector3 sunward = earth.sun_m.normalized();
        const bool is_yawing = sunward.cross(body.col(2)).norm() <
                               (sunward.dot(body.col(2)) > 0 ? kShadowSine : kNoonSine);
        const double noise2 = square(noise_factor(each.measured.cn0_dbhz));
        const double low2 = 0.5 + 0.5 / square(sine), chance = reflection_chance(each);
        // Chen and Herring's mapping.
        const double tilt_m =
            zenith_m > 0 ? kGradientM / (square(sine) + 0.0032 * local.head<2>().norm()) : 0;
        Difference& row = rows.emplace_back();
        row.link = each.measured.link, row.satellite = link.satellite, row.group = group_of(link);
        row.arc = int64_t{history.arc(row.link)} << 32 | static_cast<uint32_t>(own.phase_issue);
        row.design = -each.direction - up * each.troposphere_m / model.scale_height_m;
        row.code_m = each.raw_range_m + link.code_delay_m - own.code_delay_m - path_m;
        row.phase_m =
            each.phase_m - own.phase_delay_m - path_m - patterns_m - cycles * link.wavelength_m;
        row.common = {{
            {Kind::kWholeSlant, link.satellite,
             kWholeIonosphereM * obliquity(sine) * link.dispersion},
            {Kind::kWetZenith, 0, kWetZenithM * zenith_m / 2.4 * earth.wet_mapping(sine)},
            {Kind::kTroposphere, 0, tilt_m * local.x()},
            {Kind::kTroposphere, 1, tilt_m * local.y()},
            {Kind::kOrbit, link.satellite, std::hypot(own.orbit_sigma_m, kLowPathM / square(sine))},
            {Kind::kBrief, link.satellite,
             std::sqrt(square(own.clock_sigma_m) + square(kCombinedMultipathM) * low2)},
            {Kind::kWhite, link.satellite, own.step_sigma_m},
        }};
        if (own.is_integer && !link.has_own_carrier && !is_yawing) {
            row.cycle_m = link.wavelength_m / (each.measured.half_cycle_resolved ? 1 : 2);
        }
        row.is_suspect = chance > 0.5;
        row.code_bias_m = own.code_sigma_m + link.has_own_carrier * kOwnChannelBiasM;
        row.code_noise_m2 = square(kOwnCodeNoiseM) * noise2;
        row.code_multipath_m2 = square(kOwnCodeMultipathM) * low2 + square(chance * kDetourM / 2);
        row.phase_noise_m2 = square(kOwnCarrierNoiseM) * std::max(noise2, low2 / 2);
        row.phase_multipath_m2 = square(is_yawing || row.is_suspect ? kYawingM
                                        : own.phase_drifts          ? kDriftingM
                                                                    : kSteadyM);
    }
    return rows;
}

}  // namespace gnss_icd
