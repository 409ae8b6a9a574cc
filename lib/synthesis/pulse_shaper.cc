// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/synthesis/pulse_shaper.h"

#include <algorithm>

#include "gnss_icd/dsp/simd.h"

namespace gnss_icd {
namespace {

constexpr double kKaiserBeta = 5;
constexpr double kCutoff = 0.92;  // of the band edge
constexpr double kHalfLengthCycles = 8;

// The series of the modified Bessel function; std::cyl_bessel_i is missing from libc++.
double bessel_i0(double x) {
    double sum = 1, term = 1;
    for (int k = 1; term > 1e-10 * sum; ++k) {
        term *= x * x / (4.0 * k * k);
        sum += term;
    }
    return sum;
}

}  // namespace

double windowed_sinc(double time, double cutoff, double half_length) {
    static const double window_peak = bessel_i0(kKaiserBeta);
    const double across = time / half_length;
    if (std::abs(across) >= 1) return 0;
    const double sinc = time == 0 ? 2 * cutoff : std::sin(2 * kPi * cutoff * time) / (kPi * time);
    return sinc * bessel_i0(kKaiserBeta * std::sqrt(1 - across * across)) / window_peak;
}

PulseShaper::PulseShaper(double band_edge) {
    require(band_edge >= 0.01 && band_edge <= 1000,
            "the band edge must be 0.01 to 1000 times the rate of the chips or their subcarrier");
    const double half_length = kHalfLengthCycles / band_edge;
    reach_ = static_cast<int>(std::ceil(half_length));
    phases_ = static_cast<int>(std::ceil(128 * band_edge));

    // The step response at every phase from -(reach + 1) to reach + 1, by the midpoint rule.
    const int origin = (reach_ + 1) * phases_;
    std::vector<double> step(static_cast<size_t>(2 * origin + 1));
    for (int n = 0; n < 2 * origin; ++n) {
        const double time = (n - origin + 0.5) / phases_;
        step[n + 1] = step[n] + windowed_sinc(time, kCutoff * band_edge, half_length);
    }
    for (int phase = 0; phase <= phases_; ++phase) {
        for (int level = -reach_; level <= reach_; ++level) {
            const int since_start = origin + phase - level * phases_;
            const double pulse = step[since_start] - step[since_start - phases_];
            weights_.push_back(static_cast<float>(pulse / step.back()));
        }
        weights_.resize((weights_.size() + 7) / 8 * 8);
    }
}

void PulseShaper::shape(const float* levels, int64_t level_count, double first, double step,
                        int64_t count, float* out) const {
    require(std::abs(first) + std::abs(step) * count < 1e15, "the sample times must be finite");
    if (count == 0) return;
    const int length = static_cast<int>(weights_.size()) / (phases_ + 1);
    const double last = first + step * (count - 1);
    require(std::abs(last - first) <= 1 << 28, "the samples must span up to 2^28 levels");
    // All that the samples feel, with the zeros beyond the array.
    const int64_t lowest = floor_to_int(std::min(first, last)) - reach_ - 1;
    std::vector<float> felt(ceil_to_int(std::abs(last - first)) + length + 3);
    const int64_t from = std::max<int64_t>(lowest, 0),
                  to = std::min<int64_t>(lowest + felt.size(), level_count);
    if (from < to) std::copy(levels + from, levels + to, &felt[from - lowest]);
    simd::resample(felt.data(), {weights_.data(), length, phases_}, first - reach_ - lowest, step,
                   count, out);
}

}  // namespace gnss_icd
