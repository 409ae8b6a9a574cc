#include "gnss_icd/synthesis/pulse_shaper.h"

#include <algorithm>
#include <numeric>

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
    }
}

void PulseShaper::shape(const float* levels, int64_t level_count, double first, double step,
                        int64_t count, float* out) const {
    require(std::abs(first) + std::abs(step) * count < 1e15, "the sample times must be finite");
    const int width = 2 * reach_ + 1;
    for (int64_t n = 0; n < count; ++n) {
        const double time = first + step * n;
        const int64_t level = floor_to_int(time);
        const double phase = (time - level) * phases_;
        const int row = std::min(static_cast<int>(phase), phases_ - 1);
        const float* weights = &weights_[static_cast<size_t>(row) * width];
        const int64_t leftmost = level - reach_;
        const int64_t end = std::min<int64_t>(width, level_count - leftmost);
        const float blend = static_cast<float>(phase - row);
        const auto term = [&](int64_t k) {
            return levels[leftmost + k] * (weights[k] + blend * (weights[width + k] - weights[k]));
        };
        // Separate sums let the compiler use vectors without reordering any addition.
        float sums[8] = {};
        int64_t k = std::max<int64_t>(0, -leftmost);
        for (; k + 8 <= end; k += 8) {
            for (int lane = 0; lane < 8; ++lane) sums[lane] += term(k + lane);
        }
        float rest = 0;
        for (; k < end; ++k) rest += term(k);
        out[n] = std::accumulate(sums, sums + 8, rest);
    }
}

}  // namespace gnss_icd
