// SPDX-License-Identifier: GPL-3.0-or-later
// Between floats and the integers of sample files: int8_t, uint8_t or int16_t. No array needs
// padding.
#pragma once

#include "gnss_icd/dsp/simd.h"

namespace gnss_icd::simd {

// out[n] = (in[n] - zero) * scale
template <typename Integer>
void integers_to_floats(const Integer* in, int64_t count, float zero, float scale, float* out);

// out[n] = in[n] * scale + zero, rounded to even and saturated. NaN is taken for zero.
template <typename Integer>
void floats_to_integers(const float* in, int64_t count, float scale, float zero, Integer* out);

// Separate I and Q arrays to interleaved integers, scaled, rounded to even and saturated. The input
// must be finite.
template <typename Integer>
void planes_to_integers(ConstPlanes in, int count, float scale, Integer* out);

// out[n] = in[n] * scale + offset, rounded and saturated, for `count` interleaved I/Q samples.
template <typename Integer>
void rescale(const Integer* in, int64_t count, float scale, Sample offset, int16_t* out);

}  // namespace gnss_icd::simd
