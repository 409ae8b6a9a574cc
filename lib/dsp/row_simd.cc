// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/dsp/row_simd.h"

#include <algorithm>
#include <cstring>

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/row_simd.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "dsp/complex_vectors-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace gnss_icd {
namespace simd {
namespace HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR

// One lane cannot hold a pair. These plain loops are also the reference for all other targets.
void correlate_rows(const RowPiece& piece, const RowCarrier& carrier, Sample* sums) {
    const auto product = [](int a, int b) { return (a * b + (1 << 14)) >> 15; };
    for (int tap = 0; tap < kMaxTaps && piece.taps[tap].base; ++tap) {
        sums[tap] = 0;
        for (int first = 0; first < piece.count; first += kSpan) {
            int32_t sum_re = 0, sum_im = 0;
            for (int n = first; n < std::min(first + kSpan, piece.count); ++n) {
                const int row = n % kRows, column = n / kRows;
                int re = piece.re.base[piece.re.offsets[row] + column];
                int im = piece.im[piece.re.offsets[row] + column];
                if (carrier.is_fast) {
                    const int cos = carrier.row_re[row][column % 2],
                              sin = carrier.row_im[row][column % 2];
                    const int turned_re = product(re, cos) - product(im, sin);
                    im = product(im, cos) + product(re, sin);
                    re = turned_re;
                }
                const int level = piece.taps[tap].base[piece.taps[tap].offsets[row] + column];
                sum_re += re * level;
                sum_im += im * level;
            }
            sums[tap] += Sample(sum_re, sum_im) *
                         Sample(carrier.re[first / kSpan], carrier.im[first / kSpan]);
        }
    }
}

void deal_samples(const int16_t* in, int16_t* re, int16_t* im, int64_t stride) {
    for (int n = 0; n < kBlock; ++n) {
        re[n % kRows * stride + n / kRows] = in[2 * n];
        im[n % kRows * stride + n / kRows] = in[2 * n + 1];
    }
}

void deal_levels(const int8_t* in, int8_t* out, int64_t stride) {
    for (int n = 0; n < kBlock; ++n) out[n % kRows * stride + n / kRows] = in[n];
}

#else

using Shorts = hn::CappedTag<int16_t, kBlockColumns>;
using Sums = hn::RepartitionToWide<Shorts>;
using Short = hn::Vec<Shorts>;
using Sum = hn::Vec<Sums>;

constexpr int kSpans = kLongestPiece / kSpan;
using SpanSums = float[2][kSpans];

HWY_INLINE Short levels(Rows<const int8_t> replica, int row, int column) {
    const int8_t* from = replica.base + column + replica.offsets[row];
    return hn::PromoteTo(Shorts(), hn::LoadU(hn::Rebind<int8_t, Shorts>(), from));
}

HWY_INLINE Short repeated(const int16_t* pair) {
    int32_t both;
    std::memcpy(&both, pair, sizeof both);
    return hn::BitCast(Shorts(), hn::Set(Sums(), both));
}

// Some processors keep each sum in two halves.
struct SpanSum {
    Sum low = hn::Zero(Sums());
    Sum high = hn::Zero(Sums());

    HWY_INLINE SpanSum() {}
    HWY_INLINE void add(Short a, Short b) {
        low = hn::ReorderWidenMulAccumulate(Sums(), a, b, low, high);
#if HWY_TARGET == HWY_AVX2
        // GCC otherwise carries each sum twice, as 32-bit and as 64-bit lanes, and 16 registers
        // cannot hold them all.
        asm("" : "+x"(low.raw));
#endif
    }
    HWY_INLINE void store(float* to) const {
        hn::Store(hn::ConvertTo(Floats(), hn::RearrangeToOddPlusEven(low, high)), Floats(), to);
    }
};

enum class Pass { kPlain, kPrefetching, kPartial };

template <int kTaps, bool kNeighbours, bool kFast, Pass kPass>
HWY_INLINE void sum_spans(const RowPiece& piece, const RowCarrier& carrier, int column,
                          SpanSums* out) {
    const Shorts d;
    SpanSum sums[kTaps][2];
    const Short places = hn::ShiftLeft<4>(hn::Iota(d, 0));
    Short left = hn::Set(d, static_cast<int16_t>(piece.count - column * kRows));
    Short level[kTaps] = {levels(piece.taps[0], 0, column), levels(piece.taps[1], 0, column)};
    const int16_t *from_re = piece.re.base + column, *from_im = piece.im + column;
    // A piece takes 256 bytes of each replica row. Unaligned, they span five cache lines.
    const int ahead = column * 5 / 4;
    const Rows<const int8_t> next = piece.upcoming.first;
    const int8_t* next_second = piece.upcoming.second;
#pragma GCC unroll 4
    for (int row = 0; row < kRows; ++row) {
        if (kPass == Pass::kPrefetching) {
            __builtin_prefetch(next.base + ahead + next.offsets[row], 0, 2);
            if (kTaps == 4) __builtin_prefetch(next_second + ahead + next.offsets[row], 0, 2);
            __builtin_prefetch(from_re + piece.re.offsets[row] + 2 * kBlockColumns);
            __builtin_prefetch(from_im + piece.re.offsets[row] + 2 * kBlockColumns);
        }
        Short re = hn::LoadU(d, from_re + piece.re.offsets[row]);
        Short im = hn::LoadU(d, from_im + piece.re.offsets[row]);
        if (kPass == Pass::kPartial) {
            const auto is_inside = hn::Lt(places, left);
            re = hn::IfThenElseZero(is_inside, re);
            im = hn::IfThenElseZero(is_inside, im);
            left = hn::Sub(left, hn::Set(d, 1));
        }
        if (kFast) {
            const Short cos = repeated(carrier.row_re[row]), sin = repeated(carrier.row_im[row]);
            const Short turned =
                hn::Sub(hn::MulFixedPoint15(re, cos), hn::MulFixedPoint15(im, sin));
            im = hn::Add(hn::MulFixedPoint15(im, cos), hn::MulFixedPoint15(re, sin));
            re = turned;
        }
        GNSS_ICD_UNROLLED for (int tap = 0; tap < kTaps; ++tap) {
            if (!kNeighbours || tap >= 2) level[tap] = levels(piece.taps[tap], row, column);
            sums[tap][0].add(re, level[tap]);
            sums[tap][1].add(im, level[tap]);
        }
        level[0] = level[1];
        level[1] = level[2];
    }
    GNSS_ICD_UNROLLED for (int tap = 0; tap < kTaps; ++tap) {
        sums[tap][0].store(out[tap][0] + column / 2);
        sums[tap][1].store(out[tap][1] + column / 2);
    }
}

HWY_INLINE Sample wipe_carrier(const SpanSums& spans, int count, const RowCarrier& carrier) {
    Phasors sum = repeat(0);
    for (int n = 0; n < count; n += kLanes) {
        sum = sum + load(ConstPlanes{spans[0], spans[1]} + n) *
                        load(ConstPlanes{carrier.re, carrier.im} + n);
    }
    return total(sum);
}

template <int kTaps, bool kNeighbours, bool kFast>
void correlate_as(const RowPiece& piece, const RowCarrier& carrier, Sample* sums) {
    HWY_ALIGN_MAX SpanSums spans[kMaxTaps];
    const int columns = static_cast<int>(hn::Lanes(Shorts()));
    int column = 0;
    for (; (column + columns) * kRows <= piece.count; column += columns) {
        if (piece.upcoming.first.base) {
            sum_spans<kTaps, kNeighbours, kFast, Pass::kPrefetching>(piece, carrier, column, spans);
        } else {
            sum_spans<kTaps, kNeighbours, kFast, Pass::kPlain>(piece, carrier, column, spans);
        }
    }
    if (column * kRows < piece.count) {
        sum_spans<kTaps, kNeighbours, kFast, Pass::kPartial>(piece, carrier, column, spans);
        column += columns;
    }
    for (int tap = 0; tap < kTaps; ++tap) {
        sums[tap] = wipe_carrier(spans[tap], column / 2, carrier);
    }
}

void correlate_rows(const RowPiece& piece, const RowCarrier& carrier, Sample* sums) {
    static constexpr decltype(&correlate_rows) kVariants[2][2][2] = {
        {{correlate_as<3, false, false>, correlate_as<3, false, true>},
         {correlate_as<3, true, false>, correlate_as<3, true, true>}},
        {{correlate_as<4, false, false>, correlate_as<4, false, true>},
         {correlate_as<4, true, false>, correlate_as<4, true, true>}}};
    kVariants[piece.taps[3].base != nullptr][piece.are_neighbours][carrier.is_fast](piece, carrier,
                                                                                    sums);
}

// Deals a block into four parts, and each of those into four again.
template <typename Value, typename Put>
HWY_INLINE void deal(const Value* in, Put put) {
    const hn::CappedTag<Value, kBlockColumns> d;
    const int lanes = static_cast<int>(hn::Lanes(d));
    HWY_ALIGN_MAX Value parts[4][kBlock / 4];
    hn::Vec<decltype(d)> a, b, c, e;
    for (int n = 0; n < kBlock / 4; n += lanes) {
        hn::LoadInterleaved4(d, in + 4 * n, a, b, c, e);
        hn::Store(a, d, parts[0] + n);
        hn::Store(b, d, parts[1] + n);
        hn::Store(c, d, parts[2] + n);
        hn::Store(e, d, parts[3] + n);
    }
    for (int part = 0; part < 4; ++part) {
        for (int column = 0; column < kBlockColumns; column += lanes) {
            hn::LoadInterleaved4(d, parts[part] + 4 * column, a, b, c, e);
            put(d, a, part, column);
            put(d, b, part + 4, column);
            put(d, c, part + 8, column);
            put(d, e, part + 12, column);
        }
    }
}

void deal_samples(const int16_t* in, int16_t* re, int16_t* im, int64_t stride) {
    deal(reinterpret_cast<const int32_t*>(in),
         [=](auto d, auto pairs, int row, int column) HWY_ATTR {
             const hn::Rebind<int16_t, decltype(d)> shorts;
             const auto low = hn::ShiftRight<16>(hn::ShiftLeft<16>(pairs));
             hn::StoreU(hn::DemoteTo(shorts, low), shorts, re + row * stride + column);
             hn::StoreU(hn::DemoteTo(shorts, hn::ShiftRight<16>(pairs)), shorts,
                        im + row * stride + column);
         });
}

void deal_levels(const int8_t* in, int8_t* out, int64_t stride) {
    deal(in, [=](auto d, auto values, int row, int column)
                 HWY_ATTR { hn::StoreU(values, d, out + row * stride + column); });
}

#endif

template <typename Tag>
HWY_INLINE hn::Vec<Tag> usable(Tag d, const float* in) {
    const auto value = hn::LoadU(d, in);
    return hn::IfThenElseZero(hn::Lt(hn::Abs(value), hn::Set(d, kLargestSample)), value);
}

template <typename Tag, typename Integer>
HWY_INLINE hn::Vec<Tag> usable(Tag d, const Integer* in) {
    return hn::ConvertTo(
        d, hn::PromoteTo(hn::RebindToSigned<Tag>(), hn::LoadU(hn::Rebind<Integer, Tag>(), in)));
}

// Converts whole vectors from `n` on, and leaves `n` where it stopped.
template <typename Tag, typename Value>
HWY_INLINE float quantize_vectors(Tag d, const Value* in, int& n, int count, float gain,
                                  int16_t* out) {
    const hn::Rebind<int16_t, Tag> shorts;
    const int lanes = static_cast<int>(hn::Lanes(d));
    auto peak = hn::Zero(d);
    for (; n + lanes <= count; n += lanes) {
        const auto value = usable(d, in + n);
        peak = hn::Max(peak, hn::Abs(value));
        hn::StoreU(hn::DemoteTo(shorts, hn::NearestInt(hn::Mul(value, hn::Set(d, gain)))), shorts,
                   out + n);
    }
    return hn::GetLane(hn::MaxOfLanes(d, peak));
}

// Most 16-bit input needs only a shift.
template <typename Value>
HWY_INLINE float shift_vectors(const Value* in, int& n, int count, float gain, int16_t* out) {
    if constexpr (std::is_same_v<Value, int16_t>) {
        if (gain < 1 || gain > 1 << 14) return 0;
        const hn::ScalableTag<int16_t> d;
        const int lanes = static_cast<int>(hn::Lanes(d));
        const auto factor = hn::Set(d, static_cast<int16_t>(gain));
        auto lowest = hn::Zero(d), highest = lowest;
        for (; n + lanes <= count; n += lanes) {
            const auto value = hn::LoadU(d, in + n);
            lowest = hn::Min(lowest, value);
            highest = hn::Max(highest, value);
            hn::StoreU(hn::Mul(value, factor), d, out + n);
        }
        return std::max<int>(-hn::GetLane(hn::MinOfLanes(d, lowest)),
                             hn::GetLane(hn::MaxOfLanes(d, highest)));
    }
    return 0;
}

// Highway dispatches plain functions only, so each type gets one.
#define GNSS_ICD_QUANTIZE(Value)                                                                 \
    float quantize_##Value(const Value* in, int count, float gain, int16_t* out) {               \
        int n = 0;                                                                               \
        return std::max({shift_vectors(in, n, count, gain, out),                                 \
                         quantize_vectors(hn::ScalableTag<float>(), in, n, count, gain, out),    \
                         quantize_vectors(hn::CappedTag<float, 1>(), in, n, count, gain, out)}); \
    }
GNSS_ICD_QUANTIZE(float)
GNSS_ICD_QUANTIZE(int16_t)
GNSS_ICD_QUANTIZE(int8_t)
#undef GNSS_ICD_QUANTIZE

}  // namespace HWY_NAMESPACE
}  // namespace simd
}  // namespace gnss_icd
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gnss_icd::simd {

HWY_EXPORT(correlate_rows);
HWY_EXPORT(deal_samples);
HWY_EXPORT(deal_levels);

void correlate_rows(const RowPiece& piece, const RowCarrier& carrier, Sample* sums) {
    HWY_DYNAMIC_DISPATCH(correlate_rows)(piece, carrier, sums);
}

void deal_samples(const int16_t* in, int16_t* re, int16_t* im, int64_t stride) {
    HWY_DYNAMIC_DISPATCH(deal_samples)(in, re, im, stride);
}

void deal_levels(const int8_t* in, int8_t* out, int64_t stride) {
    HWY_DYNAMIC_DISPATCH(deal_levels)(in, out, stride);
}

#define GNSS_ICD_DISPATCH(Value)                                             \
    HWY_EXPORT(quantize_##Value);                                            \
    template <>                                                              \
    float quantize(const Value* in, int count, float gain, int16_t* out) {   \
        return HWY_DYNAMIC_DISPATCH(quantize_##Value)(in, count, gain, out); \
    }
GNSS_ICD_DISPATCH(float)
GNSS_ICD_DISPATCH(int16_t)
GNSS_ICD_DISPATCH(int8_t)

}  // namespace gnss_icd::simd
#endif
