// One FFTW plan with its arrays.
#pragma once

#include <fftw3.h>

#include "gnss_icd/dsp/common.h"

namespace gnss_icd {

class Fft {
public:
    enum class Direction { kForward = FFTW_FORWARD, kInverse = FFTW_BACKWARD };

    Fft(int size, Direction direction);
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
