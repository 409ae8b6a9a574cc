// SPDX-License-Identifier: GPL-3.0-or-later
// A layered sum-product decoder for low-density parity-check codes over GF(64).
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "gnss_icd/dsp/common.h"

namespace gnss_icd {

// The product of two elements, which are polynomials modulo x^6 + x + 1.
int gf64_product(int a, int b);

class Ldpc64Decoder {
public:
    static constexpr int kBits = 6;
    static constexpr int kOrder = 1 << kBits;
    static constexpr int kDegree = 4;

    // A check is the places of its symbols, and then the elements that multiply them.
    using Check = std::array<int, 2 * kDegree>;

    Ldpc64Decoder(const std::vector<Check>& checks, int symbols);

    // Takes the natural logarithm of each bit's odds of being logic 0, a symbol's top bit first.
    // Returns the bits of a codeword, or nothing if the passes end with a check that fails.
    std::optional<std::vector<uint8_t>> decode(const std::vector<float>& beliefs,
                                               int max_passes) const;

private:
    using Chances = std::array<float, kOrder>;
    struct Edge {
        int symbol;
        std::array<uint8_t, kOrder> products;
    };

    // What the channel and all checks but that of edge `without` say of a symbol.
    Chances believed(int symbol, int without, const std::vector<Chances>& priors,
                     const std::vector<Chances>& said) const;
    void update(int first_edge, const std::vector<Chances>& priors,
                std::vector<Chances>& said) const;
    bool is_codeword(const std::vector<int>& symbols) const;

    std::vector<Edge> edges_;
    std::vector<std::vector<int>> edges_of_;
};

}  // namespace gnss_icd
