// SPDX-License-Identifier: GPL-3.0-or-later
// The vector loops of tracking, which work on integers.
//
// Samples and replicas are dealt into 16 rows: value n lies in row n % 16, column n / 16. A vector
// holds neighbouring columns of one row, and a multiply-add joins them in pairs. After the 16 rows,
// each lane thus has the sum of a span of 32 consecutive samples. Doppler turns the phase little
// within a span, so only these sums need the carrier, and not each sample.
#pragma once

#include "gnss_icd/dsp/simd.h"

namespace gnss_icd::simd {

constexpr int kRows = 16;
constexpr int kSpan = 2 * kRows;
// The loops read and write whole blocks, so the arrays must have room up to the end of one.
constexpr int kBlockColumns = 32;
constexpr int kBlock = kRows * kBlockColumns;
constexpr int kLongestPiece = 8 * kBlock;

// Value 16 * c + r, counted from some first one, is at base[offsets[r] + c], for r up to 17.
template <typename Value>
struct Rows {
    Value* base;
    const int32_t* offsets;
};

struct RowCarrier {
    // The conjugate carrier for each span.
    float re[kLongestPiece / kSpan];
    float im[kLongestPiece / kSpan];
    // A fast carrier is also wiped off each sample of a span, which halves the sums. For row r
    // these hold the conjugate carrier of samples r and r + 16, times 2^14.
    bool is_fast;
    int16_t row_re[kRows][2];
    int16_t row_im[kRows][2];
};

// Where the next piece starts in the channel's two replicas, for prefetching; a null base turns
// that off. The loop spreads the prefetches over its rows, which is faster than one burst for each
// piece.
struct UpcomingRows {
    Rows<const int8_t> first;
    const int8_t* second;  // in place of first.base
};

struct RowPiece {
    Rows<const int16_t> re;
    const int16_t* im;  // in place of re.base
    // The late, prompt and early replica, and one more unless its base is null.
    Rows<const int8_t> taps[kMaxTaps];
    bool are_neighbours;  // the first three are one sample apart
    int count;            // up to kLongestPiece
    UpcomingRows upcoming;
};

// sums[tap] = sum over n of sample[n] * taps[tap][n] * carrier[n]
void correlate_rows(const RowPiece& piece, const RowCarrier& carrier, Sample* sums);

// out[n] = in[n] * gain, rounded, for float, int16_t or int8_t. Values that are not finite become
// zero. Returns the largest magnitude in `in`. If that clips, `out` is of no use. `gain` is a
// power of two, and no array needs padding.
template <typename Value>
float quantize(const Value* in, int count, float gain, int16_t* out);

// Each deals one block into rows that lie `stride` apart. The first takes I and Q in turn.
void deal_samples(const int16_t* in, int16_t* re, int16_t* im, int64_t stride);
void deal_levels(const int8_t* in, int8_t* out, int64_t stride);

}  // namespace gnss_icd::simd
