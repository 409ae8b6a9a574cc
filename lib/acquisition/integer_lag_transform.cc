// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/acquisition/integer_lag_transform.h"

#include <cstring>

#include "gnss_icd/dsp/conversion.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "acquisition/integer_lag_transform.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "acquisition/butterfly-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace gnss_icd {
namespace simd {
namespace HWY_NAMESPACE {
namespace {

using Plan = IntegerLagTransform::Plan;
using Turn = IntegerLagTransform::Turn;
constexpr int kColumns = IntegerLagTransform::kColumns;
// A row is its real parts and then its imaginary parts.
constexpr int kRowValues = 2 * kColumns;
// So many rows fit the first-level cache.
constexpr int kCachedRows = 256;

using Shorts = hn::CappedTag<int16_t, kColumns>;
using Short = hn::Vec<Shorts>;
constexpr int kShortLanes = hn::MaxLanes(Shorts());

struct Integers {
    Short re;
    Short im;

    HWY_INLINE Integers() {}
    HWY_INLINE Integers(Short real, Short imaginary) : re(real), im(imaginary) {}
};

HWY_INLINE Integers load_integers(IntegerPlanes from) {
    return {hn::LoadU(Shorts(), from.re), hn::LoadU(Shorts(), from.im)};
}

HWY_INLINE Short broadcast(const int16_t* pair) {
#if HWY_TARGET == HWY_SCALAR
    return hn::Set(Shorts(), *pair);
#else
    int32_t both;
    std::memcpy(&both, pair, sizeof both);
    return hn::BitCast(Shorts(), hn::Set(hn::RepartitionToWide<Shorts>(), both));
#endif
}

HWY_INLINE Integers broadcast(const Turn& turn) {
    return {broadcast(turn.re), broadcast(turn.im)};
}

HWY_INLINE Short fraction_of(float value) {
    return hn::Set(Shorts(), static_cast<int16_t>(std::lround(32767 * value)));
}

HWY_INLINE Integers operator+(Integers a, Integers b) {
    return {hn::Add(a.re, b.re), hn::Add(a.im, b.im)};
}

HWY_INLINE Integers operator-(Integers a, Integers b) {
    return {hn::Sub(a.re, b.re), hn::Sub(a.im, b.im)};
}

HWY_INLINE Integers plus_j(Integers a, Integers b) {
    return {hn::Sub(a.re, b.im), hn::Add(a.im, b.re)};
}

HWY_INLINE Integers minus_j(Integers a, Integers b) {
    return {hn::Add(a.re, b.im), hn::Sub(a.im, b.re)};
}

HWY_INLINE Integers operator*(Integers a, Short factor) {
    return {hn::MulFixedPoint15(a.re, factor), hn::MulFixedPoint15(a.im, factor)};
}

HWY_INLINE Integers operator*(Integers a, Integers b) {
    return plus_j(a * b.re, a * b.im);
}

HWY_INLINE Integers scaled(Integers a, float factor) {
    return a * fraction_of(factor);
}

HWY_INLINE Integers add_scaled(Integers sum, Integers a, float factor) {
    return sum + scaled(a, factor);
}

HWY_INLINE Integers turned(Integers a, float cos, float sin) {
    // A quarter turn needs no product.
    const Integers zero(hn::Zero(Shorts()), hn::Zero(Shorts()));
    if (std::abs(cos) < 1e-6f && sin > 0) return plus_j(zero, a);
    return plus_j(scaled(a, cos), scaled(a, sin));
}

// One pass of decimation in frequency over `length` rows. `read` takes a row and a column.
template <int kRadix, bool kTurns, typename Read>
HWY_INLINE void pass(const Turn* turns, int16_t* rows, int length, Read read) {
    const int span = kTurns ? length / kRadix : 1;
    for (int row = 0; row < span; ++row, turns += kRadix) {
        for (int column = 0; column < kColumns; column += kShortLanes) {
            Integers x[kRadix];
            GNSS_ICD_UNROLLED for (int n = 0; n < kRadix; ++n) x[n] = read(row + n * span, column);
            butterfly<kRadix>(x);
            GNSS_ICD_UNROLLED for (int n = 0; n < kRadix; ++n) {
                if (kTurns) x[n] = n ? x[n] * broadcast(turns[n]) : x[n] * broadcast(turns->re);
                int16_t* to = rows + (row + n * span) * kRowValues + column;
                hn::StoreU(x[n].re, Shorts(), to);
                hn::StoreU(x[n].im, Shorts(), to + kColumns);
            }
        }
    }
}

template <int kRadix>
void first_pass(const Plan& plan, IntegerPlanes a, IntegerPlanes b, int16_t* rows) {
    pass<kRadix, true>(plan.turns[0].data(), rows, plan.rows, [a, b](int row, int column) HWY_ATTR {
        const int n = row * kColumns + column;
        const Integers x = load_integers(a + n), y = load_integers(b + n);
        return minus_j(x * y.re, x * y.im);
    });
}

template <int kRadix, bool kTurns>
void later_pass(const Turn* turns, int16_t* rows, int length, int count) {
    for (int16_t* end = rows + count * kRowValues; rows < end; rows += length * kRowValues) {
        pass<kRadix, kTurns>(turns, rows, length, [rows](int row, int column) HWY_ATTR {
            const int16_t* from = rows + row * kRowValues + column;
            return load_integers({from, from + kColumns});
        });
    }
}

// Finishes the transforms of `length` rows in `count` rows. What is large goes depth first.
void finish_columns(const Plan& plan, int16_t* rows, int length, int count, size_t level) {
    if (count > length && count > kCachedRows) {
        for (int first = 0; first < count; first += length) {
            finish_columns(plan, rows + first * kRowValues, length, length, level);
        }
        return;
    }
    const int radix = plan.radices[level];
    const Turn* turns = plan.turns[level].data();
    if (length == radix) {
        (radix == 8 ? later_pass<8, false> : later_pass<4, false>)(turns, rows, length, count);
        return;
    }
    (radix == 8 ? later_pass<8, true> : later_pass<4, true>)(turns, rows, length, count);
    finish_columns(plan, rows, length / radix, count, level + 1);
}

#if HWY_TARGET == HWY_SCALAR

HWY_INLINE void transpose(const int16_t* rows, Short* columns) {
    for (int n = 0; n < kColumns; ++n) columns[n] = hn::Set(Shorts(), rows[n]);
}

HWY_INLINE void add_norms(Integers x, int lane, float* power) {
    const float re = 65536.0f * hn::GetLane(x.re), im = 65536.0f * hn::GetLane(x.im);
    power[lane / 2 + lane % 2 * kColumns / 2] += re * re + im * im;
}

#else

template <typename Unit>
HWY_INLINE void interleave_pair(Short a, Short b, Short* out) {
    const hn::Repartition<Unit, Shorts> d;
    out[0] = hn::BitCast(Shorts(), hn::InterleaveLower(d, hn::BitCast(d, a), hn::BitCast(d, b)));
    out[1] = hn::BitCast(Shorts(), hn::InterleaveUpper(d, hn::BitCast(d, a), hn::BitCast(d, b)));
}

// From one row for each lane to one vector for each column, in squares of eight by eight.
HWY_INLINE void transpose(const int16_t* rows, Short* columns) {
    const hn::CappedTag<int16_t, 8> eight;
    GNSS_ICD_UNROLLED for (int column = 0; column < kColumns; column += 8) {
        Short x[8], y[8];
        GNSS_ICD_UNROLLED for (int n = 0; n < 8; ++n) {
            const auto lower = hn::LoadU(eight, rows + n * kRowValues + column);
#if HWY_MAX_BYTES > 16
            x[n] = hn::Combine(Shorts(), hn::LoadU(eight, rows + (n + 8) * kRowValues + column),
                               lower);
#else
            x[n] = lower;
#endif
        }
        GNSS_ICD_UNROLLED for (int n = 0; n < 8; n += 2) {
            interleave_pair<int16_t>(x[n], x[n + 1], y + n);
        }
        GNSS_ICD_UNROLLED for (int n : {0, 1, 4, 5}) {
            interleave_pair<int32_t>(y[n], y[n + 2], x + n + n % 2);
        }
        GNSS_ICD_UNROLLED for (int n = 0; n < 4; ++n) {
            interleave_pair<int64_t>(x[n], x[n + 4], columns + column + 2 * n);
        }
    }
}

// The even lanes hold the first eight of 16 lags, so that widening them needs no shuffle.
HWY_INLINE void add_norms(Integers x, int lane, float* power) {
    const hn::RepartitionToWide<Shorts> pairs;
    const hn::Rebind<float, decltype(pairs)> d;
    GNSS_ICD_UNROLLED for (int odd = 0; odd < 2; ++odd) {
        float* to = power + lane / 2 + odd * kColumns / 2;
        auto sum = hn::LoadU(d, to);
        GNSS_ICD_UNROLLED for (int part = 0; part < 2; ++part) {
            const auto both = hn::BitCast(pairs, part ? x.im : x.re);
            const auto value = hn::ConvertTo(
                d, odd ? hn::And(both, hn::Set(pairs, -65536)) : hn::ShiftLeft<16>(both));
            sum = hn::MulAdd(value, value, sum);
        }
        hn::StoreU(sum, d, to);
    }
}

#endif

template <int kOutputs>
void last_pass(const Plan& plan, const int16_t* rows, float* power) {
    const int count = plan.rows;
    // The rows lie a power of two apart, so the cache cannot hold 16 of them where they are.
    HWY_ALIGN_MAX int16_t gathered[2][kColumns * kRowValues];
    const auto gather = [&](int row) HWY_ATTR {
        int16_t* to = gathered[row / kColumns % 2];
        for (int n = 0; n < kColumns; ++n, to += kRowValues) {
            const int16_t* from = rows + plan.places[row + n];
            for (int k = 0; k < kRowValues; k += kShortLanes) {
                hn::Store(hn::Load(Shorts(), from + k), Shorts(), to + k);
            }
        }
    };
    gather(0);
    for (int row = 0; row < count; row += kColumns) {
        if (row + kColumns < count) gather(row + kColumns);
        const Turn* coarse = &plan.coarse_turns[row];
        for (int lane = 0; lane < kColumns; lane += kShortLanes) {
            Short re[kColumns], im[kColumns];
            const int16_t* own = gathered[row / kColumns % 2] + lane * kRowValues;
            transpose(own, re);
            transpose(own + kColumns, im);
            Integers x[kColumns] = {scaled({re[0], im[0]}, 1.0f / kColumns)};
            GNSS_ICD_UNROLLED for (int n = 1; n < kColumns; ++n) {
                const Integers fine =
                    load_integers({plan.fine_re[n] + lane, plan.fine_im[n] + lane});
                x[n] = Integers(re[n], im[n]) * (fine * broadcast(coarse[n]));
            }
            butterfly<kColumns>(x);
            GNSS_ICD_UNROLLED for (int n = 0; n < kOutputs; ++n) {
                add_norms(x[n], lane, power + n * count + row);
            }
        }
    }
}

}  // namespace

void add_integer_power(const Plan& plan, IntegerPlanes a, IntegerPlanes b, int16_t* rows,
                       bool is_halved, float* power) {
    const int radix = plan.radices[0];
    (radix == 5   ? first_pass<5>
     : radix == 4 ? first_pass<4>
     : radix == 3 ? first_pass<3>
                  : first_pass<2>)(plan, a, b, rows);
    finish_columns(plan, rows, plan.rows / radix, plan.rows, 1);
    (is_halved ? last_pass<kColumns / 2> : last_pass<kColumns>)(plan, rows, power);
}

float largest_comb_energy(ConstPlanes spectrum, int combs, int teeth) {
    Vector largest = hn::Zero(Floats());
    for (int comb = 0; comb < combs; comb += kLanes) {
        Vector energy = hn::Zero(Floats());
        for (int tooth = 0; tooth < teeth; ++tooth) {
            const Phasors x = load(spectrum + (comb + tooth * combs));
            energy = hn::Add(energy, times_conjugate(x, x).re);
        }
        largest = hn::Max(largest, energy);
    }
    return hn::GetLane(hn::MaxOfLanes(Floats(), largest));
}

}  // namespace HWY_NAMESPACE
}  // namespace simd
}  // namespace gnss_icd
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gnss_icd {
namespace simd {

HWY_EXPORT(add_integer_power);
HWY_EXPORT(largest_comb_energy);

static void add_integer_power(const IntegerLagTransform::Plan& plan, IntegerPlanes a,
                              IntegerPlanes b, int16_t* rows, bool is_halved, float* power) {
    HWY_DYNAMIC_DISPATCH(add_integer_power)(plan, a, b, rows, is_halved, power);
}

static float largest_comb_energy(ConstPlanes spectrum, int combs, int teeth) {
    return HWY_DYNAMIC_DISPATCH(largest_comb_energy)(spectrum, combs, teeth);
}

}  // namespace simd

namespace {

// The rest of the range is left for rounding errors.
constexpr float kLargestNorm = 32000;

IntegerLagTransform::Turn in_integers(Sample turn) {
    const auto re = static_cast<int16_t>(std::lround(32767 * turn.real())),
               im = static_cast<int16_t>(std::lround(32767 * turn.imag()));
    return {{re, re}, {im, im}};
}

}  // namespace

IntegerBuffer::IntegerBuffer(int64_t size)
    : size_(size), values_(hwy::AllocateAligned<int16_t>(static_cast<size_t>(2 * size))) {
    if (!values_) throw std::bad_alloc();
}

IntegerBuffer::IntegerBuffer(const PlaneBuffer& floats, float gain) : IntegerBuffer(floats.size()) {
    simd::floats_to_integers(floats.planes().re, size_, gain, 0, data());
    simd::floats_to_integers(floats.planes().im, size_, gain, 0, data() + size_);
}

IntegerLagTransform::IntegerLagTransform(const LagTransform& floats)
    : is_halved_(floats.is_halved()) {
    const LagTransform::Plan& model = floats.plan();
    const int rows = plan_.rows = model.rows;
    const std::vector<int>& radices = plan_.radices = model.radices;
    comb_teeth_ = radices[0] * radices[1];
    plan_.turns.resize(radices.size());
    for (int level = 0, length = rows; length > radices[level]; length /= radices[level++]) {
        const float gain = level ? 1.0f / radices[level + 1] : 1;
        for (int row = 0; row < length / radices[level]; ++row) {
            for (int n = 0; n < radices[level]; ++n) {
                const Sample turn = model.column_turns[n * row * (rows / length)];
                plan_.turns[level].push_back(in_integers(gain * turn));
            }
        }
    }
    const auto row_in = [](int lane) { return lane / 2 + lane % 2 * kColumns / 2; };
    for (int row = 0; row < rows; ++row) {
        const int lane = row % kColumns;
        plan_.places.push_back(2 * kColumns * model.places[row - lane + row_in(lane)]);
        plan_.coarse_turns.push_back(in_integers(model.coarse_turns[row] * (1.0f / kColumns)));
    }
    for (int column = 0; column < kColumns; ++column) {
        for (int lane = 0; lane < kColumns; ++lane) {
            const int row = row_in(lane);
            const Turn fine = in_integers({model.fine_re[column][row], model.fine_im[column][row]});
            plan_.fine_re[column][lane] = fine.re[0];
            plan_.fine_im[column][lane] = fine.im[0];
        }
    }
}

IntegerSpectra IntegerLagTransform::quantize(const std::vector<PlaneBuffer>& spectra) const {
    const int combs = plan_.rows * kColumns / comb_teeth_;
    float energy = 0;
    for (const PlaneBuffer& each : spectra) {
        energy = std::max(energy, simd::largest_comb_energy(each.planes(), combs, comb_teeth_));
    }
    if (!std::isnormal(energy)) return {};
    IntegerSpectra integers{{}, kLargestNorm / std::sqrt(energy)};
    for (const PlaneBuffer& each : spectra) integers.buffers.emplace_back(each, integers.gain);
    return integers;
}

double IntegerLagTransform::power_unit(const IntegerSpectra& a, const IntegerSpectra& b) const {
    const double gain = 1.0 * a.gain * b.gain / 32768 * comb_teeth_ / (plan_.rows * kColumns);
    return 1 / (gain * gain * kStepPower);
}

void IntegerLagTransform::add_power(IntegerPlanes a, IntegerPlanes b, IntegerBuffer& scratch,
                                    float* power) const {
    require(scratch.size() >= plan_.rows * kColumns, "the scratch space is too small");
    simd::add_integer_power(plan_, a, b, scratch.data(), is_halved_, power);
}

}  // namespace gnss_icd
#endif
