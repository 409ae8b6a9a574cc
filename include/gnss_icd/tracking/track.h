// SPDX-License-Identifier: GPL-3.0-or-later
// One signal of one satellite: its channel, what steers it, and what its correlations show.
#pragma once

#include "gnss_icd/sync/overlay_sync.h"
#include "gnss_icd/sync/symbol_sync.h"
#include "gnss_icd/tracking/channel.h"
#include "gnss_icd/tracking/continuity.h"
#include "gnss_icd/tracking/delay_lock_loop.h"
#include "gnss_icd/tracking/doppler_fit.h"
#include "gnss_icd/tracking/loop_state.h"
#include "gnss_icd/tracking/record.h"
#include "gnss_icd/tracking/scalar_controller.h"
#include "gnss_icd/tracking/slip_monitor.h"
#include "gnss_icd/tracking/vector_channel.h"

namespace gnss_icd {

// The local signal at one sample.
struct Phases {
    int64_t period;  // the code phase is period + period_fraction
    double period_fraction;
    double carrier_cycles;  // the integral of the Doppler
    double doppler_hz;
};

struct Measurement : Phases {
    uint16_t signal;
    uint16_t prn;
    uint16_t track;
    double cn0_dbhz;
    bool phase_locked;
    bool code_locked;  // its range is good, with or without phase lock
    bool coasting;
    double lock_time_s;           // since the carrier may last have slipped
    double relative_lock_time_s;  // the same, but for slips that all the channels made together
    bool half_cycle_resolved;
    double fade_age_s;                   // since the signal's power last fell away
    std::optional<int64_t> sync_period;  // one with which a symbol or the overlay begins
    double sync_age_s;                   // since the first of the periods that last showed that
};

// Each period goes from the channel to take(). That may be some periods later, as may steer().
class Track {
public:
    // `controller` is null for scalar tracking.
    Track(const ChannelSetup& setup, const LoopSettings& settings, VectorController* controller,
          uint16_t number, int64_t now);
    Track(const Track&) = delete;

    Channel& channel() { return channel_; }
    const Channel& channel() const { return channel_; }

    // If `states` is not null, it gets the loops' state at the end of each integration.
    const Record& take(Period period, std::vector<LoopState>* states);
    void steer() { channel_.steer({carrier(), code_.advance_chips(), code_.chips_per_s()}); }
    void set_direction(const std::optional<Direction>& direction);

    Phases phases(int64_t sample) const;
    Measurement measure(int64_t sample) const;
    // The best estimate of the signal's.
    CarrierNco carrier() const;
    const LockMonitor& lock() const { return lock_; }
    ContinuityMonitor& continuity() { return continuity_; }
    // The hand-over with which a new track would take up this one's code at `sample`.
    ChannelSetup handover_at(int64_t sample, double doppler_hz) const;
    bool is_in_joint_filter() const { return vector_ && vector_->is_joined(); }
    // Whether the last period showed the overlay's phase.
    bool found_overlay() const { return found_overlay_; }
    uint16_t signal() const { return record_.signal; }
    uint16_t prn() const { return record_.prn; }
    bool has_pilot() const { return channel_.correlator().has_second(); }
    double doppler_hz() const { return record_.doppler_hz; }
    double cn0_dbhz() const { return record_.cn0_dbhz; }
    // The last Doppler that was worth trusting.
    double locked_doppler_hz() const { return locked_doppler_hz_; }

private:
    bool knows_signs() const;
    // Whether the carrier's phase is known over the whole circle, and not only modulo half.
    bool is_pure() const { return has_pilot() && knows_signs(); }
    int sign(int64_t period) const;
    void synchronize();
    void turn_carrier_over();
    int next_integration_periods() const;
    void integrate(const Period& period);
    void close_integration(double end_s);
    void break_count();
    void describe(const Period& period);
    LoopState loop_state(const Period& period) const;

    ChannelSetup setup_;
    Channel channel_;
    double set_integration_s_;
    double longest_integration_s_;
    SymbolSync symbol_sync_;
    OverlaySync overlay_sync_;
    double period_s_;
    Complex data_rotation_;
    LockMonitor lock_;
    SlipMonitor slips_;
    ContinuityMonitor continuity_;
    Record record_{};  // of the last period that was taken
    int64_t first_period_;

    CarrierNco own_carrier_;  // in vector tracking, what it has beside the common phase
    ScalarController scalar_;
    std::optional<VectorChannel> vector_;
    DelayLockLoop code_;
    DopplerFit doppler_fit_;

    Integration integration_;
    int integration_periods_ = 0;
    double prompt_power_ = 0;  // recent mean, per period squared
    int64_t locked_periods_ = 0;
    bool has_joined_ = false;
    int64_t faded_period_;  // the last in which the power had fallen away
    int dips_ = 0;          // integrations in a row with little power
    double locked_doppler_hz_;
    Complex recent_prompts_[8];  // by period, to tell which way up the pilot is
    bool found_overlay_ = false;
};

}  // namespace gnss_icd
