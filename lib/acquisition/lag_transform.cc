// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/acquisition/lag_transform.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "acquisition/lag_transform.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "acquisition/butterfly-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace gnss_icd {
namespace simd {
namespace HWY_NAMESPACE {

using Plan = LagTransform::Plan;
constexpr int kColumns = LagTransform::kColumns;
// A row is its real parts and then its imaginary parts.
constexpr int kRowFloats = 2 * kColumns;
// So many rows fit the first-level cache.
constexpr int kCachedRows = 128;

// One pass of decimation in frequency over `length` rows. `read` takes a row and a column.
template <int kRadix, typename Read>
HWY_INLINE void pass(const Plan& plan, float* rows, int length, int turn_step, Read read) {
    const int span = length / kRadix;
    const Sample* turns = plan.column_turns.data();
    for (int row = 0; row < span; ++row) {
        for (int column = 0; column < kColumns; column += kLanes) {
            Phasors x[kRadix];
            GNSS_ICD_UNROLLED for (int n = 0; n < kRadix; ++n) x[n] = read(row + n * span, column);
            butterfly<kRadix>(x);
            GNSS_ICD_UNROLLED for (int n = 0; n < kRadix; ++n) {
                if (n > 0 && row > 0) x[n] = x[n] * repeat(turns[n * row * turn_step]);
                float* to = rows + (row + n * span) * kRowFloats + column;
                store(x[n], {to, to + kColumns});
            }
        }
    }
}

template <int kRadix>
void later_pass(const Plan& plan, float* rows, int length, int count) {
    const int turn_step = plan.rows / length;
    for (float* end = rows + count * kRowFloats; rows < end; rows += length * kRowFloats) {
        pass<kRadix>(plan, rows, length, turn_step, [rows](int row, int column) HWY_ATTR {
            const float* from = rows + row * kRowFloats + column;
            return load({from, from + kColumns});
        });
    }
}

// Finishes the transforms of `length` rows in `count` rows. What is large goes depth first.
void finish_columns(const Plan& plan, float* rows, int length, int count, size_t level) {
    if (level == plan.radices.size()) return;
    if (count > length && count > kCachedRows) {
        for (int first = 0; first < count; first += length) {
            finish_columns(plan, rows + first * kRowFloats, length, length, level);
        }
        return;
    }
    const int radix = plan.radices[level];
    (radix == 8 ? later_pass<8> : later_pass<4>)(plan, rows, length, count);
    finish_columns(plan, rows, length / radix, count, level + 1);
}

template <int kRadix>
void first_pass(const Plan& plan, ConstPlanes a, ConstPlanes b, float* rows) {
    pass<kRadix>(plan, rows, plan.rows, 1, [a, b](int row, int column) HWY_ATTR {
        const int n = row * kColumns + column;
        return times_conjugate(load(a + n), load(b + n));
    });
}

// From kLanes rows, one after the other, to one vector for each column.
HWY_INLINE void transpose(const float* rows, const int* places, Vector* columns) {
#if HWY_TARGET == HWY_AVX2
    // Shuffles across the halves of a vector are slow here, so the loads put each half in its
    // place.
    const Floats d;
    const hn::Half<Floats> half;
    const hn::Repartition<double, Floats> pairs;
    GNSS_ICD_UNROLLED for (int column = 0; column < kColumns; column += 4) {
        Vector x[4];
        GNSS_ICD_UNROLLED for (int n = 0; n < 4; ++n) {
            x[n] = hn::Combine(d, hn::Load(half, rows + places[n + 4] * kRowFloats + column),
                               hn::Load(half, rows + places[n] * kRowFloats + column));
        }
        GNSS_ICD_UNROLLED for (int n = 0; n < 2; ++n) {
            const auto a = hn::BitCast(
                pairs, n ? hn::InterleaveUpper(d, x[0], x[1]) : hn::InterleaveLower(d, x[0], x[1]));
            const auto b = hn::BitCast(
                pairs, n ? hn::InterleaveUpper(d, x[2], x[3]) : hn::InterleaveLower(d, x[2], x[3]));
            columns[column + 2 * n] = hn::BitCast(d, hn::InterleaveLower(pairs, a, b));
            columns[column + 2 * n + 1] = hn::BitCast(d, hn::InterleaveUpper(pairs, a, b));
        }
    }
#else
    GNSS_ICD_UNROLLED for (int n = 0; n < kColumns; ++n) {
        const int value = n * kLanes;
        columns[n] =
            hn::Load(Floats(), rows + places[value / kColumns] * kRowFloats + value % kColumns);
    }
#if HWY_TARGET != HWY_SCALAR
    // Each parting of the even and the odd values rotates the bits of their index by one.
    GNSS_ICD_UNROLLED for (int bit = 0; bit < 4; ++bit) {
        Vector parted[kColumns];
        GNSS_ICD_UNROLLED for (int n = 0; n < kColumns / 2; ++n) {
            parted[n] = hn::ConcatEven(Floats(), columns[2 * n + 1], columns[2 * n]);
            parted[n + kColumns / 2] = hn::ConcatOdd(Floats(), columns[2 * n + 1], columns[2 * n]);
        }
        GNSS_ICD_UNROLLED for (int n = 0; n < kColumns; ++n) columns[n] = parted[n];
    }
#endif
#endif
}

template <int kOutputs>
void last_pass(const Plan& plan, const float* rows, float* power) {
    const int count = plan.rows;
    for (int row = 0; row < count; row += kLanes) {
        const Sample* coarse = &plan.coarse_turns[row - row % kColumns];
        Vector re[kColumns], im[kColumns];
        transpose(rows, &plan.places[row], re);
        transpose(rows + kColumns, &plan.places[row], im);
        Phasors x[kColumns] = {{re[0], im[0]}};
        GNSS_ICD_UNROLLED for (int n = 1; n < kColumns; ++n) {
            const Phasors fine =
                load(ConstPlanes{plan.fine_re[n], plan.fine_im[n]} + row % kColumns);
            x[n] = Phasors{re[n], im[n]} * (fine * repeat(coarse[n]));
        }
        butterfly<kColumns>(x);
        GNSS_ICD_UNROLLED for (int n = 0; n < kOutputs; ++n) {
            float* sum = power + n * count + row;
            const Vector half = hn::MulAdd(x[n].im, x[n].im, hn::LoadU(Floats(), sum));
            hn::StoreU(hn::MulAdd(x[n].re, x[n].re, half), Floats(), sum);
        }
    }
}

void add_lag_power(const Plan& plan, ConstPlanes a, ConstPlanes b, float* rows, bool is_halved,
                   float* power) {
    const int radix = plan.radices[0];
    (radix == 5   ? first_pass<5>
     : radix == 4 ? first_pass<4>
     : radix == 3 ? first_pass<3>
                  : first_pass<2>)(plan, a, b, rows);
    finish_columns(plan, rows, plan.rows / radix, plan.rows, 1);
    (is_halved ? last_pass<kColumns / 2> : last_pass<kColumns>)(plan, rows, power);
}

}  // namespace HWY_NAMESPACE
}  // namespace simd
}  // namespace gnss_icd
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gnss_icd {
namespace simd {

HWY_EXPORT(add_lag_power);

static void add_lag_power(const LagTransform::Plan& plan, ConstPlanes a, ConstPlanes b, float* rows,
                          bool is_halved, float* power) {
    HWY_DYNAMIC_DISPATCH(add_lag_power)(plan, a, b, rows, is_halved, power);
}

}  // namespace simd

namespace {

// The first may be 2 to 5, and the others are 4 or 8.
std::vector<int> radices_of(int rows) {
    const int first = rows % 5 == 0 ? 5 : rows % 3 == 0 ? 3 : rows == 16 ? 2 : 4;
    std::vector<int> radices{first};
    rows /= first;
    require((rows & (rows - 1)) == 0, "the transform size must be a power of two times 1, 3 or 5");
    for (; rows > 1; rows /= radices.back()) radices.push_back(std::ilogb(rows) % 3 == 0 ? 8 : 4);
    return radices;
}

Sample turn(double cycles) {
    return Sample(std::polar(1.0, 2 * kPi * cycles));
}

}  // namespace

LagTransform::LagTransform(int size, int lags) : is_halved_(lags != size) {
    require(size > 0 && size % (kColumns * kColumns) == 0,
            "the transform size must be a multiple of 256");
    require(lags == size || 2 * lags == size, "a transform gives all its lags, or half");
    const int rows = plan_.rows = size / kColumns;
    plan_.radices = radices_of(rows);
    for (int row = 0; row < rows; ++row) {
        plan_.column_turns.push_back(turn(1.0 * row / rows));
        plan_.coarse_turns.push_back(turn(1.0 * (row % kColumns) * (row - row % kColumns) / size));
        // The digits of its number, in reverse.
        int place = 0, left = row;
        for (int radix : plan_.radices) place = place * radix + left % radix, left /= radix;
        plan_.places.push_back(place);
    }
    for (int column = 0; column < kColumns; ++column) {
        for (int row = 0; row < kColumns; ++row) {
            const Sample fine = turn(1.0 * column * row / size);
            plan_.fine_re[column][row] = fine.real();
            plan_.fine_im[column][row] = fine.imag();
        }
    }
}

void LagTransform::add_power(simd::ConstPlanes a, simd::ConstPlanes b, PlaneBuffer& scratch,
                             float* power) const {
    require(scratch.size() >= plan_.rows * kColumns, "the scratch space is too small");
    // The two planes lie one after the other, and serve as one array.
    simd::add_lag_power(plan_, a, b, scratch.planes().re, is_halved_, power);
}

}  // namespace gnss_icd
#endif
