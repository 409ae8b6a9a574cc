#include "gnss_icd/dsp/simd.h"

#include <algorithm>

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/simd.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/contrib/math/math-inl.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace gnss_icd {
namespace simd {
namespace HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
// Sixteen lanes at most, so that the lengths promised in simd.h are whole vectors everywhere.
using Floats = hn::CappedTag<float, 16>;
using Vector = hn::Vec<Floats>;

HWY_INLINE int lanes() {
    return static_cast<int>(hn::Lanes(Floats()));
}

HWY_INLINE Vector load(const float* from) {
    return hn::LoadU(Floats(), from);
}

HWY_INLINE void store(Vector value, float* to) {
    hn::StoreU(value, Floats(), to);
}

HWY_INLINE Vector first_lanes(Vector value, int count) {
    return hn::IfThenElseZero(hn::FirstN(Floats(), static_cast<size_t>(count)), value);
}

HWY_INLINE float total(Vector value) {
    return hn::GetLane(hn::SumOfLanes(Floats(), value));
}

HWY_INLINE Vector zero_unless_finite(Vector value) {
    return hn::IfThenElseZero(hn::Lt(hn::Abs(value), hn::Set(Floats(), kLargestSample)), value);
}

void split(const Sample* in, int count, Planes out) {
    int n = 0;
    for (; n + lanes() <= count; n += lanes()) {
        Vector re, im;
        hn::LoadInterleaved2(Floats(), reinterpret_cast<const float*>(in + n), re, im);
        store(zero_unless_finite(re), out.re + n);
        store(zero_unless_finite(im), out.im + n);
    }
    for (; n < count; ++n) {
        out.re[n] = std::abs(in[n].real()) < kLargestSample ? in[n].real() : 0.0f;
        out.im[n] = std::abs(in[n].imag()) < kLargestSample ? in[n].imag() : 0.0f;
    }
}

int subtract(const Sample* in, Sample offset, int count, Sample* out) {
    const Floats d;
    const float* from = reinterpret_cast<const float*>(in);
    float* to = reinterpret_cast<float*>(out);
    int n = 0, usable = 0;
    // A single lane cannot hold both parts, and is left to the plain loop.
    if (lanes() > 1) {
        const Vector offsets = hn::OddEven(hn::Set(d, offset.imag()), hn::Set(d, offset.real()));
        for (; n + lanes() <= 2 * count; n += lanes()) {
            const Vector value = load(from + n);
            const auto is_usable = hn::Lt(hn::Abs(value), hn::Set(d, kLargestSample));
            usable += static_cast<int>(hn::CountTrue(d, is_usable));
            store(hn::IfThenElseZero(is_usable, hn::Sub(value, offsets)), to + n);
        }
    }
    for (; n < 2 * count; ++n) {
        const bool is_usable = std::abs(from[n]) < kLargestSample;
        usable += is_usable;
        to[n] = is_usable ? from[n] - (n % 2 ? offset.imag() : offset.real()) : 0.0f;
    }
    return 2 * count - usable;
}

void interleave(ConstPlanes in, int count, Sample* out) {
    int n = 0;
    for (; n + lanes() <= count; n += lanes()) {
        hn::StoreInterleaved2(load(in.re + n), load(in.im + n), Floats(),
                              reinterpret_cast<float*>(out + n));
    }
    for (; n < count; ++n) out[n] = {in.re[n], in.im[n]};
}

// (re, im) = a[n] * conj(b[n])
HWY_INLINE void product_conjugate(ConstPlanes a, ConstPlanes b, int n, Vector& re, Vector& im) {
    const Vector a_re = load(a.re + n), a_im = load(a.im + n);
    const Vector b_re = load(b.re + n), b_im = load(b.im + n);
    re = hn::MulAdd(a_im, b_im, hn::Mul(a_re, b_re));
    im = hn::NegMulAdd(a_re, b_im, hn::Mul(a_im, b_re));
}

HWY_INLINE void add_tap(const float* replica, Vector re, Vector im, Vector& sum_re,
                        Vector& sum_im) {
    const Vector code = load(replica);
    sum_re = hn::MulAdd(re, code, sum_re);
    sum_im = hn::MulAdd(im, code, sum_im);
}

// The sums are named one by one because scalable vectors cannot be array elements.
template <bool kFourTaps>
HWY_INLINE void correlate_taps(ConstPlanes samples, ConstPlanes carrier,
                               const float* const* replicas, int count, Sample* sums) {
    const Vector zero = hn::Zero(Floats());
    Vector re0 = zero, im0 = zero, re1 = zero, im1 = zero;
    Vector re2 = zero, im2 = zero, re3 = zero, im3 = zero;
    const auto add_taps = [&](int n, Vector re, Vector im) HWY_ATTR {
        add_tap(replicas[0] + n, re, im, re0, im0);
        add_tap(replicas[1] + n, re, im, re1, im1);
        add_tap(replicas[2] + n, re, im, re2, im2);
        if (kFourTaps) add_tap(replicas[3] + n, re, im, re3, im3);
    };
    Vector re, im;
    int n = 0;
    for (; n + lanes() <= count; n += lanes()) {
        product_conjugate(samples, carrier, n, re, im);
        add_taps(n, re, im);
    }
    if (n < count) {
        product_conjugate(samples, carrier, n, re, im);
        add_taps(n, first_lanes(re, count - n), first_lanes(im, count - n));
    }
    sums[0] = {total(re0), total(im0)};
    sums[1] = {total(re1), total(im1)};
    sums[2] = {total(re2), total(im2)};
    if (kFourTaps) sums[3] = {total(re3), total(im3)};
}

void correlate(ConstPlanes samples, ConstPlanes carrier, const float* const* replicas, int taps,
               int count, Sample* sums) {
    if (taps == 4) {
        correlate_taps<true>(samples, carrier, replicas, count, sums);
    } else {
        correlate_taps<false>(samples, carrier, replicas, count, sums);
    }
}

void add_signal(Planes out, ConstPlanes carrier, Sample gain, Blend waveform, int count) {
    const Floats d;
    const Vector gain_re = hn::Set(d, gain.real()), gain_im = hn::Set(d, gain.imag());
    const Vector weight = hn::Set(d, waveform.weight);
    for (int n = 0; n < count; n += lanes()) {
        const Vector lower = load(waveform.lower + n);
        Vector level = hn::MulAdd(weight, hn::Sub(load(waveform.upper + n), lower), lower);
        if (HWY_UNLIKELY(n + lanes() > count)) level = first_lanes(level, count - n);
        const Vector cos = load(carrier.re + n), sin = load(carrier.im + n);
        const Vector re = hn::NegMulAdd(gain_im, sin, hn::Mul(gain_re, cos));
        const Vector im = hn::MulAdd(gain_im, cos, hn::Mul(gain_re, sin));
        store(hn::MulAdd(level, re, load(out.re + n)), out.re + n);
        store(hn::MulAdd(level, im, load(out.im + n)), out.im + n);
    }
}

using Words = hn::RebindToUnsigned<Floats>;

// The finalizer of MurmurHash3: every input bit affects every output bit.
HWY_INLINE hn::Vec<Words> scramble(hn::Vec<Words> x) {
    x = hn::Mul(hn::Xor(x, hn::ShiftRight<16>(x)), hn::Set(Words(), 0x85ebca6bu));
    x = hn::Mul(hn::Xor(x, hn::ShiftRight<13>(x)), hn::Set(Words(), 0xc2b2ae35u));
    return hn::Xor(x, hn::ShiftRight<16>(x));
}

// Uniform over (0, 1], from a counter and a key, so that the vector width does not matter.
HWY_INLINE Vector uniform(int counter, uint64_t key) {
    const Words d;
    const auto counters = hn::Iota(d, static_cast<uint32_t>(counter));
    const auto low = hn::Set(d, static_cast<uint32_t>(key));
    const auto high = hn::Set(d, static_cast<uint32_t>(key >> 32));
    const auto bits = scramble(hn::Xor(scramble(hn::Add(counters, low)), high));
    const auto positive = hn::BitCast(hn::RebindToSigned<Floats>(), hn::ShiftRight<1>(bits));
    const Vector step = hn::Set(Floats(), 1.0f / 2147483648.0f);
    return hn::MulAdd(hn::ConvertTo(Floats(), positive), step, step);
}

// The Box-Muller transform.
void fill_noise(Planes out, float sigma, uint64_t key) {
    const Floats d;
    const Vector twice_variance = hn::Set(d, 2 * sigma * sigma);
    const Vector full_turn = hn::Set(d, static_cast<float>(2 * kPi));
    // Short loops let the processor overlap their long chains of dependent steps.
    for (int n = 0; n < kPiece; n += lanes()) {
        store(uniform(n, key), out.re + n);
        store(hn::Mul(full_turn, uniform(kPiece + n, key)), out.im + n);
    }
    for (int n = 0; n < kPiece; n += lanes()) store(hn::Log(d, load(out.re + n)), out.re + n);
    for (int n = 0; n < kPiece; n += lanes()) {
        const Vector radius = hn::Sqrt(hn::Mul(twice_variance, hn::Abs(load(out.re + n))));
        const Vector angle = load(out.im + n);
        store(hn::Mul(radius, hn::Cos(d, angle)), out.re + n);
        store(hn::Mul(radius, hn::Sin(d, angle)), out.im + n);
    }
}

void filter_at(ConstPlanes in, const int64_t* starts, const float* const* filters, int length,
               int count, Planes out) {
    for (int k = 0; k < count; ++k) {
        const ConstPlanes window = in + starts[k];
        Vector re = hn::Zero(Floats()), im = re;
        for (int n = 0; n < length; n += lanes()) {
            add_tap(filters[k] + n, load(window.re + n), load(window.im + n), re, im);
        }
        out.re[k] = total(re);
        out.im[k] = total(im);
    }
}

void resample(const float* in, Polyphase filter, double first, double step, int64_t count,
              float* out) {
    const hn::CappedTag<float, 8> d;
    for (int64_t n = 0; n < count; ++n) {
        const double time = first + step * n;
        const auto whole = static_cast<int64_t>(time);
        const double phase = (time - whole) * filter.phases;
        const int row = std::min(static_cast<int>(phase), filter.phases - 1);
        const float* weights = filter.weights + row * filter.length;
        const auto blend = hn::Set(d, static_cast<float>(phase - row));
        auto sum = hn::Zero(d);
        for (int k = 0; k < filter.length; k += static_cast<int>(hn::Lanes(d))) {
            const auto lower = hn::LoadU(d, weights + k),
                       upper = hn::LoadU(d, weights + filter.length + k);
            sum = hn::MulAdd(hn::LoadU(d, in + whole + k),
                             hn::MulAdd(blend, hn::Sub(upper, lower), lower), sum);
        }
        out[n] = hn::GetLane(hn::SumOfLanes(d, sum));
    }
}

RowStatistics row_statistics(const float* row, int count) {
    Vector sum = hn::Zero(Floats()), max = sum;
    for (int n = 0; n < count; n += lanes()) {
        sum = hn::Add(sum, load(row + n));
        max = hn::Max(max, load(row + n));
    }
    return {total(sum), hn::GetLane(hn::MaxOfLanes(Floats(), max))};
}

void keep_highest(const float* row, float scale, int count, float* highest) {
    const Vector factor = hn::Set(Floats(), scale);
    for (int n = 0; n < count; n += lanes()) {
        store(hn::Max(load(highest + n), hn::Mul(factor, load(row + n))), highest + n);
    }
}

}  // namespace HWY_NAMESPACE
}  // namespace simd
}  // namespace gnss_icd
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gnss_icd::simd {

HWY_EXPORT(split);
HWY_EXPORT(subtract);
HWY_EXPORT(interleave);
HWY_EXPORT(correlate);
HWY_EXPORT(add_signal);
HWY_EXPORT(fill_noise);
HWY_EXPORT(filter_at);
HWY_EXPORT(resample);
HWY_EXPORT(row_statistics);
HWY_EXPORT(keep_highest);

namespace {
// Read before any restriction, which would hide the others.
const std::vector<int64_t> kTargets = hwy::SupportedAndGeneratedTargets();
}  // namespace

std::vector<std::string> targets() {
    std::vector<std::string> names;
    for (int64_t target : kTargets) names.emplace_back(hwy::TargetName(target));
    return names;
}

void use_target(const std::string& name) {
    if (name.empty()) return hwy::SetSupportedTargetsForTest(0);
    for (int64_t target : kTargets) {
        if (name == hwy::TargetName(target)) return hwy::SetSupportedTargetsForTest(target);
    }
    throw std::invalid_argument("this machine has no SIMD target named " + name);
}

void split(const Sample* in, int count, Planes out) {
    HWY_DYNAMIC_DISPATCH(split)(in, count, out);
}

int subtract(const Sample* in, Sample offset, int count, Sample* out) {
    return HWY_DYNAMIC_DISPATCH(subtract)(in, offset, count, out);
}

void interleave(ConstPlanes in, int count, Sample* out) {
    HWY_DYNAMIC_DISPATCH(interleave)(in, count, out);
}

void correlate(ConstPlanes samples, ConstPlanes carrier, const float* const* replicas, int taps,
               int count, Sample* sums) {
    HWY_DYNAMIC_DISPATCH(correlate)(samples, carrier, replicas, taps, count, sums);
}

void add_signal(Planes out, ConstPlanes carrier, Sample gain, Blend waveform, int count) {
    HWY_DYNAMIC_DISPATCH(add_signal)(out, carrier, gain, waveform, count);
}

void fill_noise(Planes out, float sigma, uint64_t key) {
    HWY_DYNAMIC_DISPATCH(fill_noise)(out, sigma, key);
}

void filter_at(ConstPlanes in, const int64_t* starts, const float* const* filters, int length,
               int count, Planes out) {
    HWY_DYNAMIC_DISPATCH(filter_at)(in, starts, filters, length, count, out);
}

void resample(const float* in, Polyphase filter, double first, double step, int64_t count,
              float* out) {
    HWY_DYNAMIC_DISPATCH(resample)(in, filter, first, step, count, out);
}

RowStatistics row_statistics(const float* row, int count) {
    return HWY_DYNAMIC_DISPATCH(row_statistics)(row, count);
}

void keep_highest(const float* row, float scale, int count, float* highest) {
    HWY_DYNAMIC_DISPATCH(keep_highest)(row, scale, count, highest);
}

}  // namespace gnss_icd::simd
#endif
