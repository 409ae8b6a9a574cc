// SPDX-License-Identifier: GPL-3.0-or-later
// Moves a carrier to 0 Hz, and halves the rate several times.
#pragma once

#include <vector>

#include "gnss_icd/dsp/plane_buffer.h"

namespace gnss_icd {

// Each half-band filter is (-1 0 9 16 9 0 -1) / 32. Output n lies at input n times the factor, and
// does not depend on how the calls divide the input.
class Decimator {
public:
    Decimator(int halvings, double cycles_per_sample);

    // How many inputs it takes for so many outputs to have been given.
    int64_t inputs_for(int64_t outputs) const;

    // `values` has I and Q in turn: float, int16_t or int8_t. `out` needs room for one more than
    // `count` over the factor. Returns how many it got.
    template <typename Value>
    int64_t process(const Value* values, int64_t count, Sample* out);

private:
    struct Stage {
        PlaneBuffer samples{kPiece + kPadding};
        int count = 3;  // zeros lie before the first sample
    };

    double cycles_per_sample_;
    int64_t inputs_ = 0;
    PlaneBuffer carrier_{kPiece}, output_{kPiece};
    std::vector<Stage> stages_;
};

}  // namespace gnss_icd
