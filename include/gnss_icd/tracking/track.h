// One signal of one satellite: its channel, what steers it, and what its correlations show.
#pragma once

#include "gnss_icd/sync/overlay_sync.h"
#include "gnss_icd/sync/symbol_sync.h"
#include "gnss_icd/tracking/doppler_fit.h"
#include "gnss_icd/tracking/record.h"
#include "gnss_icd/tracking/scalar_controller.h"
#include "gnss_icd/tracking/side_peak_guard.h"

namespace gnss_icd {

struct Measurement {
    uint16_t signal;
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

class Track {
public:
    Track(const ChannelSetup& setup, uint16_t number, int64_t now);

    // Correlates up to the sample `until`, but not past the end of the period. When that returns
    // true, close_period() must follow.
    bool correlate(const SampleStore& store, int64_t until) {
        return channel_.correlate(store, until);
    }
    const Record& close_period();

    Measurement measure(int64_t sample) const;
    const Channel& channel() const { return channel_; }
    const LockMonitor& lock() const { return lock_; }
    // Whether the last period showed the overlay's phase, or that the peak was a side peak.
    bool found_overlay() const { return found_overlay_; }
    bool left_side_peak() const { return left_side_peak_; }
    uint16_t signal() const { return record_.signal; }
    uint16_t prn() const { return record_.prn; }
    bool has_pilot() const { return channel_.correlator().has_second(); }
    double doppler_hz() const { return channel_.carrier().hz; }
    double cn0_dbhz() const { return record_.cn0_dbhz; }
    // The last Doppler that was worth trusting.
    double locked_doppler_hz() const { return locked_doppler_hz_; }

private:
    bool knows_signs() const;
    // Whether the carrier's phase is known over the whole circle, and not only modulo half.
    bool is_pure() const { return has_pilot() && knows_signs(); }
    bool is_probed() const;
    int sign(int64_t period) const;
    void synchronize();
    void turn_carrier_over();
    void begin_period();
    int next_integration_periods() const;
    void integrate(const Correlation& sums, double noise_power);
    void close_integration();
    void watch_for_fades(double power);
    void watch_for_slips();
    void break_count();
    void describe(const Correlation& sums);

    Channel channel_;
    ScalarController controller_;
    SidePeakGuard guard_;
    SymbolSync symbol_sync_;
    OverlaySync overlay_sync_;
    double period_s_;
    Complex data_rotation_;
    LockMonitor lock_;
    Record record_{};  // of the last period that was complete
    int64_t first_period_;
    DopplerFit doppler_fit_;

    Integration integration_;
    int integration_periods_ = 0;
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
