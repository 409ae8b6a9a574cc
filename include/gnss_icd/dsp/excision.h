// SPDX-License-Identifier: GPL-3.0-or-later
// Takes pulses and a sweeping carrier out of a sample stream. Neither depends on the calls' sizes.
#pragma once

#include "gnss_icd/dsp/common.h"

namespace gnss_icd {

// Zeroes each sample above a power, and the few after it, which noise may have pulled below.
class PulseBlanker {
public:
    // Zero turns it off.
    void set_threshold(double power);
    bool is_on() const { return threshold_ > 0; }
    void process(Sample* samples, int count);

private:
    float threshold_ = 0;
    int held_ = 0;
};

struct SweepSetup {
    double power = 0;  // of the carrier; zero turns the canceller off
    // The share of each residual by which the notch moves, which sets its width. With zero there is
    // no notch: the carrier's amplitude is taken from each sample's, which follows a sweep of any
    // speed, and costs 3 dB (Capon, "Optimum coincidence procedures for detecting weak signals in
    // noise", 1960).
    double gain = 0;
    double cycles_per_sample = 0;  // where the notch starts
    bool is_strong = false;        // two samples show its frequency, so a jump can be followed
};

// A notch whose frequency a second-order loop steers.
class SweepCanceller {
public:
    void set(const SweepSetup& setup);
    bool is_on() const { return setup_.power > 0; }
    void process(Sample* samples, int count);

private:
    SweepSetup setup_;
    Complex expected_;
    Complex previous_;
    Complex turn_ = 1;
};

}  // namespace gnss_icd
