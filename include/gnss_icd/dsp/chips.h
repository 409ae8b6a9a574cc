// SPDX-License-Identifier: GPL-3.0-or-later
// Where a spreading code's chips come from.
#pragma once

#include <algorithm>
#include <vector>

#include "gnss_icd/dsp/common.h"

namespace gnss_icd {

// A code too long for a table derives from this and computes the chips that are asked for.
class ChipSource {
public:
    virtual ~ChipSource() = default;
    // Chips before the code repeats.
    virtual int64_t length() const = 0;
    // Logic values, 0 or 1. `first` may be any integer: the code repeats in both directions.
    virtual void fill(int64_t first, int64_t count, uint8_t* chips) const = 0;
};

class ChipTable : public ChipSource {
public:
    explicit ChipTable(std::vector<uint8_t> chips) : chips_(std::move(chips)) {
        require(!chips_.empty(), "a code needs at least one chip");
        for (uint8_t chip : chips_) require(chip <= 1, "chips must be 0 or 1");
    }

    int64_t length() const override { return static_cast<int64_t>(chips_.size()); }

    void fill(int64_t first, int64_t count, uint8_t* chips) const override {
        for (int64_t index = modulo(first, length()); count > 0; index = 0) {
            const int64_t run = std::min(count, length() - index);
            chips = std::copy_n(chips_.data() + index, run, chips);
            count -= run;
        }
    }

private:
    std::vector<uint8_t> chips_;
};

}  // namespace gnss_icd
