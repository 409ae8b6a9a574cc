// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/synthesis/chip_shaper.h"

#include <cmath>
#include <map>
#include <mutex>

namespace gnss_icd {
namespace {

void every_second(const uint8_t* __restrict in, size_t count, uint8_t* __restrict out) {
    for (size_t n = 0; n < count; ++n) out[n] = in[2 * n];
}

}  // namespace

std::shared_ptr<const ChipShaper> ChipShaper::shared(double band_edge, int slots) {
    static std::mutex mutex;
    static std::map<std::pair<double, int>, std::weak_ptr<const ChipShaper>> shapers;
    const std::lock_guard lock(mutex);
    auto& held = shapers[{band_edge, slots}];
    auto shaper = held.lock();
    if (!shaper) held = shaper = std::make_shared<const ChipShaper>(band_edge, slots);
    return shaper;
}

ChipShaper::ChipShaper(double band_edge, int slots) : slots_(slots) {
    require(slots == 1 || slots == 2, "one or two codes can take turns");
    const PulseShaper shaper(band_edge);
    // The outermost chip on the late side, which is left out, weighs less than 0.001.
    bytes_ = (shaper.reach() + slots - 2) / (4 * slots) + 1;
    const float level = std::sqrt(static_cast<float>(slots));
    for (int step = 0; step < slots << kPhaseBits; ++step) {
        for (int byte = 0; byte < bytes_; ++byte) {
            float weights[8];
            const double since_first =
                (step + 0.5) / (1 << kPhaseBits) + reach() - 8 * slots * byte;
            shaper.shape(&level, 1, since_first, -slots, 8, weights);
            for (int chips = 0; chips < 256; ++chips) {
                float sum = 0;
                for (int n = 0; n < 8; ++n) sum += chips >> n & 1 ? -weights[n] : weights[n];
                sums_.push_back(sum);
            }
        }
    }
}

void ChipShaper::shape(const std::vector<uint8_t>& chips, double first, double step, int count,
                       float* out) const {
    require(first >= reach() && step > 0 && first + step * count + reach() + 1 <= chips.size(),
            "the chips do not cover the samples");
    const int slot_bits = slots_ - 1;
    std::vector<uint8_t> sent((chips.size() + 1) / 2 * slot_bits);
    every_second(chips.data(), sent.size(), sent.data());
    const std::vector<uint8_t>& own = slot_bits ? sent : chips;
    // Each chip with the seven after it, the earliest lowest.
    std::vector<uint8_t> octets(own.size() - 7);
    const uint8_t* __restrict in = own.data();
    uint8_t* __restrict octet = octets.data();
    for (size_t n = 0, end = octets.size(); n < end; ++n) {
        uint8_t bits = 0;
        for (int k = 7; k >= 0; --k) bits = static_cast<uint8_t>(bits + bits + in[n + k]);
        octet[n] = bits;
    }
    constexpr double kOne = 1LL << 32;
    uint64_t time = static_cast<uint64_t>((first - reach()) * kOne);
    const uint64_t advance = static_cast<uint64_t>(step * kOne + 0.5);
    const int bytes = bytes_;
    const uint64_t step_mask = (slots_ << kPhaseBits) - 1;
    for (int n = 0; n < count; ++n, time += advance) {
        const uint8_t* around = octet + (time >> (32 + slot_bits));
        const float* sums = &sums_[(time >> (32 - kPhaseBits) & step_mask) * bytes * 256];
        float level = sums[around[0]];
        for (int byte = 1; byte < bytes; ++byte) level += sums[256 * byte + around[8 * byte]];
        out[n] = level;
    }
}

}  // namespace gnss_icd
