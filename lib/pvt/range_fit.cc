// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/pvt/range_fit.h"

#include <Eigen/LU>

namespace gnss_icd {
namespace {

// Multipath beside the direct signal: everywhere, and what grows from 45 dB-Hz downwards.
constexpr double kDirectFloorM = 1, kDirectNoiseM = 0.7;
// With a nearer limit, a filter that has strayed would leave out the ranges that could mend it.
constexpr double kFaultSigmas = 8;
// Per metre, of a range that is simply wrong; and the chance of the rarest reflection believed.
constexpr double kFaultDensity = 1e-6, kRarestReflection = 1e-3;
constexpr size_t kLeastStrong = 6;
constexpr double kNoWeight = 1e-9;

struct Mixture {
    Mixture(double residual_m, double direct_m2, double reflection_chance) {
        // Four degrees of freedom.
        const double sigma_m = std::sqrt(direct_m2),
                     tail = 1 + square(residual_m) / (4 * direct_m2);
        const double direct =
            (1 - reflection_chance) * 0.375 / (sigma_m * square(tail) * std::sqrt(tail));
        // An exponential, whose edge the noise softens.
        const double reflected = reflection_chance / kDetourM /
                                 (std::exp(std::max(residual_m, 0.0) / kDetourM) +
                                  std::exp(-1.7 * residual_m / sigma_m));
        density = direct + reflected;
        weight = (direct * 1.25 / (direct_m2 * tail) +
                  reflected / (square(kDetourM) + square(residual_m))) /
                 density;
    }
    double density, weight;
};

}  // namespace

void RangeFit::add(const Sight& sight, const RangeErrors& errors, double value_m, double repeats,
                   double wander_m2, bool is_held) {
    const double variance_m2 = errors.variance_m2();
    const double direct_m2 = square(errors.direct_m) + square(kDirectFloorM) +
                             square(kDirectNoiseM * noise_factor(sight.path_cn0_dbhz));
    // Epochs that the rates do not tie together are not averaged, so each counts in full.
    const double share = 1 / std::max(std::min(repeats, direct_m2 / wander_m2), 1.0);
    equations.add(sight.direction, value_m, variance_m2, sight.link->oscillator);
    ranges_.push_back({sight.link->satellite, sight.receding_mps, errors.reflection_chance,
                       direct_m2, variance_m2 - square(errors.reflection_m),
                       is_held ? kNoWeight : share, repeats == 0});
}

Judgement RangeFit::weigh(const Matrix3& prior_m2, bool time_is_rough, int rounds) {
    Judgement judgement;
    equations.center();
    if (time_is_rough) judgement.later_s = take_out_time();
    // Until the position is near, a long range does not tell of a reflection.
    const double spread_m = std::min(std::sqrt(prior_m2.trace()), 2 * equations.median_residual());
    const int wide_rounds = spread_m > 10 ? 5 : 1;
    for (int round = 0; round < wide_rounds + rounds; ++round) {
        if (round < wide_rounds) equations.weigh(spread_m / (1 << 2 * round), 2);
        for (size_t n = 0; n < ranges_.size(); ++n) {
            auto& row = equations.rows[n];
            const Range& range = ranges_[n];
            if (round >= wide_rounds) {
                // What the states do not know yet of a satellite must not pass for a detour.
                const double own_m2 = range.direct_m2 + range.is_new * range.lasting_m2;
                row.weight = Mixture(row.residual, own_m2, range.reflection_chance).weight;
            }
            row.weight *= range.share;
        }
        const auto [normal, pull] = equations.reduce();
        equations.find_residuals(prior_m2 * (Matrix3::Identity() + normal * prior_m2).inverse() *
                                 pull);
    }
    judge(judgement);
    judgement.misfit = misfit();
    const auto [normal, pull] = equations.reduce();
    equations.find_residuals((normal + 1e-9 * Matrix3::Identity()).inverse() * pull);
    judgement.roughness = misfit();
    return judgement;
}

double RangeFit::misfit() const {
    std::vector<double> sizes;
    size_t satellites = 0;
    for (size_t n = 0; n < ranges_.size(); ++n) {
        if (ranges_[n].reflection_chance > kStrongChance) continue;
        satellites += n == 0 || ranges_[n - 1].satellite != ranges_[n].satellite;
        sizes.push_back(std::abs(equations.rows[n].residual) / std::sqrt(ranges_[n].direct_m2));
    }
    // Between walls, the few that are strong may fit a wrong place by chance.
    if (satellites < kLeastStrong || 4 * sizes.size() < 3 * ranges_.size()) return NAN;
    return median(std::move(sizes)) / 0.67 * std::sqrt(satellites / (satellites - 4.0));
}

void RangeFit::judge(Judgement& judgement) {
    for (size_t n = 0; n < ranges_.size(); ++n) {
        const auto& row = equations.rows[n];
        const Range& range = ranges_[n];
        if (n == 0 || ranges_[n - 1].satellite != range.satellite) {
            const Mixture own(row.residual, range.direct_m2 + range.lasting_m2,
                              range.reflection_chance);
            judgement.surprise -= std::log(own.density + kFaultDensity);
        }
        const bool fits = square(row.residual / kFaultSigmas) <= row.variance + range.direct_m2;
        if (fits || contains(judgement.faulty, range.satellite)) continue;
        judgement.faulty.push_back(range.satellite);
        const double chance = range.reflection_chance * std::exp(-row.residual / kDetourM);
        judgement.reflections += row.residual > 0 && chance > kRarestReflection;
    }
    for (size_t n = 0; n < ranges_.size(); ++n) {
        if (contains(judgement.faulty, ranges_[n].satellite)) equations.rows[n].weight *= kNoWeight;
    }
}

// The error of a rough time that best explains what the position leaves of the ranges.
double RangeFit::take_out_time() {
    Equations own;
    for (size_t n = 0; n < ranges_.size(); ++n) {
        const auto& row = equations.rows[n];
        own.add({-ranges_[n].receding_mps, 0, 0}, row.value, row.variance, row.clock);
    }
    own.center();
    double later_s = 0, spread_m = own.median_residual();
    for (int round = 0; round < 6; ++round, spread_m /= 2) {
        own.weigh(spread_m, 2);
        const auto [normal, pull] = own.reduce();
        later_s = pull[0] / (normal(0, 0) + 1);
        own.find_residuals({later_s, 0, 0});
    }
    for (size_t n = 0; n < ranges_.size(); ++n) {
        equations.rows[n].value -= later_s * ranges_[n].receding_mps;
        equations.rows[n].residual = own.rows[n].residual;
    }
    return later_s;
}

}  // namespace gnss_icd
