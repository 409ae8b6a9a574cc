// SPDX-License-Identifier: GPL-3.0-or-later
// A streaming soft decoder of the rate 1/2, K = 7 code (IS-GPS-705J, 3.3.3.1.1).
#pragma once

#include <array>
#include <vector>

#include "gnss_icd/dsp/common.h"

namespace gnss_icd {

// It assumes no starting state. Its output does not depend on how calls divide the input.
class Viterbi {
public:
    // A bit is decided `delay` bits after its own two symbols; 1 to 63.
    explicit Viterbi(int delay);

    // Takes symbols, G1 first, that are positive for logic 0. Appends the bits decided.
    void push(const float* symbols, int64_t count, std::vector<uint8_t>& bits);

    // The bits that are not decided yet, along the best path.
    std::vector<uint8_t> pending() const;

private:
    static constexpr int kStates = 64;

    void step(float first, float second);

    int delay_;
    int64_t steps_ = 0;
    bool has_first_ = false;
    float first_ = 0;
    int best_ = 0;
    // A state holds the last six bits, the newest lowest. So does a path, for the last 64.
    std::array<float, kStates> costs_{};
    std::array<uint64_t, kStates> paths_{};
};

}  // namespace gnss_icd
