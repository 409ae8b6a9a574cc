// Carrier wipe-off and correlation over one code period.
#pragma once

#include <memory>
#include <vector>

#include "gnss_icd/dsp/carrier.h"
#include "gnss_icd/dsp/replica.h"

namespace gnss_icd {

// The local code and carrier at the first sample, and their advance per sample.
struct LocalSignal {
    int64_t period;
    double position;
    double position_step;
    double cycles;
    double cycles_step;
};

struct Correlation {
    Complex early;
    Complex prompt;
    Complex late;
    Complex prompt_first_half;
    Complex second_prompt;  // of the second replica, if there is one
};

class Correlator {
public:
    // The first replica is tracked. A second, the data beside a pilot, gets a prompt tap only.
    explicit Correlator(std::vector<std::shared_ptr<Replica>> replicas);

    Replica& tracked() const { return *replicas_[0]; }
    bool has_second() const { return replicas_.size() > 1; }

    // Samples from the prompt tap to the early and to the late one.
    int spacing() const { return spacing_; }

    // (early - late) / prompt for each sample by which the signal leads the replica.
    double discriminator_slope() const { return discriminator_slope_; }

    Correlation correlate(simd::ConstPlanes samples, int count, const LocalSignal& local);

    // The tracked replica's three taps at another spacing, of up to a chip.
    Correlation probe(simd::ConstPlanes samples, int count, const LocalSignal& local, int spacing);

private:
    void add_piece(simd::ConstPlanes samples, int first, int count, const LocalSignal& local,
                   int spacing, bool with_second, Correlation& sums);

    std::vector<std::shared_ptr<Replica>> replicas_;
    Carrier carrier_;
    int spacing_;
    double discriminator_slope_;
    double delay_debt_ = 0;
};

}  // namespace gnss_icd
