// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/dsp/fft.h"

#include <mutex>
#include <new>

namespace gnss_icd {
namespace {

// FFTW's planner is not thread-safe.
std::mutex planner_mutex;

fftwf_complex* as_fftw(Sample* samples) {
    return reinterpret_cast<fftwf_complex*>(samples);
}

}  // namespace

Fft::Fft(int size) {
    require(size > 0 && size % 16 == 0, "the transform size must be a multiple of 16");
    // The gap keeps the two arrays from competing for the same cache sets.
    const size_t gap = 80;
    in_ = reinterpret_cast<Sample*>(fftwf_alloc_complex(2 * static_cast<size_t>(size) + gap));
    if (in_ == nullptr) throw std::bad_alloc();
    out_ = in_ + size + gap;
    // A measured plan would differ from run to run, and so would the last bits of every result.
    const std::lock_guard lock(planner_mutex);
    plan_ = fftwf_plan_dft_1d(size, as_fftw(in_), as_fftw(out_), FFTW_FORWARD,
                              FFTW_ESTIMATE | FFTW_DESTROY_INPUT);
}

Fft::~Fft() {
    const std::lock_guard lock(planner_mutex);
    fftwf_destroy_plan(plan_);
    fftwf_free(in_);
}

const Sample* Fft::run() {
    fftwf_execute(plan_);
    return out_;
}

}  // namespace gnss_icd
