// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/pvt/error_model.h"

#include <map>

namespace gnss_icd {
namespace {

constexpr double kTroposphereSigmaShare = 0.05;
constexpr double kMultipathAtZenithM = 0.3;
// What the antenna and the ground near it add, and what the mappings miss, does not pass.
constexpr double kLastingAtZenithM = 0.55;
// At this C/N0, half of the signals in a city are reflections. The odds fall tenfold per 10 dB.
constexpr double kEvenOddsDbhz = 30.0;
constexpr double kOpenSkyDbhz = 40;
constexpr int kLeastPairs = 4;

double multipath_m(const Sight& sight) {
    return kMultipathAtZenithM / std::max(sight.sin_elevation, 1e-3);
}

}  // namespace

double reflection_chance(const Sight& sight) {
    // A sky that is weak throughout tells of the antenna, and not of walls.
    const double shortfall_db = std::max(kOpenSkyDbhz - sight.best_cn0_dbhz, 0.0);
    const double cn0_dbhz = sight.path_cn0_dbhz + (sight.is_doubtful ? 0 : shortfall_db);
    return 1 / (1 + std::exp((cn0_dbhz - kEvenOddsDbhz) * (M_LN10 / 10)));
}

RangeErrors::RangeErrors(const Sight& sight, bool is_bounding)
    : reflection_chance(gnss_icd::reflection_chance(sight)),
      reflection_m(kDetourM * reflection_chance),
      direct_m(std::sqrt(square(sight.measured.sigma_m) + square(multipath_m(sight)))) {
    const Link& link = *sight.link;
    const double orbit_m = is_bounding ? link.orbit_bound_m : link.orbit_sigma_m;
    const double low_m = kLastingAtZenithM / std::max(sight.sin_elevation, 0.02);
    lasting = {{
        {Kind::kOrbit, link.orbit_source, std::sqrt(square(orbit_m) + square(low_m))},
        {Kind::kIonosphere, link.ionosphere_source,
         sight.storm * link.dispersion * link.ionosphere_sigma_m},
        {Kind::kDelay, sight.measured.link, link.delay_sigma_m},
        {Kind::kTroposphere, 0, kTroposphereSigmaShare * sight.troposphere_m},
    }};
    for (int n = 0; n < kSharedSources; ++n) {
        lasting[4 + n] = {Kind::kShared, link.shared_sources[n], link.shared_sigmas_m[n]};
    }
}

double RangeErrors::variance_m2() const {
    double sum = square(reflection_m) + square(direct_m);
    for (const Source& each : lasting) sum += square(each.sigma_m);
    return sum;
}

double storm_factor(const Sights& sights) {
    struct Pair {
        double delay_m, noise_m2, sigma_m;
    };
    // The receiver delays each band differently, so only pairs of the same clocks compare.
    std::map<std::pair<int, int>, std::vector<Pair>> groups;
    for (auto first = sights.begin(), end = first; first != sights.end(); first = end) {
        while (end != sights.end() && end->link->satellite == first->link->satellite) ++end;
        const auto [a, b] = std::minmax_element(first, end, [](const Sight& x, const Sight& y) {
            return x.link->dispersion < y.link->dispersion;
        });
        const double spread = b->link->dispersion - a->link->dispersion;
        if (spread < 0.3 || a->link->ionosphere_sigma_m <= 0 || a->sin_elevation < 0.1) continue;
        double noise_m2 = 0;
        for (const auto& each : {a, b}) {
            const RangeErrors errors(*each);
            noise_m2 += square(errors.direct_m) + square(errors.reflection_m) +
                        square(each->link->delay_sigma_m);
        }
        groups[{a->link->clock, b->link->clock}].push_back(
            {(b->excess_m() - a->excess_m()) / spread, noise_m2 / square(spread),
             a->link->ionosphere_sigma_m});
    }
    std::vector<double> squares;
    for (const auto& [clocks, pairs] : groups) {
        for (size_t n = 1; n < pairs.size(); ++n) {
            for (size_t k = 0; k < n; ++k) {
                // The median of a normal variable's square is 0.455 of its variance.
                const double found_m2 = square(pairs[n].delay_m - pairs[k].delay_m) / 0.455;
                squares.push_back((found_m2 - pairs[n].noise_m2 - pairs[k].noise_m2) /
                                  (square(pairs[n].sigma_m) + square(pairs[k].sigma_m)));
            }
        }
    }
    if (squares.size() < kLeastPairs * (kLeastPairs - 1) / 2) return NAN;
    // In a storm, single satellites are several times further off than the median.
    return 1 + 3 * (std::sqrt(std::max(median(std::move(squares)), 1.0)) - 1);
}

Matrix covariance_m2(const Sights& sights) {
    const int count = sights.size();
    const std::vector<RangeErrors> errors(sights.begin(), sights.end());
    Matrix covariance = Matrix::Zero(count, count);
    for (int n = 0; n < count; ++n) {
        covariance(n, n) = square(multipath_m(sights[n]));
        for (int k = 0; k < count; ++k) {
            for (size_t s = 0; s < errors[n].lasting.size(); ++s) {
                const Source &a = errors[n].lasting[s], &b = errors[k].lasting[s];
                if (a.name() == b.name()) covariance(n, k) += a.sigma_m * b.sigma_m;
            }
        }
    }
    return covariance;
}

}  // namespace gnss_icd
