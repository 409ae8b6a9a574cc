// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/pvt/sight.h"

#include "gnss_icd/dsp/common.h"

namespace gnss_icd {

Sight::Sight(const Link& of, const Measurement& measurement, int row, double time_s)
    : link(&of), measured(measurement), index(row), path_cn0_dbhz(measurement.cn0_dbhz) {
    fly(of.orbit, 0, time_s);
    ionosphere_m = of.dispersion * (of.ionosphere_m + of.ionosphere_mps * (time_s - of.origin_s));
}

void Sight::fly(const double (&orbit)[kOrbitTerms][4], double clock_m, double time_s) {
    double sent_s = time_s - link->origin_s - measured.pseudorange_m / kSpeedOfLight;
    sent_s -= (clock_m + orbit[0][3] + sent_s * orbit[1][3]) / kSpeedOfLight;
    Eigen::Vector4d value = Eigen::Vector4d::Zero(), slope = value;
    for (int n = kOrbitTerms - 1; n >= 0; --n) {
        slope = slope * sent_s + value;
        value = value * sent_s + Eigen::Vector4d::Map(orbit[n]);
    }
    position_m = value.head<3>();
    velocity_mps = slope.head<3>();
    clock_m += value[3];
    range_m = measured.smoothed_m + clock_m - link->code_delay_m;
    raw_range_m = measured.pseudorange_m + clock_m - link->code_delay_m;
    phase_m = measured.phase_cycles * link->wavelength_m + clock_m;
    rate_mps = -measured.doppler_hz * link->wavelength_m + slope[3];
}

void Sight::look(const Vector3& receiver_m) {
    constexpr double kEarthRotation = 7.2921151467e-5;
    const double angle = kEarthRotation * (position_m - receiver_m).norm() / kSpeedOfLight;
    const auto turned = [angle, cosine = 1 - angle * angle / 2](const Vector3& v) {
        return Vector3(cosine * v.x() + angle * v.y(), cosine * v.y() - angle * v.x(), v.z());
    };
    const Vector3 line = turned(position_m) - receiver_m;
    distance_m = line.norm();
    direction = line / distance_m;
    receding_mps = turned(velocity_mps).dot(direction);
}

double Sight::rate_excess_mps(const Vector3& receiver_mps) const {
    // The signal leaves earlier as the range grows, and a fast clock counts that as slower.
    return rate_mps * (1 + receding_mps / kSpeedOfLight) - receding_mps - atmosphere_mps +
           direction.dot(receiver_mps);
}

Sights sights_of(const Model& model, const Measurement* measurements, int count, double time_s) {
    std::vector<std::pair<int, int>> order;
    for (int n = 0; n < count; ++n) {
        const size_t link = measurements[n].link;
        require(link < model.links.size(), "a measurement has no link");
        if (model.links[link].satellite >= 0) order.emplace_back(model.links[link].satellite, n);
    }
    std::sort(order.begin(), order.end());
    Sights sights;
    sights.reserve(order.size());
    double best_dbhz = 0;
    for (const auto& [satellite, n] : order) {
        best_dbhz = std::max(best_dbhz, measurements[n].cn0_dbhz);
        Sight& added =
            sights.emplace_back(model.links[measurements[n].link], measurements[n], n, time_s);
        for (auto own = sights.rbegin(); own != sights.rend(); ++own) {
            if (own->link->satellite != satellite) break;
            own->path_cn0_dbhz = added.path_cn0_dbhz =
                std::max(own->path_cn0_dbhz, added.path_cn0_dbhz);
        }
    }
    for (Sight& each : sights) each.best_cn0_dbhz = best_dbhz;
    return sights;
}

void look_from(const Site& site, const Model& model, Sights& sights) {
    const Vector3 up = site.axes.row(2);
    const double climb_m = model.place_m ? site.place[2] - model.height_m : 0;
    const double zenith_m =
        model.zenith_m * std::exp(std::min(-climb_m / model.scale_height_m, 1.0));
    for (Sight& each : sights) {
        each.look(site.position_m);
        each.sin_elevation = each.direction.dot(up);
        each.troposphere_m = zenith_m * troposphere_mapping(each.sin_elevation);
        const double rise =
            (each.velocity_mps.dot(up) - each.receding_mps * each.sin_elevation) / each.distance_m;
        each.atmosphere_mps = zenith_m * troposphere_mapping(each.sin_elevation + rise) -
                              each.troposphere_m -
                              each.link->dispersion * each.link->ionosphere_mps;
    }
}

}  // namespace gnss_icd
