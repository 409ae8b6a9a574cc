// SPDX-License-Identifier: GPL-3.0-or-later
// Takes DC, interference and values that are not numbers out of a sample stream.
#pragma once

#include <vector>

#include "gnss_icd/dsp/excision.h"

namespace gnss_icd {

class Conditioner {
public:
    // The notches are `notch_width` cycles a sample wide.
    explicit Conditioner(double notch_width);

    void set_dc(Sample dc) { dc_ = dc; }
    void set_tones(const std::vector<double>& cycles_per_sample);
    void set_sweep(const SweepSetup& setup) { sweep_.set(setup); }
    // It applies to what the sweep's canceller leaves.
    void set_blanking(double power) { blanker_.set_threshold(power); }

    // Returns how many values were not finite. The result does not depend on the calls' sizes.
    int64_t process(const Sample* in, int64_t count, Sample* out);

    // The same for I and Q in turn, as int16_t or int8_t. Full scale in is `gain` times full scale
    // out, and counts as one for the DC.
    template <typename Integer>
    void process(const Integer* in, int64_t count, float gain, int16_t* out);

private:
    struct Notch {
        Complex turn;
        Complex expected;  // the tone at the next sample
    };

    void notch(Sample* samples, int count);

    double gain_;
    Sample dc_;
    SweepCanceller sweep_;
    PulseBlanker blanker_;
    std::vector<Notch> notches_;
};

}  // namespace gnss_icd
