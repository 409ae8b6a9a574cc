// SPDX-License-Identifier: GPL-3.0-or-later
// Samples a stream of chips on their subcarrier, at any rate.
#pragma once

#include <vector>

#include "gnss_icd/dsp/common.h"

namespace gnss_icd {

// It filters whole chips, each with the pulse of its shape, so a fast subcarrier costs nothing.
class ChipModulator {
public:
    // `shapes` has the levels within each chip, and repeats. Unless `is_band_limited`, the levels
    // are rectangles.
    ChipModulator(const std::vector<std::vector<float>>& shapes, double chips_per_sample,
                  bool is_band_limited);

    // How many chips to either side of a sample affect it.
    int reach() const { return reach_; }

    // Adds `amplitude` times the waveform, from `first` chips into the array on. `chips` are 0 or
    // 1, and the first has the number `number`. There is silence beyond them.
    void add(const uint8_t* chips, int64_t chip_count, int64_t number, double first,
             Sample amplitude, int64_t count, Sample* out) const;

private:
    void sample(const float* signs, double first, int count, float* out) const;

    double step_;
    std::vector<std::vector<float>> kinds_;  // the shapes that differ
    std::vector<int> kind_of_chip_;
    int reach_ = 0, phases_ = 0;
    std::vector<float> weights_;  // for each phase, each chip around the sample and each kind
};

}  // namespace gnss_icd
