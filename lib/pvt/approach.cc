// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/pvt/approach.h"

#include <Eigen/Cholesky>
#include <random>

namespace gnss_icd {
namespace {

constexpr double kEarthRadiusM = 6.37e6;
// With a third of the ranges grossly wrong, all of these trials miss once in 20,000 epochs.
constexpr int kMostTrials = 60;
// Ranges that agree this well give a point near enough to linearize about.
constexpr double kRoughAgreementM = 300;

// By how much most of the ranges miss a position.
double miss_m(Sights& sights, const Approach& trial, size_t needed) {
    std::vector<double> excess_m, misses_m;
    for (Sight& each : sights) {
        each.look(trial.position_m);
        excess_m.push_back(each.excess_m() - each.receding_mps * trial.later_s);
    }
    const double clock_m = median(excess_m);
    for (double each : excess_m) misses_m.push_back(std::abs(each - clock_m));
    std::sort(misses_m.begin(), misses_m.end());
    return misses_m[std::min(std::max(sights.size() / 2, needed), sights.size() - 1)];
}

}  // namespace

int satellites_needed(const Sights& sights, bool time_is_rough) {
    return 3 + std::max(count_of(sights, &Link::time_scale), 1) + time_is_rough;
}

std::optional<Approach> approach(Sights sights, std::optional<Vector3> guess_m,
                                 bool time_is_rough) {
    std::vector<int32_t> clocks;
    Vector3 overhead = Vector3::Zero();
    for (const Sight& each : sights) {
        place_in(clocks, each.link->clock);
        overhead += each.position_m;
    }
    // From the Earth's centre, satellites that lie close together may give the wrong root.
    Vector3 position_m = guess_m.value_or(kEarthRadiusM * overhead.normalized());
    const int size = 3 + clocks.size() + time_is_rough;
    for (int round = 0; round < 15; ++round) {
        Matrix design = Matrix::Zero(size, sights.size());
        Vector values_m(sights.size());
        for (size_t n = 0; n < sights.size(); ++n) {
            sights[n].look(position_m);
            design.col(n).head<3>() = -sights[n].direction;
            design(3 + place_in(clocks, sights[n].link->clock), n) = 1;
            if (time_is_rough) design(size - 1, n) = sights[n].receding_mps;
            values_m[n] = sights[n].excess_m();
        }
        const Eigen::LLT<Matrix> factors(design * design.transpose());
        if (factors.info() != Eigen::Success) break;
        const Vector step = factors.solve(design * values_m);
        position_m += step.head<3>();
        if (step.head<3>().norm() < 1000) {
            return Approach{position_m, time_is_rough ? step[size - 1] : 0};
        }
    }
    return std::nullopt;
}

std::optional<Vector3> consensus_position(Sights sights, const std::optional<Vector3>& guess_m,
                                          bool time_is_rough) {
    const size_t needed = satellites_needed(sights, time_is_rough);
    if (guess_m && miss_m(sights, {*guess_m, 0}, needed) < kRoughAgreementM) return guess_m;
    std::vector<int32_t> satellites;
    for (const Sight& each : sights) place_in(satellites, each.link->satellite);
    std::minstd_rand draw;
    std::optional<Vector3> best_m;
    double least_m = INFINITY;
    Sights chosen = sights;
    for (int n = 0; n < kMostTrials; ++n) {
        const auto trial = approach(chosen, guess_m, time_is_rough);
        if (const double own_m = trial ? miss_m(sights, *trial, needed) : NAN; own_m < least_m) {
            best_m = trial->position_m;
            least_m = own_m;
        }
        if (least_m < kRoughAgreementM || satellites.size() <= needed) break;
        chosen.clear();
        for (size_t k = 0; k < needed; ++k) {
            std::swap(satellites[k], satellites[k + draw() % (satellites.size() - k)]);
            for (const Sight& each : sights) {
                if (each.link->satellite == satellites[k]) chosen.push_back(each);
            }
        }
    }
    return best_m;
}

}  // namespace gnss_icd
