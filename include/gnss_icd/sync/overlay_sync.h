// SPDX-License-Identifier: GPL-3.0-or-later
// Finds the phase of a pilot's overlay code from a small part of it. The tracking loop and the
// wipe-off block both use it.
#pragma once

#include <array>
#include <vector>

#include "gnss_icd/dsp/common.h"

namespace gnss_icd {

// It compares each period with the one before, so it needs no phase lock.
class OverlaySync {
public:
    explicit OverlaySync(std::vector<int8_t> signs);

    // Takes the next period's prompt, and tells whether that found or changed the phase. The search
    // never stops, so a slip of whole periods is followed.
    bool push(Complex prompt);

    int length() const { return static_cast<int>(signs_.size()); }
    bool synchronized() const { return phase_ >= 0; }
    // Once synchronized: which chip of the overlay the n-th period pushed has, and its sign.
    int place(int64_t n) const { return static_cast<int>(modulo(n + phase_, length())); }
    int sign(int64_t n) const { return signs_[place(n)]; }
    // The first period pushed of those that last showed the phase.
    int64_t shown_since() const { return shown_since_; }

private:
    static constexpr int kTermsPerLook = 8;

    // Adds the latest terms in one pass, because a long overlay's scores do not stay in the cache.
    void add_terms();
    // The phase that the evidence so far makes sure, or -1.
    int sure_phase() const;

    std::vector<int8_t> signs_;
    std::vector<float> changes_;                // each sign times the one before, twice over
    std::vector<float> scores_re_, scores_im_;  // for each phase
    std::array<Sample, kTermsPerLook> turns_{};
    std::array<int, kTermsPerLook> places_{};
    Complex previous_;
    double energy_ = 0;
    int terms_ = 0;
    int64_t pushed_ = 0;
    int64_t summed_since_ = 0;
    int64_t shown_since_ = 0;
    int phase_;
};

}  // namespace gnss_icd
