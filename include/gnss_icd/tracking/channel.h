// SPDX-License-Identifier: GPL-3.0-or-later
// A correlator with its code and carrier NCOs. What steers them lies outside.
#pragma once

#include <optional>

#include "gnss_icd/tracking/correlator.h"
#include "gnss_icd/tracking/period.h"
#include "gnss_icd/tracking/side_peak_guard.h"

namespace gnss_icd {

struct ChannelSetup {
    uint16_t signal;
    uint16_t prn;
    std::vector<std::shared_ptr<Replica>> replicas;  // the pilot, if any, then the data
    std::vector<int8_t> pattern;  // the pilot's overlay, or else a symbol's signs
    double data_phase_rad;        // from the pilot to the data
    double carrier_hz;
    double offset_hz;  // where the carrier lies in the input
    // The hand-over. Period number `period` begins `delay_s` after the next sample.
    int64_t period;
    double delay_s;
    double doppler_hz;
    double cn0_dbhz;
};

// Each period goes: begin_period(), correlate() until it is complete, end_period().
class Channel {
public:
    Channel(const ChannelSetup& setup, const LoopSettings& settings, int64_t now);

    void begin_period();
    bool correlate(const SampleStore& store, int64_t until) {
        return correlator_.advance(store, until);
    }
    Period end_period();
    const Correlator& correlator() const { return correlator_; }

    // It takes effect when the next period begins.
    void steer(const Steering& steering) { steering_ = steering; }

    const CarrierNco& carrier() const { return carrier_; }
    int64_t period() const { return period_; }
    double start_s() const { return (start_sample_ + start_fraction_) / sample_rate_hz_; }
    double period_fraction(int64_t sample) const {
        return ((sample - start_sample_) - start_fraction_) / length_;
    }

    double sample_rate_hz() const { return sample_rate_hz_; }
    double period_s() const { return period_s_; }
    double carrier_hz() const { return carrier_hz_; }

private:
    int64_t end_sample() const { return start_sample_ + ceil_to_int(start_fraction_ + length_); }
    bool is_probed() const;
    void follow(const Steering& steering);
    void move_start(double samples);

    Correlator correlator_;
    SidePeakGuard guard_;
    double sample_rate_hz_;
    double period_s_;
    double carrier_hz_;
    double offset_cycles_per_sample_;
    int64_t first_period_;
    double first_snr_;  // of a period, by the hand-over
    double noise_power_ = 0;

    // The period: its number, its start and its length in samples.
    int64_t period_;
    int64_t start_sample_;
    double start_fraction_ = 0;
    double length_ = 0;
    double offset_cycles_;  // the phase of the input offset at start_sample_
    double code_advance_chips_ = 0;
    double chips_per_s_ = 0;
    CarrierNco carrier_;  // at the start of the period
    std::optional<Steering> steering_;
};

}  // namespace gnss_icd
