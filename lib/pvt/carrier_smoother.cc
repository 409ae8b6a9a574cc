// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/pvt/carrier_smoother.h"

#include <utility>

#include "gnss_icd/pvt/sight.h"

namespace gnss_icd {

std::vector<CarrierSmoother::Smoothed> CarrierSmoother::update(
    double t, const std::vector<Reading>& readings) {
    // With a longer filter, ionospheric divergence would exceed the noise that is removed.
    constexpr double kMemoryS = 100;
    // A jump beyond this many standard deviations plus this much multipath is a cycle slip.
    constexpr double kSlipSigmas = 5, kSlipM = 3;

    const double step_s = t - std::exchange(t_, t);
    std::vector<History> histories;
    std::vector<double> changes_m, known_m;
    for (const Reading& each : readings) {
        const auto last = std::find_if(histories_.begin(), histories_.end(),
                                       [&](const History& e) { return e.number == each.number; });
        const bool goes_on =
            each.is_unbroken && last != histories_.end() && step_s > 0 && step_s <= kMemoryS;
        changes_m.push_back(goes_on ? each.code_minus_carrier_m - last->mean_m : NAN);
        histories.push_back({each.number, goes_on ? last->seconds : 0, each.code_minus_carrier_m});
        if (std::isfinite(changes_m.back())) known_m.push_back(changes_m.back());
    }
    // The lower and the upper median, whose mean has no bias.
    double common_m = median(known_m) / 2;
    for (double& each : known_m) each = -each;
    common_m -= median(known_m) / 2;

    std::vector<Smoothed> results;
    for (size_t n = 0; n < readings.size(); ++n) {
        History& history = histories[n];
        Smoothed result{0, readings[n].sigma_m, 0};
        const double change_m = changes_m[n] - common_m;
        if (std::abs(change_m) < kSlipSigmas * result.sigma_m + kSlipM) {
            result.seconds = std::min(history.seconds + step_s, kMemoryS);
            result.noise_m = change_m * result.seconds / (result.seconds + step_s);
            result.sigma_m /= std::sqrt(1 + result.seconds / std::max(step_s, kDllMemoryS));
        }
        history.seconds = result.seconds;
        history.mean_m -= result.noise_m;
        results.push_back(result);
    }
    histories_ = std::move(histories);
    return results;
}

}  // namespace gnss_icd
