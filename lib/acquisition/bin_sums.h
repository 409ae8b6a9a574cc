// SPDX-License-Identifier: GPL-3.0-or-later
// The power at every lag of one Doppler bin, summed over the search's blocks and one PRN's codes.
#pragma once

#include <optional>

#include "gnss_icd/acquisition/search.h"

namespace gnss_icd {

struct Bin {
    int64_t number;
    double mean;
    double max;
    bool is_rounded;
};

class Search::BinSums {
public:
    BinSums(const Search& search, std::vector<PlaneBuffer> codes);

    // Lets `rough` use the search's integer spectra, if it has them.
    void allow_integers();

    // Each leaves the powers in the row.
    Bin exact(int64_t bin, Depth depth);
    Bin rough(int64_t bin, Depth depth);

    // After `rough`, both are in a unit of its own.
    const float* row() const { return row_; }
    float row_mean() const { return row_mean_; }

private:
    // `add_power` takes a spectrum's number, its shift, a code's number, and where to add.
    template <typename Add>
    Bin sum(int64_t bin, Depth depth, Add add_power);

    const Search& search_;
    std::vector<PlaneBuffer> codes_;
    IntegerSpectra integer_codes_;
    std::optional<PlaneBuffer> scratch_;
    std::optional<IntegerBuffer> integer_scratch_;
    PlaneBuffer sums_;
    float* row_;  // has half a period of room on either side
    float row_mean_ = 0;
};

}  // namespace gnss_icd
