// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/dsp/decimator.h"

#include <algorithm>

#include "gnss_icd/dsp/conversion.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/decimator.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "dsp/complex_vectors-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace gnss_icd {
namespace simd {
namespace HWY_NAMESPACE {

void mix(ConstPlanes carrier, Sample phasor, int count, Planes samples) {
    for (int n = 0; n < count; n += kLanes) {
        store(load(ConstPlanes(samples + n)) * (load(carrier + n) * repeat(phasor)), samples + n);
    }
}

void halve(const float* in, int count, float* out) {
    const Floats d;
    HWY_ALIGN_MAX float even[kPiece / 2 + kPadding], odd[kPiece / 2 + kPadding];
    for (int n = 0; n < count + 3 + kLanes; n += kLanes) {
        Vector first, second;
        hn::LoadInterleaved2(d, in + 2 * n, first, second);
        hn::Store(first, d, even + n);
        hn::Store(second, d, odd + n);
    }
    for (int n = 0; n < count; n += kLanes) {
        const Vector inner = hn::Add(hn::LoadU(d, even + n + 1), hn::LoadU(d, even + n + 2));
        const Vector outer = hn::Add(hn::LoadU(d, even + n), hn::LoadU(d, even + n + 3));
        const Vector sides =
            hn::MulAdd(inner, hn::Set(d, 9.0f / 32), hn::Mul(outer, hn::Set(d, -1.0f / 32)));
        hn::StoreU(hn::MulAdd(hn::LoadU(d, odd + n + 1), hn::Set(d, 0.5f), sides), d, out + n);
    }
}

}  // namespace HWY_NAMESPACE
}  // namespace simd
}  // namespace gnss_icd
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gnss_icd {
namespace simd {

HWY_EXPORT(mix);
HWY_EXPORT(halve);

static void mix(ConstPlanes carrier, Sample phasor, int count, Planes samples) {
    HWY_DYNAMIC_DISPATCH(mix)(carrier, phasor, count, samples);
}

static void halve(ConstPlanes in, int count, Planes out) {
    HWY_DYNAMIC_DISPATCH(halve)(in.re, count, out.re);
    HWY_DYNAMIC_DISPATCH(halve)(in.im, count, out.im);
}

}  // namespace simd

Decimator::Decimator(int halvings, double cycles_per_sample)
    : cycles_per_sample_(cycles_per_sample) {
    require(halvings > 0 && halvings <= 8, "the rate can be halved 1 to 8 times");
    require(std::abs(cycles_per_sample) <= 1, "the carrier lies outside the band");
    stages_.resize(halvings);
    for (int n = 0; n < kPiece; ++n) {
        const Complex turn = std::polar(1.0, -2 * kPi * cycles_per_sample * n);
        carrier_.planes().re[n] = static_cast<float>(turn.real());
        carrier_.planes().im[n] = static_cast<float>(turn.imag());
    }
}

int64_t Decimator::inputs_for(int64_t outputs) const {
    require(is_period_number(outputs), "the count is out of range");
    for (size_t n = 0; n < stages_.size() && outputs > 0; ++n) outputs = 2 * outputs + 2;
    return outputs;
}

template <typename Value>
int64_t Decimator::process(const Value* values, int64_t count, Sample* out) {
    int64_t made = 0;
    while (count > 0) {
        const int place = static_cast<int>(inputs_ % kPiece);
        const int run = static_cast<int>(std::min<int64_t>(count, kPiece - place));
        const simd::Planes fresh = stages_[0].samples.planes() + stages_[0].count;
        if constexpr (std::is_same_v<Value, float>) {
            simd::split(reinterpret_cast<const Sample*>(values), run, fresh);
        } else {
            float floats[2 * kPiece];
            simd::integers_to_floats(values, 2 * run, 0, 1, floats);
            simd::split(reinterpret_cast<const Sample*>(floats), run, fresh);
        }
        if (cycles_per_sample_ != 0) {
            const double cycles = fraction((inputs_ - place) * cycles_per_sample_);
            simd::mix(carrier_.planes() + place, Sample(std::polar(1.0, -2 * kPi * cycles)), run,
                      fresh);
        }
        values += 2 * run, count -= run, inputs_ += run;

        int added = run;
        for (auto stage = stages_.begin(); stage != stages_.end(); ++stage) {
            stage->count += added;
            added = std::max(stage->count - 5, 0) / 2;
            const simd::Planes own = stage->samples.planes();
            const bool is_last = stage + 1 == stages_.end();
            simd::halve(own, added,
                        is_last ? output_.planes() : stage[1].samples.planes() + stage[1].count);
            stage->count -= 2 * added;
            for (float* plane : {own.re, own.im}) {
                if (added > 0) std::copy_n(plane + 2 * added, stage->count, plane);
            }
        }
        simd::interleave(output_.planes(), added, out + made);
        made += added;
    }
    return made;
}

template int64_t Decimator::process(const float*, int64_t, Sample*);
template int64_t Decimator::process(const int16_t*, int64_t, Sample*);
template int64_t Decimator::process(const int8_t*, int64_t, Sample*);

}  // namespace gnss_icd
#endif
