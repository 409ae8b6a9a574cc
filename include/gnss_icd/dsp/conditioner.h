// Takes DC, tones and values that are not numbers out of a sample stream.
#pragma once

#include <vector>

#include "gnss_icd/dsp/common.h"

namespace gnss_icd {

class Conditioner {
public:
    // The notches are `notch_width` cycles a sample wide.
    explicit Conditioner(double notch_width);

    void set_dc(Sample dc) { dc_ = dc; }
    void set_tones(const std::vector<double>& cycles_per_sample);

    // Returns how many values were not finite. The result does not depend on the calls' sizes.
    int64_t process(const Sample* in, int64_t count, Sample* out);

private:
    struct Notch {
        Complex turn;
        Complex expected;  // the tone at the next sample
    };

    double gain_;
    Sample dc_;
    std::vector<Notch> notches_;
};

}  // namespace gnss_icd
