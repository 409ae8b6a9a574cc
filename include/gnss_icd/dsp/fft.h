// SPDX-License-Identifier: GPL-3.0-or-later
// One forward FFTW plan with its arrays.
#pragma once

#include <fftw3.h>

#include "gnss_icd/dsp/common.h"

namespace gnss_icd {

class Fft {
public:
    explicit Fft(int size);
    ~Fft();
    Fft(const Fft&) = delete;
    Fft& operator=(const Fft&) = delete;

    Sample* in() { return in_; }
    // Transforms in(), which it may overwrite, without scaling.
    const Sample* run();

private:
    Sample* in_;
    Sample* out_;
    fftwf_plan plan_;
};

}  // namespace gnss_icd
