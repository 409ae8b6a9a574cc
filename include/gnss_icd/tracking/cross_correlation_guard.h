// SPDX-License-Identifier: GPL-3.0-or-later
// Tells a track that follows a strong satellite's cross-correlation from a real weak satellite.
//
// A code that repeats has a line spectrum, so a false track lies a whole number of lines (1 kHz for
// C/A) from the strong satellite's Doppler, and carries that satellite's data bits. A real signal
// can lie there too, but has bits of its own.
#pragma once

#include <deque>
#include <map>
#include <vector>

#include "gnss_icd/tracking/track.h"

namespace gnss_icd {

class CrossCorrelationGuard {
public:
    static constexpr double kCheckIntervalS = 0.02;

    enum class Verdict { kGenuine, kSuspect, kFalse };

    // Takes each record of the guarded track.
    void add(const Record& record, bool has_pilot);

    // Weighs the guarded track against a stronger one. Call it for each other track in turn, every
    // kCheckIntervalS, and then conclude().
    void compare(const Track& own, const Track& other, const CrossCorrelationGuard& others,
                 int64_t now);
    Verdict conclude(int64_t now);

    // Whether `other` is strong enough, and at the right Doppler, to be what `own` follows.
    static bool could_follow(const Track& own, const Track& other);
    // The satellite that a false track followed.
    uint16_t source_prn() const { return source_prn_; }

private:
    struct Prompt {
        int64_t end_sample;
        Complex value;
    };
    // What is known of the guarded track beside one strong track.
    struct Evidence {
        int64_t checked_at = 0;
        int64_t summed_until = 0;
        double cycles_apart = 0;
        double offset_hz = 0;  // from the nearest line
        Complex sums[2];       // of the last two intervals without the strong track's bits
        std::deque<double> products;
        double cleared_s = 0;  // for how much longer its own bits vouch for the track
        double alike_s = 0;
        bool is_suspect = false;
    };
    Complex sum_without_bits(const CrossCorrelationGuard& others, int64_t period_samples,
                             int64_t& summed_until) const;

    std::deque<Prompt> prompts_;
    std::map<uint16_t, Evidence> evidence_;  // by the strong satellite's PRN
    uint16_t source_prn_ = 0;
};

}  // namespace gnss_icd
