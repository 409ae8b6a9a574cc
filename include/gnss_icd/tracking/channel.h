// Tracks one signal of one satellite.
#pragma once

#include <memory>
#include <vector>

#include "gnss_icd/tracking/correlator.h"
#include "gnss_icd/tracking/doppler_fit.h"
#include "gnss_icd/tracking/lock_monitor.h"
#include "gnss_icd/tracking/loops.h"
#include "gnss_icd/tracking/overlay_sync.h"
#include "gnss_icd/tracking/record.h"
#include "gnss_icd/tracking/side_peak_guard.h"
#include "gnss_icd/tracking/symbol_sync.h"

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

struct Measurement {
    uint16_t prn;
    uint16_t track;
    int64_t period;  // the code phase is period + period_fraction
    double period_fraction;
    double carrier_cycles;  // the integral of the Doppler
    double doppler_hz;
    double cn0_dbhz;
    bool phase_locked;
    double lock_time_s;  // since the carrier may last have slipped
    bool half_cycle_resolved;
    double fade_age_s;  // since the signal's power last fell away
};

class Channel {
public:
    Channel(const ChannelSetup& setup, uint16_t track, int64_t now);

    // The samples [first_sample(), end_sample()) are the next period.
    int64_t first_sample() const { return start_sample_ + ceil_to_int(start_fraction_); }
    int64_t end_sample() const { return start_sample_ + ceil_to_int(start_fraction_ + length_); }

    // `samples` points at first_sample().
    Record track_period(simd::ConstPlanes samples);

    Measurement measure(int64_t sample) const;
    const LockMonitor& lock() const { return lock_; }
    // Whether the last period showed the overlay's phase, or that the peak was a side peak.
    bool found_overlay() const { return found_overlay_; }
    bool left_side_peak() const { return left_side_peak_; }
    uint16_t prn() const { return record_.prn; }
    bool has_pilot() const { return correlator_.has_second(); }
    double sample_rate_hz() const { return sample_rate_hz_; }
    double period_s() const { return period_s_; }
    double carrier_hz() const { return carrier_hz_; }
    double doppler_hz() const { return carrier_.hz; }
    double carrier_cycles(int64_t sample) const;
    double cn0_dbhz() const { return record_.cn0_dbhz; }
    // The last Doppler that was worth trusting.
    double locked_doppler_hz() const { return locked_doppler_hz_; }

private:
    bool knows_signs() const;
    // Whether the carrier's phase is known over the whole circle, and not only modulo half.
    bool is_pure() const { return has_pilot() && knows_signs(); }
    int sign(int64_t period) const;
    void synchronize(const Record& record);
    void turn_carrier_over();
    void move_start(double samples);
    double start_s() const { return (start_sample_ + start_fraction_) / sample_rate_hz_; }
    void plan_period();
    int next_integration_periods() const;
    void integrate(const Correlation& sums, double noise_power);
    void close_loops();
    void watch_for_fades(double power);
    void watch_for_slips();
    void break_count();
    void steer_carrier(double seconds, double weight);
    void steer_code(double seconds);
    Record describe(const Correlation& sums, int64_t end);

    Correlator correlator_;
    SidePeakGuard guard_;
    SymbolSync symbol_sync_;
    OverlaySync overlay_sync_;
    double sample_rate_hz_;
    double period_s_;
    double carrier_hz_;
    double offset_cycles_per_sample_;
    Complex data_rotation_;
    LockMonitor lock_;
    Record record_{};

    // The next period: its number, its start and its length in samples.
    int64_t period_;
    int64_t first_period_;
    int64_t start_sample_;
    double start_fraction_ = 0;
    double length_ = 0;
    double offset_cycles_ = 0;  // the phase of the input offset at start_sample_
    CarrierLoop carrier_;       // at the start of the period
    CodeLoop code_;
    DopplerFit doppler_fit_;

    Integration integration_;
    int integration_periods_ = 0;
    Complex previous_prompt_;
    Complex last_prompts_[2];  // the newer first
    double prompt_power_ = 0;  // recent mean, per period squared
    double noise_power_ = 0;   // recent mean, of one period
    double in_phase_ = 0;      // recent mean, positive while the carrier does not slip
    int64_t locked_periods_ = 0;
    int64_t faded_period_;  // the last in which the power had fallen away
    int dips_ = 0;          // integrations in a row with little power
    double locked_doppler_hz_;
    Complex recent_prompts_[8];  // by period, to tell which way up the pilot is
    bool found_overlay_ = false;
    bool left_side_peak_ = false;
};

}  // namespace gnss_icd
