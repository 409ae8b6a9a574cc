// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/tracking/sample_store.h"

namespace gnss_icd {
namespace {

// A new gain puts the peak just below 2^13. It holds until a value would clip, or until a stretch
// of samples has stayed below the least peak.
constexpr int kPeakBits = 13;
constexpr float kLargestValue = 32767;
constexpr float kLeastPeak = 1 << 10;
constexpr int kStretch = 8 * simd::kBlock;
constexpr int kMostGainBits = 80;
constexpr int kAhead = 2 * simd::kBlock;

}  // namespace

SampleStore::SampleStore(int most_new)
    : rows_(kHistory + simd::kBlock + most_new, 2), gains_{{0, std::ldexp(1.0f, kMostGainBits)}} {}

template <typename Value>
void SampleStore::follow(const SampleStore& earlier, const Value* values, int count) {
    take_history(earlier);
    while (count > 0) {
        const int place = static_cast<int>(end_ % simd::kBlock);
        const int run = std::min(count, simd::kBlock - place);
        int16_t* re = rows_.data() + (end_ - place - start_) / simd::kRows;
        // The input comes from another core, and the processor's own prefetching ends at each page.
        for (int n = kAhead; n < std::min(kAhead + run, count); n += 32 / sizeof(Value)) {
            __builtin_prefetch(values + 2 * n);
        }
        stage(values, run);
        simd::deal_samples(block_, re, re + rows_.plane_size(), rows_.stride());
        values += 2 * run;
        count -= run;
        if (end_ % kStretch == 0) {
            const float peak = recent_peak_;
            recent_peak_ = 0;
            if (peak > 0 && peak * gains_.back().gain < kLeastPeak) suit_gain_to(peak);
        }
    }
}

template void SampleStore::follow(const SampleStore&, const float*, int);
template void SampleStore::follow(const SampleStore&, const int16_t*, int);
template void SampleStore::follow(const SampleStore&, const int8_t*, int);

// If the samples would clip, the first that does is found by halving.
template <typename Value>
void SampleStore::stage(const Value* values, int count) {
    const float gain = gains_.back().gain;
    const float peak = simd::quantize(values, 2 * count, gain, block_ + 2 * (end_ % simd::kBlock));
    if (peak * gain <= kLargestValue) {
        recent_peak_ = std::max(recent_peak_, peak);
        end_ += count;
    } else if (count == 1) {
        suit_gain_to(peak);
        stage(values, 1);
    } else {
        stage(values, count / 2);
        stage(values + 2 * (count / 2), count - count / 2);
    }
}

void SampleStore::suit_gain_to(float peak) {
    const int bits = std::min(kPeakBits - 1 - std::ilogb(peak), kMostGainBits);
    if (gains_.back().from == end_) gains_.pop_back();
    gains_.push_back({end_, std::ldexp(1.0f, bits)});
}

void SampleStore::take_history(const SampleStore& earlier) {
    end_ = earlier.end_;
    start_ = std::max<int64_t>(end_ - end_ % simd::kBlock - kHistory, 0);
    const int16_t* from = earlier.rows_.from(start_ - earlier.start_).base;
    for (int row = 0; row < 2 * simd::kRows; ++row) {
        std::copy_n(from + row * earlier.rows_.stride(), (kHistory + simd::kBlock) / simd::kRows,
                    rows_.data() + row * rows_.stride());
    }
    const auto later = std::find_if(earlier.gains_.begin(), earlier.gains_.end(),
                                    [&](const Gain& each) { return each.from > start_; });
    gains_.assign(later - 1, earlier.gains_.end());
    recent_peak_ = earlier.recent_peak_;
    std::copy_n(earlier.block_, 2 * (end_ % simd::kBlock), block_);
}

SampleStore::Run SampleStore::run(int64_t first, int count) const {
    require(first >= start_ && first + count <= end_, "a channel has left the stored samples");
    auto gain = gains_.end() - 1;
    for (; gain->from > first; --gain) count = std::min<int64_t>(count, gain->from - first);
    const simd::Rows<const int16_t> re = rows_.from(first - start_);
    return {re, re.base + rows_.plane_size(), count, gain->gain};
}

}  // namespace gnss_icd
