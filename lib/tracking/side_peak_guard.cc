// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/tracking/side_peak_guard.h"

#include <algorithm>

namespace gnss_icd {
namespace {

constexpr int kPeriodsPerProbe = 4;
// Probing pauses for this long once the prompt is shown to be on the main peak. A strong signal
// shows that quickly, and seldom slips to a side peak.
constexpr int kRestPeriods = 24;
constexpr int kLeastProbes = 4;
constexpr int kMostProbes = 100;
// The standard deviations by which one tap must beat the other.
constexpr double kSigmas = 4;

}  // namespace

SidePeakGuard::SidePeakGuard(Replica& replica) {
    if (replica.levels_per_chip() == 1) return;
    double lowest = 0;
    for (int step = 8; step <= 14; ++step) {
        const double lag = step / 20.0 * replica.samples_per_chip();
        const double height = replica.autocorrelation(lag);
        if (height < lowest) lowest = height, distance_ = lag;
    }
}

bool SidePeakGuard::wants_probe(int64_t period) const {
    return spacing() > 0 && period % kPeriodsPerProbe == 0 && period > rests_until_;
}

double SidePeakGuard::add(int64_t period, const Correlation& probe, double noise_power) {
    if (!(noise_power > 0)) return 0;
    sums_.early += std::norm(probe.early) / noise_power;
    sums_.prompt += std::norm(probe.prompt) / noise_power;
    sums_.late += std::norm(probe.late) / noise_power;
    if (++sums_.probes < kLeastProbes) return 0;

    const double side = std::max(sums_.early, sums_.late);
    const double sigma = std::sqrt(2 * std::max<double>(side + sums_.prompt - sums_.probes, 1));
    const bool settled = std::abs(side - sums_.prompt) > kSigmas * sigma;
    const double jump = sums_.early > sums_.late ? distance_ : -distance_;
    const bool wrong = settled && side > sums_.prompt;
    if (settled || sums_.probes >= kMostProbes) sums_ = {};
    if (settled && !wrong) rests_until_ = period + kRestPeriods;
    return wrong ? jump : 0;
}

}  // namespace gnss_icd
