// SPDX-License-Identifier: GPL-3.0-or-later
// Any code that is linear over GF(2) but for a constant: a CRC, an interleaver, BCH or LDPC.
#pragma once

#include <array>
#include <vector>

#include "gnss_icd/dsp/common.h"

namespace gnss_icd {

// Bits are one a byte.
class AffineCode {
public:
    // `of_zeros` is the codeword of zeros, and row n of `of_ones` that of a single one at place n.
    AffineCode(const uint8_t* of_zeros, const uint8_t* of_ones, int plain, int coded);

    int plain() const { return plain_; }
    int coded() const { return static_cast<int>(constant_.size()); }
    void encode(const uint8_t* frame, uint8_t* out) const;

private:
    // Bits that are copied: `count` of them, so far apart in the frame.
    struct Run {
        int to, from, step, count;
    };

    // What one bit of the frame adds to as many sums as stay in registers.
    static constexpr int kGroupBits = 256;
    using Group = std::array<uint64_t, kGroupBits / 64>;
    struct Term {
        int from;
        Group bits;
    };

    int plain_;
    std::vector<uint8_t> constant_;
    std::vector<Run> runs_;
    std::vector<int> checks_;  // the places of the bits that are sums
    std::vector<std::vector<Term>> groups_;
};

}  // namespace gnss_icd
