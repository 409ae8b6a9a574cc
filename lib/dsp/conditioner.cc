// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/dsp/conditioner.h"

#include <algorithm>
#include <limits>

#include "gnss_icd/dsp/conversion.h"
#include "gnss_icd/dsp/simd.h"

namespace gnss_icd {

Conditioner::Conditioner(double notch_width) : gain_(kPi * notch_width) {
    require(notch_width > 0 && notch_width < 0.1, "a notch must be narrower than 0.1 of the rate");
}

void Conditioner::set_tones(const std::vector<double>& cycles_per_sample) {
    std::vector<Notch> notches;
    for (double frequency : cycles_per_sample) {
        require(std::abs(frequency) <= 1, "a tone must lie within the band");
        Notch& notch = notches.emplace_back(Notch{std::polar(1.0, 2 * kPi * frequency), {}});
        for (const Notch& old : notches_) {
            if (std::abs(old.turn - notch.turn) < gain_) notch.expected = old.expected;
        }
    }
    notches_ = std::move(notches);
}

int64_t Conditioner::process(const Sample* in, int64_t count, Sample* out) {
    int64_t not_finite = 0;
    for (int64_t first = 0; first < count; first += kPiece) {
        const int run = static_cast<int>(std::min<int64_t>(kPiece, count - first));
        not_finite += simd::subtract(in + first, dc_, run, out + first);
        if (sweep_.is_on()) sweep_.process(out + first, run);
        if (blanker_.is_on()) blanker_.process(out + first, run);
        notch(out + first, run);
    }
    return not_finite;
}

template <typename Integer>
void Conditioner::process(const Integer* in, int64_t count, float gain, int16_t* out) {
    constexpr float kInScale = std::numeric_limits<Integer>::max() + 1.0f, kOutScale = 1 << 15;
    if (notches_.empty() && !sweep_.is_on() && !blanker_.is_on()) {
        return simd::rescale(in, count, gain * kOutScale / kInScale, -dc_ * (gain * kOutScale),
                             out);
    }
    Sample samples[kPiece];
    float* values = reinterpret_cast<float*>(samples);
    for (int64_t first = 0; first < count; first += kPiece) {
        const int run = static_cast<int>(std::min<int64_t>(kPiece, count - first));
        simd::integers_to_floats(in + 2 * first, 2 * run, 0, 1 / kInScale, values);
        process(samples, run, samples);
        simd::floats_to_integers(values, 2 * run, gain * kOutScale, 0, out + 2 * first);
    }
}

template void Conditioner::process(const int16_t*, int64_t, float, int16_t*);
template void Conditioner::process(const int8_t*, int64_t, float, int16_t*);

void Conditioner::notch(Sample* samples, int count) {
    for (Notch& notch : notches_) {
        // Written so that each sample waits for only one product of the one before.
        const Complex kept = notch.turn * (1 - gain_), taken = notch.turn * gain_;
        Complex expected = notch.expected;
        for (Sample* sample = samples; sample < samples + count; ++sample) {
            // The notch coasts through what was blanked.
            const Complex value = blanker_.is_on() && *sample == 0.0f ? expected : Complex(*sample);
            *sample = Sample(value - expected);
            expected = kept * expected + taken * value;
        }
        // A run of zeros would take it down to where arithmetic is slow.
        notch.expected = std::norm(expected) < 1e-200 ? Complex() : expected;
    }
}

}  // namespace gnss_icd
