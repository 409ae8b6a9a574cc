// SPDX-License-Identifier: GPL-3.0-or-later
// What the correlators of acquisition and of tracking have in common.
#pragma once

#include <memory>
#include <vector>

#include "gnss_icd/dsp/replica.h"

namespace gnss_icd {

// The local code and carrier at the first sample, and their advance per sample.
struct LocalSignal {
    int64_t period;
    double position;
    double position_step;
    double cycles;
    double cycles_step;

    // Where a replica at the nominal chip rate must start, to fit in the middle of a piece.
    double position_of(int first, int count) const {
        const double half = (count - 1) / 2.0;
        return position + (first + half) * position_step - half;
    }
};

struct Correlation {
    Complex early;
    Complex prompt;
    Complex late;
    Complex prompt_first_half;
    Complex second_prompt;  // of the second replica, if there is one
};

// The first replica is tracked. A second, the data beside a pilot, gets a prompt tap only.
class Taps {
public:
    explicit Taps(std::vector<std::shared_ptr<Replica>> replicas);

    Replica& tracked() const { return *replicas_.front(); }
    bool has_second() const { return replicas_.size() > 1; }
    Replica& second() const { return *replicas_.back(); }

    // Samples from the prompt tap to the early and to the late one.
    int spacing() const { return spacing_; }

    // (early - late) / prompt for each sample by which the signal leads the replica.
    double discriminator_slope() const { return discriminator_slope_; }

private:
    std::vector<std::shared_ptr<Replica>> replicas_;
    int spacing_;
    double discriminator_slope_;
};

// Takes one of the two nearest tabulated delays and carries the error on to the next piece, so that
// the mean delay is exact without interpolating any sample.
class DelayDither {
public:
    // The wanted delay lies `weight` of the way from the lower to the upper one.
    bool takes_upper(double weight, int count) {
        debt_ += weight * count;
        const bool upper = debt_ > count / 2.0;
        if (upper) debt_ -= count;
        return upper;
    }

    // The chosen position, in steps of 1 / Replica::kDelays.
    int64_t step_for(double position, int count) {
        const double steps = position * Replica::kDelays;
        return floor_to_int(steps) + takes_upper(fraction(steps), count);
    }

private:
    double debt_ = 0;
};

}  // namespace gnss_icd
