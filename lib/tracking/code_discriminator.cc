// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/tracking/code_discriminator.h"

#include <algorithm>

namespace gnss_icd {
namespace {

constexpr double kDoubleDeltaSpacingChips = 0.1;
// Of the peak's height for each chip. Where the peak is flatter, the taps sense little but noise.
constexpr double kLeastSlope = 1e-3;

}  // namespace

CodeDiscriminator::CodeDiscriminator(const Taps& taps, const LoopSettings& settings)
    : is_double_delta_(settings.is_double_delta) {
    Replica& replica = taps.tracked();
    const double samples_per_chip = replica.samples_per_chip();
    reach_ = taps.spacing();
    if (settings.spacing_chips > 0) {
        // Closer than its tabulated delays, the replica has nothing to tell.
        reach_ = std::max(settings.spacing_chips * samples_per_chip, 1.0 / Replica::kDelays) / 2;
    } else if (is_double_delta_) {
        reach_ = std::max(std::round(kDoubleDeltaSpacingChips * samples_per_chip / 2), 1.0);
    }
    // Closer, the two pairs differ by less than the replica's rounding.
    require(!is_double_delta_ || reach_ >= 1,
            "a double-delta discriminator needs two samples from early to late");
    require(reach_ * (1 + is_double_delta_) <= replica.tap_reach(), "the taps are too far apart");

    const auto height = [&](double lag) {
        return replica.autocorrelation(lag) / replica.autocorrelation(0);
    };
    const auto slope = [&](double reach) {
        constexpr double kLead = 1.0 / Replica::kDelays;
        return (height(reach - kLead) - height(reach + kLead)) / kLead * samples_per_chip;
    };
    early_late_ = {slope(reach_), 2 * (1 - height(2 * reach_))};
    require(early_late_.slope > kLeastSlope, "at this spacing the taps miss the peak's flanks");
    if (!is_double_delta_) return;
    double_delta_ = {early_late_.slope - slope(2 * reach_) / 2,
                     early_late_.noise + (1 - height(4 * reach_)) / 2 -
                         2 * (height(reach_) - height(3 * reach_))};
    require(double_delta_.slope > kLeastSlope && double_delta_.noise > 0,
            "at this spacing the band is too narrow for a double-delta discriminator");
}

}  // namespace gnss_icd
