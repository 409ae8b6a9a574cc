// SPDX-License-Identifier: GPL-3.0-or-later
// The vector loops. Each is compiled for every instruction set and chosen at run time.
// Every float array needs kPadding readable floats after its last element.
#pragma once

#include <string>
#include <vector>

#include "gnss_icd/dsp/common.h"

namespace gnss_icd::simd {

// Complex numbers as two arrays, which multiply without shuffles.
template <typename Float>
struct PlanesOf {
    Float* re;
    Float* im;
    PlanesOf operator+(int64_t offset) const { return {re + offset, im + offset}; }
    operator PlanesOf<const Float>() const { return {re, im}; }
};
using Planes = PlanesOf<float>;
using ConstPlanes = PlanesOf<const float>;

// A waveform between two tabulated delays: lower + weight * (upper - lower).
struct Blend {
    const float* lower;
    const float* upper;
    float weight;
};

struct RowStatistics {
    float sum;
    float max;
};

constexpr int kMaxTaps = 4;

// The instruction sets that this machine runs, best first.
std::vector<std::string> targets();
// Restricts every loop to one instruction set; an empty name restores the best.
void use_target(const std::string& name);

// Interleaved to planes. Values that are not finite become zero. `in` needs no padding.
void split(const Sample* in, int count, Planes out);
// out[n] = in[n] - offset. Values that are not finite become zero, and are counted. No padding.
int subtract(const Sample* in, Sample offset, int count, Sample* out);
// Planes to interleaved. `out` needs no padding.
void interleave(ConstPlanes in, int count, Sample* out);

// sums[tap] = sum over n of samples[n] * conj(carrier[n]) * replicas[tap][n], for 3 or 4 taps.
void correlate(ConstPlanes samples, ConstPlanes carrier, const float* const* replicas, int taps,
               int count, Sample* sums);

// gain * carrier[n] * waveform[n]. The carrier is a pure tone, of which only the first kToneSamples
// are read, and the first is 1.
constexpr int kToneSamples = 64;
struct Signal {
    ConstPlanes carrier;
    Sample gain;
    Blend waveform;
};
// Adds each signal to the first `count` samples of `out`. `count` is at most kPiece.
void add_signals(const Signal* signals, int signal_count, int count, Planes out);

// Fills kPiece samples with Gaussian noise of `sigma` on each axis, a function of `key` alone.
void fill_noise(Planes out, float sigma, uint64_t key);

// out[k] = sum over i of in[starts[k] + i] * filters[k][i]. `length` is a multiple of 16.
void filter_at(ConstPlanes in, const int64_t* starts, const float* const* filters, int length,
               int count, Planes out);

// A filter that is tabulated at `phases` + 1 places within one value. `length` is a multiple of 8.
struct Polyphase {
    const float* weights;
    int length;
    int phases;
    int stride = 1;  // so many values share each time
};
// out[n] is the filter's output at first + n * step, which counts from in[0] to its first weight.
// Those times must fit an int.
void resample(const float* in, Polyphase filter, double first, double step, int64_t count,
              float* out);

// `count` is a multiple of kPadding in both.
RowStatistics row_statistics(const float* row, int count);
// With ratio = scale * row[n]: raises highest[n] to it, and puts it in place of last[n]. Returns
// the largest sum of the two.
float keep_ratios(const float* row, float scale, int count, float* highest, float* last);

}  // namespace gnss_icd::simd
