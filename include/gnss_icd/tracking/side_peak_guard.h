// SPDX-License-Identifier: GPL-3.0-or-later
// Notices when the code loop sits on a side peak of a signal that has a subcarrier.
#pragma once

#include <limits>

#include "gnss_icd/dsp/correlation.h"

namespace gnss_icd {

class SidePeakGuard {
public:
    explicit SidePeakGuard(Replica& replica);

    // Samples from the prompt to the probe's outer taps; zero if there are no side peaks.
    int spacing() const { return static_cast<int>(std::lround(distance_)); }

    // Whether the very early and very late taps are to be correlated in this period.
    bool wants_probe(int64_t period) const;

    // Returns the samples by which to advance the replica to a higher peak, or zero.
    double add(int64_t period, const Correlation& probe, double noise_power);

private:
    double distance_ = 0;  // between two peaks, in samples
    int64_t rests_until_ = std::numeric_limits<int64_t>::min();
    struct Sums {
        int probes = 0;
        double early = 0;
        double prompt = 0;
        double late = 0;
    } sums_;
};

}  // namespace gnss_icd
