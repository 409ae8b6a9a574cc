// SPDX-License-Identifier: GPL-3.0-or-later
// The latest samples of a band, as the 16-bit rows that all its channels read.
#pragma once

#include <vector>

#include "gnss_icd/tracking/row_table.h"

namespace gnss_icd {

// Input of any level keeps ten bits or more and never clips, for the gain follows its peaks. It
// changes in powers of two, at samples that do not depend on how the calls divide the input, and
// the correlators undo it.
class SampleStore {
public:
    // So many samples from before the new ones can still be read.
    static constexpr int kHistory = 2 * simd::kLongestPiece;

    // Samples that share one gain.
    struct Run {
        simd::Rows<const int16_t> re;
        const int16_t* im;
        int count;
        double gain;
    };

    explicit SampleStore(int most_new);

    // Takes the samples that come after those of another store, which may be read meanwhile.
    // `values` has I and Q in turn: float, int16_t or int8_t.
    template <typename Value>
    void follow(const SampleStore& earlier, const Value* values, int count);

    int64_t end() const { return end_; }

    // Up to `count` samples from `first` on.
    Run run(int64_t first, int count) const;

private:
    struct Gain {
        int64_t from;
        float gain;
    };

    void take_history(const SampleStore& earlier);
    template <typename Value>
    void stage(const Value* values, int count);
    void suit_gain_to(float peak);

    RowTable<int16_t> rows_;
    int64_t start_ = 0;
    int64_t end_ = 0;
    std::vector<Gain> gains_;
    float recent_peak_ = 0;
    // The block that is being filled. It is dealt again each time that it has grown.
    alignas(64) int16_t block_[2 * simd::kBlock] = {};
};

}  // namespace gnss_icd
