// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/dsp/correlation.h"

#include <algorithm>

namespace gnss_icd {
namespace {

// Whole samples apart, the three taps read one delay of the replica. Closer than this gains nothing
// behind an ordinary front end's filter.
constexpr double kSpacingChips = 0.12;
// BOC(6,1) ripples the peak, which is flat at 0.12 chips. Much closer than this, the taps would
// take a ripple for the peak.
constexpr double kRippledSpacingChips = 0.045;

}  // namespace

Taps::Taps(std::vector<std::shared_ptr<Replica>> replicas) : replicas_(std::move(replicas)) {
    require(replicas_.size() == 1 || replicas_.size() == 2, "a correlator takes 1 or 2 replicas");
    for (const auto& replica : replicas_) require(replica != nullptr, "a replica is missing");
    require(second().samples_per_period() == tracked().samples_per_period(),
            "both replicas must have the same period");
    Replica& replica = tracked();
    spacing_ = std::max<int>(1, std::lround(kSpacingChips * replica.samples_per_chip()));
    if (replica.levels_per_chip() > 2) {
        spacing_ = ceil_to_int(kRippledSpacingChips * replica.samples_per_chip());
    }
    constexpr double kLead = 1.0 / Replica::kDelays;
    discriminator_slope_ =
        (replica.autocorrelation(spacing_ - kLead) - replica.autocorrelation(spacing_ + kLead)) /
        (kLead * replica.autocorrelation(0));
}

}  // namespace gnss_icd
