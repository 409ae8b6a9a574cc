// SPDX-License-Identifier: GPL-3.0-or-later
// The GPS P code (ICD-GPS-200C, 3.3.2.2), from any chip of the week.
#pragma once

#include <array>
#include <vector>

#include "gnss_icd/dsp/chips.h"

namespace gnss_icd {

class PCode : public ChipSource {
public:
    // The short cycles of X1A, X1B, X2A and X2B, the chips by which X2 is delayed, and the days by
    // which the whole code is advanced.
    PCode(std::array<std::vector<uint8_t>, 4> cycles, int delay, int advance_days = 0);

    int64_t length() const override;
    void fill(int64_t first, int64_t count, uint8_t* chips) const override;

private:
    std::array<std::vector<uint8_t>, 4> cycles_;
    int delay_;
    int64_t advance_;
};

}  // namespace gnss_icd
