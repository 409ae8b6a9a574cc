// SPDX-License-Identifier: GPL-3.0-or-later
// What PulseShaper does, by table look-up, for plain chips that are too many to shape in advance.
#pragma once

#include <memory>
#include <vector>

#include "gnss_icd/synthesis/pulse_shaper.h"

namespace gnss_icd {

class ChipShaper {
public:
    // All who ask for one band edge share one table, so that it stays in the cache.
    static std::shared_ptr<const ChipShaper> shared(double band_edge, int slots);

    // With two `slots`, the code is multiplexed: only chips 0, 2, 4... are sent, at twice the
    // power.
    ChipShaper(double band_edge, int slots);

    int slots() const { return slots_; }

    // How many chips before the first sample's and after the last one's must be there.
    int reach() const { return 4 * bytes_ * slots_; }

    // out[n] is the waveform at `first` + n * `step` chips, to within 1/256 of a chip.
    void shape(const std::vector<uint8_t>& chips, double first, double step, int count,
               float* out) const;

private:
    static constexpr int kPhaseBits = 7;

    int slots_;
    int bytes_;
    // For each slot, each phase and each byte of the chips around a sample, what its 256 values
    // add.
    std::vector<float> sums_;
};

}  // namespace gnss_icd
