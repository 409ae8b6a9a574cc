// A correlator with its code and carrier NCOs. What steers them lies outside.
#pragma once

#include "gnss_icd/tracking/correlator.h"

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

// The Doppler, its rate and its integral.
struct CarrierNco {
    double cycles = 0;
    double hz = 0;
    double hz_per_s = 0;

    double cycles_after(double seconds) const { return cycles + seconds * hz_after(seconds / 2); }
    double hz_after(double seconds) const { return hz + hz_per_s * seconds; }

    void advance(double seconds) {
        cycles = cycles_after(seconds);
        hz = hz_after(seconds);
    }
};

// Each period goes: begin_period(), correlate() until it is complete, end_period(). The NCOs may be
// steered between the end of one and the beginning of the next.
class Channel {
public:
    Channel(const ChannelSetup& setup, int64_t now);

    void begin_period(int probe_spacing);
    bool correlate(const SampleStore& store, int64_t until) {
        return correlator_.advance(store, until);
    }
    void end_period();
    const Correlator& correlator() const { return correlator_; }

    // At the start of the period.
    CarrierNco& carrier() { return carrier_; }
    const CarrierNco& carrier() const { return carrier_; }
    void advance_code(double samples) { move_start(-samples); }
    // What the code runs faster than the carrier's Doppler implies.
    void set_code_rate(double chips_per_s) { chips_per_s_ = chips_per_s; }

    int64_t period() const { return period_; }
    double start_s() const { return (start_sample_ + start_fraction_) / sample_rate_hz_; }
    int64_t end_sample() const { return start_sample_ + ceil_to_int(start_fraction_ + length_); }
    double period_fraction(int64_t sample) const { return since_start(sample) / length_; }
    double seconds_into_period(int64_t sample) const {
        return since_start(sample) / sample_rate_hz_;
    }
    double carrier_cycles(int64_t sample) const {
        return carrier_.cycles_after(seconds_into_period(sample));
    }

    double sample_rate_hz() const { return sample_rate_hz_; }
    double period_s() const { return period_s_; }
    double carrier_hz() const { return carrier_hz_; }

private:
    double since_start(int64_t sample) const { return (sample - start_sample_) - start_fraction_; }
    void move_start(double samples);

    Correlator correlator_;
    double sample_rate_hz_;
    double period_s_;
    double carrier_hz_;
    double offset_cycles_per_sample_;

    // The period: its number, its start and its length in samples.
    int64_t period_;
    int64_t start_sample_;
    double start_fraction_ = 0;
    double length_ = 0;
    double offset_cycles_;  // the phase of the input offset at start_sample_
    double chips_per_s_ = 0;
    CarrierNco carrier_;
};

}  // namespace gnss_icd
