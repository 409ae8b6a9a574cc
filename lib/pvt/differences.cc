// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/pvt/differences.h"

namespace gnss_icd {
namespace {

// Between two receivers: the noise at 45 dB-Hz, and the multipath at the zenith.
constexpr double kCodeNoiseM = 0.3, kCodeMultipathM = 0.3;
constexpr double kCarrierNoiseM = 0.003, kCarrierMultipathM = 0.004;
// Unlike front ends delay each frequency channel differently.
constexpr double kChannelBiasM = 1.5;
// For each metre of baseline: the ionosphere at the zenith, the troposphere there, and the orbit.
constexpr double kIonosphereGradient = 1e-6, kTroposphereGradient = 4e-7, kOrbitGradient = 1e-7;
constexpr double kTroposphereByHeight = 2e-5;
constexpr double kNegligibleM = 5e-4;
// How a satellite's clock wanders from its model.
constexpr double kClockWanderM2ps = 9e-6, kClockDriftMps = 5e-4;
// A signal that is so much weaker than at the base, against the others, has met an obstacle.
constexpr double kShadedDb = 7;
// Another signal takes a carrier over only with so many more satellites.
constexpr double kTakeOverSatellites = 2;

}  // namespace

std::vector<const Sight*> SignalChoice::among(const Sights& sights,
                                              const std::vector<double>& worths) {
    std::map<std::pair<int32_t, int32_t>, double> counts;
    for (size_t n = 0; n < sights.size(); ++n) {
        if (worths[n] > 0) counts[{group_of(*sights[n].link), sights[n].link->signal}] += worths[n];
    }
    const auto count = [&](int32_t group, int32_t signal) {
        const auto found = counts.find({group, signal});
        return found == counts.end() ? -INFINITY : found->second;
    };
    for (const auto& [key, satellites] : counts) {
        int32_t& chosen = signals_.try_emplace(key.first, key.second).first->second;
        if (satellites >= count(key.first, chosen) + kTakeOverSatellites) chosen = key.second;
    }
    std::vector<const Sight*> chosen;
    for (size_t n = 0; n < sights.size(); ++n) {
        const Link& link = *sights[n].link;
        if (worths[n] > 0 && signals_[group_of(link)] == link.signal) chosen.push_back(&sights[n]);
    }
    return chosen;
}

std::vector<Difference> against_base(const Sights& sights, const Site& site, const Model& model,
                                     const History& history, const BaseStation::Corrections& base,
                                     SignalChoice& choice) {
    std::vector<double> worths;
    for (const Sight& each : sights) {
        const auto& own = base.links[each.measured.link];
        const bool has_phase = std::isfinite(each.phase_m + own.phase_m);
        const bool is_whole = each.measured.half_cycle_resolved && own.half_cycle_resolved;
        worths.push_back(std::isnan(own.code_m) ? 0 : !has_phase ? 0.1 : is_whole ? 1 : 0.5);
    }
    const std::vector<const Sight*> shared = choice.among(sights, worths);
    std::map<int32_t, std::vector<double>> gains_db;
    for (const Sight* each : shared) {
        gains_db[each->link->carrier].push_back(each->measured.cn0_dbhz -
                                                base.links[each->measured.link].cn0_dbhz);
    }
    for (auto& [carrier, own_db] : gains_db) std::sort(own_db.begin(), own_db.end());

    const Vector3 up = site.axes.row(2), baseline_m = site.position_m - base.position_m;
    const double length_m = baseline_m.norm();
    const double zenith_m =
        std::hypot(kTroposphereGradient * length_m, kTroposphereByHeight * up.dot(baseline_m));
    const double stale_m2 = base.drift_s * kClockWanderM2ps + square(base.drift_s * kClockDriftMps);
    const auto notable = [](double sigma_m, double at_zenith_m) {
        return at_zenith_m > kNegligibleM ? sigma_m : 0;
    };
    std::vector<Difference> rows;
    rows.reserve(shared.size());
    for (const Sight* each : shared) {
        const Link& link = *each->link;
        const Measurement& measured = each->measured;
        const auto& own = base.links[measured.link];
        const std::vector<double>& others_db = gains_db[link.carrier];
        const double shade_db =
            others_db[others_db.size() * 3 / 4] - (measured.cn0_dbhz - own.cn0_dbhz);
        const double noise2 =
            (square(noise_factor(measured.cn0_dbhz)) + square(noise_factor(own.cn0_dbhz))) / 2;
        const double low2 = 0.5 + 0.5 / square(std::max(each->sin_elevation, 0.05));
        const double shade2 = std::exp(std::max(shade_db - 2, 0.0) * (M_LN10 / 10));
        const bool is_suspect = shade_db > kShadedDb;
        const bool is_whole = measured.half_cycle_resolved && own.half_cycle_resolved;
        const double vertical_m = kIonosphereGradient * length_m;
        Difference& row = rows.emplace_back();
        row.link = measured.link, row.satellite = link.satellite, row.group = group_of(link);
        row.arc = int64_t{history.arc(measured.link)} << 32 | own.arc;
        row.design = -each->direction - up * each->troposphere_m / model.scale_height_m;
        row.code_m = each->raw_excess_m() - own.code_m;
        row.phase_m = each->phase_excess_m() - own.phase_m;
        row.cycle_m = link.has_own_carrier ? 0 : link.wavelength_m / (is_whole ? 1 : 2);
        row.common[0] = {
            Kind::kSlant, link.satellite,
            notable(vertical_m * obliquity(each->sin_elevation) * link.dispersion, vertical_m)};
        row.common[1] = {Kind::kTroposphere, 0,
                         notable(zenith_m * troposphere_mapping(each->sin_elevation), zenith_m)};
        row.code_bias_m = link.has_own_carrier * kChannelBiasM;
        row.code_noise_m2 = square(kCodeNoiseM) * noise2;
        row.code_multipath_m2 =
            square(kCodeMultipathM) * low2 * shade2 + is_suspect * square(kDetourM / 2);
        row.phase_noise_m2 = square(kCarrierNoiseM) * std::max(noise2, low2 / 2) + stale_m2;
        row.phase_multipath_m2 =
            square(kCarrierMultipathM) * low2 * shade2 + square(kOrbitGradient * length_m);
        row.is_suspect = is_suspect;
    }
    return rows;
}

}  // namespace gnss_icd
