// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/synthesis/chip_modulator.h"

#include <algorithm>

#include "gnss_icd/dsp/simd.h"
#include "gnss_icd/synthesis/pulse_shaper.h"

namespace gnss_icd {

ChipModulator::ChipModulator(const std::vector<std::vector<float>>& shapes, double chips_per_sample,
                             bool is_band_limited)
    : step_(chips_per_sample) {
    require(step_ >= 1e-3 && step_ <= 50, "a sample must take 0.001 to 50 chips");
    require(!shapes.empty() && !shapes[0].empty(), "a chip needs a level");
    for (const auto& shape : shapes) {
        require(shape.size() == shapes[0].size(), "all chips must have as many levels");
        const auto found = std::find(kinds_.begin(), kinds_.end(), shape);
        kind_of_chip_.push_back(static_cast<int>(found - kinds_.begin()));
        if (found == kinds_.end()) kinds_.push_back(shape);
    }
    if (!is_band_limited) return;
    const int levels = static_cast<int>(shapes[0].size());
    const PulseShaper shaper(0.5 / (step_ * levels));
    reach_ = (shaper.reach() + levels - 1) / levels;
    phases_ = static_cast<int>(std::ceil(64 / step_));
    for (int phase = 0; phase <= phases_; ++phase) {
        for (int chip = -reach_; chip <= reach_; ++chip) {
            for (const auto& kind : kinds_) {
                const double since_start = (static_cast<double>(phase) / phases_ - chip) * levels;
                shaper.shape(kind.data(), levels, since_start, 0, 1, &weights_.emplace_back());
            }
        }
        weights_.resize((weights_.size() + 7) / 8 * 8);
    }
}

// `signs` has a value for each kind of each chip, from `reach_` chips before chip 0.
void ChipModulator::sample(const float* signs, double first, int count, float* out) const {
    const int kinds = static_cast<int>(kinds_.size());
    if (reach_ > 0) {
        const int length = static_cast<int>(weights_.size()) / (phases_ + 1);
        return simd::resample(signs, {weights_.data(), length, phases_, kinds}, first, step_, count,
                              out);
    }
    const int levels = static_cast<int>(kinds_[0].size());
    for (int n = 0; n < count; ++n) {
        // The margin keeps rounding from putting a sample on an edge into the level before.
        const int place = static_cast<int>((first + n * step_) * levels + 1e-9);
        out[n] = 0;
        for (int k = 0; k < kinds; ++k) {
            out[n] += signs[place / levels * kinds + k] * kinds_[k][place % levels];
        }
    }
}

void ChipModulator::add(const uint8_t* chips, int64_t chip_count, int64_t number, double first,
                        Sample amplitude, int64_t count, Sample* out) const {
    require(first >= 0 && first < 1e9 && is_period_number(number),
            "the first chip is out of range");
    constexpr int kRun = 4 * kPiece;
    const int64_t kinds = kinds_.size(), pattern = kind_of_chip_.size();
    std::vector<float> signs;
    float levels[kRun];
    for (int64_t done = 0; done < count; done += kRun) {
        const int run = static_cast<int>(std::min<int64_t>(kRun, count - done));
        const double start = first + done * step_;
        const int64_t lowest = floor_to_int(start) - reach_;
        const int64_t span = ceil_to_int(run * step_) + 2 * reach_ + 2;
        signs.assign(span * kinds + 8, 0.0f);
        const int64_t from = std::max<int64_t>(lowest, 0), to = std::min(lowest + span, chip_count);
        if (kinds == 1) {
            for (int64_t n = from; n < to; ++n) signs[n - lowest] = 1.0f - 2 * chips[n];
        } else {
            for (int64_t n = from, row = modulo(number + from, pattern); n < to; ++n) {
                signs[(n - lowest) * kinds + kind_of_chip_[row]] = 1.0f - 2 * chips[n];
                if (++row == pattern) row = 0;
            }
        }
        sample(signs.data(), fraction(start), run, levels);
        float* values = reinterpret_cast<float*>(out + done);
        for (int n = 0; n < run; ++n) {
            values[2 * n] += amplitude.real() * levels[n];
            values[2 * n + 1] += amplitude.imag() * levels[n];
        }
    }
}

}  // namespace gnss_icd
