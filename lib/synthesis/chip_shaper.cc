#include "gnss_icd/synthesis/chip_shaper.h"

#include <map>
#include <mutex>

namespace gnss_icd {

std::shared_ptr<const ChipShaper> ChipShaper::shared(double band_edge) {
    static std::mutex mutex;
    static std::map<double, std::weak_ptr<const ChipShaper>> shapers;
    const std::lock_guard lock(mutex);
    auto shaper = shapers[band_edge].lock();
    if (!shaper) shapers[band_edge] = shaper = std::make_shared<const ChipShaper>(band_edge);
    return shaper;
}

ChipShaper::ChipShaper(double band_edge) {
    const PulseShaper shaper(band_edge);
    // The outermost chip on the late side, which is left out, weighs less than 0.001.
    bytes_ = (2 * shaper.reach() + 7) / 8;
    const float one = 1;
    for (int phase = 0; phase < 1 << kPhaseBits; ++phase) {
        for (int byte = 0; byte < bytes_; ++byte) {
            float weights[8];
            const double since_first = (phase + 0.5) / (1 << kPhaseBits) + reach() - 8 * byte;
            shaper.shape(&one, 1, since_first, -1, 8, weights);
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
    // Each chip with the seven after it, the earliest lowest.
    std::vector<uint8_t> octets(chips.size() - 7);
    const uint8_t* __restrict in = chips.data();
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
    for (int n = 0; n < count; ++n, time += advance) {
        const uint8_t* around = octet + (time >> 32);
        const float* sums =
            &sums_[(static_cast<uint32_t>(time) >> (32 - kPhaseBits)) * bytes * 256];
        float level = sums[around[0]];
        for (int byte = 1; byte < bytes; ++byte) level += sums[256 * byte + around[8 * byte]];
        out[n] = level;
    }
}

}  // namespace gnss_icd
