// SPDX-License-Identifier: GPL-3.0-or-later
// A layered sum-product decoder for any low-density parity-check code.
#pragma once

#include <optional>
#include <vector>

#include "gnss_icd/dsp/common.h"

namespace gnss_icd {

class LdpcDecoder {
public:
    // For each check, the places of the symbols that it sums.
    LdpcDecoder(std::vector<std::vector<int>> checks, int length);

    // Takes the natural logarithm of each symbol's odds of being logic 0. Returns a codeword, or
    // nothing if the passes end with a check that fails.
    std::optional<std::vector<uint8_t>> decode(std::vector<float> beliefs, int max_passes) const;

private:
    bool is_codeword(const std::vector<float>& beliefs) const;

    std::vector<std::vector<int>> checks_;
    size_t length_;
    size_t edges_ = 0;
};

}  // namespace gnss_icd
