// SPDX-License-Identifier: GPL-3.0-or-later
// Samples a staircase of levels through a low-pass filter, at any ratio of rates.
#pragma once

#include <vector>

#include "gnss_icd/dsp/common.h"

namespace gnss_icd {

// A Kaiser-windowed sinc, zero beyond `half_length`. `cutoff` is in cycles per unit of `time`.
double windowed_sinc(double time, double cutoff, double half_length);

// Time is counted in levels: level k lasts from k to k + 1.
class PulseShaper {
public:
    // Flat to 0.82 of `band_edge` (cycles per level) and at least 50 dB down from 1.03 of it.
    explicit PulseShaper(double band_edge);

    // How many levels to either side of a sample affect it.
    int reach() const { return reach_; }

    // out[n] is the waveform at time first + n * step. Levels outside the array are zero.
    void shape(const float* levels, int64_t level_count, double first, double step, int64_t count,
               float* out) const;

private:
    int reach_;
    int phases_;
    // Row p weighs the 2 * reach + 1 levels around a sample that lies p / phases into its level.
    // Zeros fill it up to a multiple of 8.
    std::vector<float> weights_;
};

}  // namespace gnss_icd
