// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/dsp/simd.h"

#include <algorithm>

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/simd.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/contrib/math/math-inl.h>
#include "dsp/complex_vectors-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace gnss_icd {
namespace simd {
namespace HWY_NAMESPACE {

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
    for (; n + kLanes <= count; n += kLanes) {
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
    if (kLanes > 1) {
        const Vector offsets = hn::OddEven(hn::Set(d, offset.imag()), hn::Set(d, offset.real()));
        for (; n + kLanes <= 2 * count; n += kLanes) {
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
    for (; n + kLanes <= count; n += kLanes) {
        hn::StoreInterleaved2(load(in.re + n), load(in.im + n), Floats(),
                              reinterpret_cast<float*>(out + n));
    }
    for (; n < count; ++n) out[n] = {in.re[n], in.im[n]};
}

template <int kTaps>
HWY_INLINE void correlate_taps(ConstPlanes samples, ConstPlanes carrier,
                               const float* const* replicas, int count, Sample* sums) {
    Phasors totals[kTaps];
    for (Phasors& each : totals) each = repeat(0);
    for (int n = 0; n < count; n += kLanes) {
        Phasors wiped = times_conjugate(load(samples + n), load(carrier + n));
        if (HWY_UNLIKELY(n + kLanes > count)) {
            wiped = {first_lanes(wiped.re, count - n), first_lanes(wiped.im, count - n)};
        }
        GNSS_ICD_UNROLLED for (int tap = 0; tap < kTaps; ++tap) {
            totals[tap] = add_scaled(totals[tap], wiped, load(replicas[tap] + n));
        }
    }
    for (int tap = 0; tap < kTaps; ++tap) sums[tap] = total(totals[tap]);
}

void correlate(ConstPlanes samples, ConstPlanes carrier, const float* const* replicas, int taps,
               int count, Sample* sums) {
    if (taps == 4) {
        correlate_taps<4>(samples, carrier, replicas, count, sums);
    } else {
        correlate_taps<3>(samples, carrier, replicas, count, sums);
    }
}

// A tone obeys z[n + s] = 2 cos(s w) z[n] - z[n - s], which keeps the carrier in registers. Over
// the 32 steps of a piece its rounding errors stay below 2e-4.
template <int kSignals>
HWY_INLINE void add_together(const Signal* signals, int count, Planes out) {
    constexpr int kStep = kToneSamples / 2;
    constexpr int kVectors = kLanes == 16 ? 2 : 1;
    const Floats d;
    Vector weights[kSignals], factors[kSignals];
    const float *nearer[kSignals], *farther[kSignals];
    Sample gains[kSignals];
    GNSS_ICD_UNROLLED for (int s = 0; s < kSignals; ++s) {
        // With the nearer row's weight in the gain, interpolating takes one multiply-add.
        auto [near, far, weight] = signals[s].waveform;
        if (weight > 0.5f) std::swap(near, far), weight = 1 - weight;
        gains[s] = signals[s].gain * (1 - weight);
        weights[s] = hn::Set(d, weight / (1 - weight));
        factors[s] = hn::Set(d, 2 * signals[s].carrier.re[kStep]);
        nearer[s] = near;
        farther[s] = far;
    }
    const auto level_at = [&](int s, int n) HWY_ATTR {
        return hn::MulAdd(weights[s], load(farther[s] + n), load(nearer[s] + n));
    };
    for (int first = 0; first < kStep; first += kVectors * kLanes) {
        Phasors even[kVectors][kSignals], odd[kVectors][kSignals];
        GNSS_ICD_UNROLLED for (int k = 0; k < kVectors; ++k) {
            GNSS_ICD_UNROLLED for (int s = 0; s < kSignals; ++s) {
                const ConstPlanes carrier = signals[s].carrier + (first + k * kLanes);
                even[k][s] = repeat(gains[s]) * load(carrier);
                odd[k][s] = repeat(gains[s]) * load(carrier + kStep);
            }
        }
        const auto step = [&](int n, auto& now, const auto& next, auto is_last) HWY_ATTR {
            GNSS_ICD_UNROLLED for (int k = 0; k < kVectors; ++k, n += kLanes) {
                if (is_last && n >= count) return;
                Phasors sum = load(out + n);
                GNSS_ICD_UNROLLED for (int s = 0; s < kSignals; ++s) {
                    const Vector level = level_at(s, n);
                    sum =
                        add_scaled(sum, now[k][s], is_last ? first_lanes(level, count - n) : level);
                    now[k][s] = {hn::MulSub(factors[s], next[k][s].re, now[k][s].re),
                                 hn::MulSub(factors[s], next[k][s].im, now[k][s].im)};
                }
                store(sum, out + n);
            }
        };
        int n = first;
        for (; n + kStep + kVectors * kLanes <= count; n += 2 * kStep) {
            step(n, even, odd, std::false_type());
            step(n + kStep, odd, even, std::false_type());
        }
        step(n, even, odd, std::true_type());
        step(n + kStep, odd, even, std::true_type());
    }
}

// Signals that are added in one pass share its loads and stores of `out`.
void add_signals(const Signal* signals, int signal_count, int count, Planes out) {
    int s = 0;
    for (; s + 2 <= signal_count; s += 2) add_together<2>(signals + s, count, out);
    if (s < signal_count) add_together<1>(signals + s, count, out);
}

using Words = hn::RebindToUnsigned<Floats>;

// The finalizer of MurmurHash3: every input bit affects every output bit.
HWY_INLINE hn::Vec<Words> scramble(hn::Vec<Words> x) {
    x = hn::Mul(hn::Xor(x, hn::ShiftRight<16>(x)), hn::Set(Words(), 0x85ebca6bu));
    x = hn::Mul(hn::Xor(x, hn::ShiftRight<13>(x)), hn::Set(Words(), 0xc2b2ae35u));
    return hn::Xor(x, hn::ShiftRight<16>(x));
}

// Uniform over (0, 1], from a counter and a key, so that the vector width does not matter.
HWY_INLINE Vector uniform(hn::Vec<Words> counters, uint64_t key) {
    const Words d;
    const auto low = hn::Set(d, static_cast<uint32_t>(key));
    const auto high = hn::Set(d, static_cast<uint32_t>(key >> 32));
    const auto bits = scramble(hn::Xor(scramble(hn::Add(counters, low)), high));
    const auto positive = hn::BitCast(hn::RebindToSigned<Floats>(), hn::ShiftRight<1>(bits));
    const Vector step = hn::Set(Floats(), 1.0f / 2147483648.0f);
    return hn::MulAdd(hn::ConvertTo(Floats(), positive), step, step);
}

// exp(2 pi j turns), to 1e-6. The series are for a quarter of the angle, which is then doubled
// twice.
HWY_INLINE Phasors unit_phasors(Vector turns) {
    const Floats d;
    const Vector x = hn::Mul(hn::Sub(turns, hn::Round(turns)), hn::Set(d, kPi / 2));
    const Vector square = hn::Mul(x, x);
    const auto series = [&](float a, float b, float c, float e) HWY_ATTR {
        const Vector high = hn::MulAdd(hn::Set(d, e), square, hn::Set(d, c));
        return hn::MulAdd(hn::MulAdd(high, square, hn::Set(d, b)), square, hn::Set(d, a));
    };
    const Phasors quarter{
        hn::MulAdd(series(-1.0f / 2, 1.0f / 24, -1.0f / 720, 1.0f / 40320), square, hn::Set(d, 1)),
        hn::Mul(series(1, -1.0f / 6, 1.0f / 120, -1.0f / 5040), x)};
    const Phasors half = quarter * quarter;
    return half * half;
}

// The Box-Muller transform.
void fill_noise(Planes out, float sigma, uint64_t key) {
    const Floats d;
    const Vector twice_variance = hn::Set(d, 2 * sigma * sigma);
    // Short loops let the processor overlap their long chains of dependent steps.
    auto counters = hn::Iota(Words(), 0);
    for (int n = 0; n < kPiece; n += kLanes) {
        const auto later = hn::Add(counters, hn::Set(Words(), kPiece));
        store({uniform(counters, key), uniform(later, key)}, out + n);
        counters = hn::Add(counters, hn::Set(Words(), kLanes));
    }
    for (int n = 0; n < kPiece; n += kLanes) store(hn::Log(d, load(out.re + n)), out.re + n);
    for (int n = 0; n < kPiece; n += kLanes) {
        const Vector radius = hn::Sqrt(hn::Mul(twice_variance, hn::Abs(load(out.re + n))));
        const Phasors unit = unit_phasors(load(out.im + n));
        store({hn::Mul(radius, unit.re), hn::Mul(radius, unit.im)}, out + n);
    }
}

void filter_at(ConstPlanes in, const int64_t* starts, const float* const* filters, int length,
               int count, Planes out) {
    for (int k = 0; k < count; ++k) {
        const ConstPlanes window = in + starts[k];
        Phasors sum = repeat(0);
        for (int n = 0; n < length; n += kLanes) {
            sum = add_scaled(sum, load(window + n), load(filters[k] + n));
        }
        out.re[k] = total(sum.re);
        out.im[k] = total(sum.im);
    }
}

using Eight = hn::CappedTag<float, 8>;

// Stores the sum of each vector's lanes.
HWY_INLINE void store_four_sums(const hn::Vec<Eight>* sums, float* out) {
#if HWY_TARGET == HWY_SCALAR
    for (int n = 0; n < 4; ++n) out[n] = hn::GetLane(sums[n]);
#else
    const auto fold = [](auto d, auto a, auto b) HWY_ATTR {
        const auto x = hn::BitCast(d, a), y = hn::BitCast(d, b);
        return hn::Add(hn::BitCast(Eight(), hn::InterleaveLower(d, x, y)),
                       hn::BitCast(Eight(), hn::InterleaveUpper(d, x, y)));
    };
    const auto all = fold(hn::Repartition<uint64_t, Eight>(), fold(Eight(), sums[0], sums[1]),
                          fold(Eight(), sums[2], sums[3]));
    const hn::CappedTag<float, 4> four;
#if HWY_MAX_BYTES > 16
    hn::StoreU(hn::Add(hn::LowerHalf(all), hn::UpperHalf(four, all)), four, out);
#else
    hn::StoreU(all, four, out);
#endif
#endif
}

void resample(const float* in, Polyphase filter, double first, double step, int64_t count,
              float* out) {
    const Eight d;
    // The places are found apart from the sums, so that this loop too runs on vectors.
    constexpr int kBatch = 64;
    for (int64_t done = 0; done < count; done += kBatch) {
        const int run = static_cast<int>(std::min<int64_t>(kBatch, count - done));
        int wholes[kBatch], rows[kBatch];
        float blends[kBatch], results[kBatch];
        const double start = static_cast<double>(done);
        for (int n = 0; n < kBatch; ++n) {
            const double time = first + step * (start + std::min(n, run - 1));
            const int whole = static_cast<int>(time);
            const double phase = (time - whole) * filter.phases;
            const int row = std::min(static_cast<int>(phase), filter.phases - 1);
            wholes[n] = whole * filter.stride, rows[n] = row * filter.length;
            blends[n] = static_cast<float>(phase - row);
        }
        for (int n = 0; n < run; n += 4) {
            hn::Vec<Eight> lower[4], upper[4];
            GNSS_ICD_UNROLLED for (int m = 0; m < 4; ++m) lower[m] = upper[m] = hn::Zero(d);
            for (int k = 0; k < filter.length; k += static_cast<int>(hn::Lanes(d))) {
                GNSS_ICD_UNROLLED for (int m = 0; m < 4; ++m) {
                    const float* weights = filter.weights + rows[n + m] + k;
                    const auto levels = hn::LoadU(d, in + wholes[n + m] + k);
                    lower[m] = hn::MulAdd(levels, hn::LoadU(d, weights), lower[m]);
                    upper[m] = hn::MulAdd(levels, hn::LoadU(d, weights + filter.length), upper[m]);
                }
            }
            GNSS_ICD_UNROLLED for (int m = 0; m < 4; ++m) {
                lower[m] =
                    hn::MulAdd(hn::Set(d, blends[n + m]), hn::Sub(upper[m], lower[m]), lower[m]);
            }
            store_four_sums(lower, results + n);
        }
        std::copy_n(results, run, out + done);
    }
}

RowStatistics row_statistics(const float* row, int count) {
    Vector sum = hn::Zero(Floats()), max = sum;
    for (int n = 0; n < count; n += kLanes) {
        sum = hn::Add(sum, load(row + n));
        max = hn::Max(max, load(row + n));
    }
    return {total(sum), hn::GetLane(hn::MaxOfLanes(Floats(), max))};
}

float keep_ratios(const float* row, float scale, int count, float* highest, float* last) {
    Vector largest = hn::Zero(Floats());
    for (int n = 0; n < count; n += kLanes) {
        const Vector ratio = hn::Mul(hn::Set(Floats(), scale), load(row + n));
        store(hn::Max(load(highest + n), ratio), highest + n);
        largest = hn::Max(largest, hn::Add(ratio, load(last + n)));
        store(ratio, last + n);
    }
    return hn::GetLane(hn::MaxOfLanes(Floats(), largest));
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
HWY_EXPORT(add_signals);
HWY_EXPORT(fill_noise);
HWY_EXPORT(filter_at);
HWY_EXPORT(resample);
HWY_EXPORT(row_statistics);
HWY_EXPORT(keep_ratios);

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

void add_signals(const Signal* signals, int signal_count, int count, Planes out) {
    HWY_DYNAMIC_DISPATCH(add_signals)(signals, signal_count, count, out);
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

float keep_ratios(const float* row, float scale, int count, float* highest, float* last) {
    return HWY_DYNAMIC_DISPATCH(keep_ratios)(row, scale, count, highest, last);
}

}  // namespace gnss_icd::simd
#endif
