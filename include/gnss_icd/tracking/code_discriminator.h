// SPDX-License-Identifier: GPL-3.0-or-later
// Where the early and late taps lie, and what their difference says of the code's error.
#pragma once

#include "gnss_icd/dsp/correlation.h"
#include "gnss_icd/tracking/loop_settings.h"

namespace gnss_icd {

// The double-delta discriminator takes half the difference of a second pair of taps, twice as far
// out, from that of the first. An echo then cancels wherever its correlation is straight across
// all four (McGraw and Braasch, "GNSS multipath mitigation using gated and high resolution
// correlator concepts", ION NTM 1999).
class CodeDiscriminator {
public:
    struct Gain {
        double slope;  // the difference over the prompt, for each chip by which the signal leads
        double noise;  // the difference's noise power over the prompt's
    };

    CodeDiscriminator(const Taps& taps, const LoopSettings& settings);

    // Samples from the prompt to the early and to the late tap.
    double reach() const { return reach_; }
    bool is_double_delta() const { return is_double_delta_; }

    const Gain& early_late() const { return early_late_; }
    const Gain& double_delta() const { return double_delta_; }

private:
    double reach_;
    bool is_double_delta_;
    Gain early_late_{};
    Gain double_delta_{};
};

}  // namespace gnss_icd
