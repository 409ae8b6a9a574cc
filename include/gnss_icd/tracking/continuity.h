// SPDX-License-Identifier: GPL-3.0-or-later
// Finds the breaks in a band's samples: the instants at which some may have been dropped.
//
// A drop of whole code periods leaves the codes in step, but steps each carrier by its Doppler
// times the drop. Any other drop takes the power from every channel, as a blockage of the whole sky
// does.
#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "gnss_icd/dsp/common.h"
#include "gnss_icd/tracking/carrier_nco.h"

namespace gnss_icd {

struct PhaseStep {
    double radians;
    double variance;
    double span;  // modulo which it is known
};

// What one channel shows of one instant.
struct ContinuityEvidence {
    bool was_strong = false;  // so that its loss would show, and it could pull in again
    bool is_present = false;  // afterwards
    std::optional<PhaseStep> step;
    double doppler_hz = 0;  // before, as is the C/N0
    double cn0_hz = 0;
};

class ContinuityMonitor {
public:
    // An instant is judged this long after it has passed.
    static constexpr double kLatencyS = 0.12;

    // One coherent integration, with what the track knew before it.
    struct Sum {
        double start_s;
        double end_s;
        Complex prompt;      // in standard deviations of the noise
        CarrierNco carrier;  // that turned the prompt, without the phase that all channels share
        double doppler_hz;
        double cn0_hz;  // zero without a signal
        bool is_phase_locked;
        bool is_pure;

        double middle_s() const { return (start_s + end_s) / 2; }
        double snr() const { return std::norm(prompt) - 1; }
    };
    void add(const Sum& sum) { sums_.push_back(sum); }
    // After a step that the track has made on purpose.
    void forget_phase();

    // A track that takes another's place has the same oscillator and the same echoes.
    double variance_scale() const { return variance_scale_; }
    void set_variance_scale(double scale) { variance_scale_ = scale; }

    // Of the instants between these two times. Call it for each span in turn.
    ContinuityEvidence judge(double first_s, double last_s);

private:
    std::optional<PhaseStep> step_within(size_t place) const;

    std::deque<Sum> sums_;
    double variance_scale_ = 1;  // by which this channel's steps have lately exceeded the model
    int steps_ = 0;
};

enum class Continuity {
    kUnbroken,
    kInterrupted,  // too few signals ran on to vouch for the samples
    kStepped       // the carriers stepped together
};

Continuity judge_band(const std::vector<ContinuityEvidence>& channels, bool is_vector,
                      bool is_moving);

}  // namespace gnss_icd
