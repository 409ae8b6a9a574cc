// SPDX-License-Identifier: GPL-3.0-or-later
// What the channels of a band share in vector tracking: the oscillator and the antenna's motion.
#pragma once

#include <vector>

#include "gnss_icd/tracking/joint_filter.h"
#include "gnss_icd/tracking/oscillator_loop.h"

namespace gnss_icd {

class VectorChannel;

// Each carrier is the common phase, which one wide loop follows, plus a phase of its own, which the
// joint filter follows. Both work on correlations that are turned after they were summed, so their
// bandwidth does not depend on how often the NCOs are steered.
class VectorController {
public:
    // Sets the weights and the noise models for the interval from `now_s` on.
    void retune(double now_s, double interval_s);

    bool is_moving() const { return speed_mps_ > 0; }
    void set_speed(double speed_mps) { speed_mps_ = speed_mps; }

    const OscillatorLoop& oscillator() const { return oscillator_; }
    // Whether some channel has had its signal lately. If none has, samples may have been dropped,
    // and nothing could correct a channel that coasts.
    bool supports_coasting() const { return unsupported_s_ < kLongestUnsupportedS; }

private:
    friend class VectorChannel;
    static constexpr double kLongestUnsupportedS = 0.2;

    void share_weights();

    OscillatorLoop oscillator_;
    JointFilter filter_;
    std::vector<VectorChannel*> channels_;
    std::vector<VectorChannel*> members_;  // in the filter's order
    double speed_mps_ = 0;
    double unsupported_s_ = 0;
};

}  // namespace gnss_icd
