// SPDX-License-Identifier: GPL-3.0-or-later
// Judges signal strength, phase lock and frequency lock over windows of coherent integrations.
#pragma once

#include "gnss_icd/tracking/period.h"

namespace gnss_icd {

class LockMonitor {
public:
    LockMonitor(double period_s, double cn0_hz);

    // Returns a gross frequency error in hertz when a window ends that shows one, else zero.
    // A `pure` PLL knows the sign of the prompt.
    double add(const Integration& integration, bool pure);

    // A channel that the others aid stays on a much weaker signal, and waits for one that is gone.
    void set_aided(bool is_aided) { is_aided_ = is_aided; }

    double cn0_hz() const { return cn0_hz_; }
    bool has_signal() const { return has_signal_; }
    // Less than phase lock: whether the phase is near enough for a PLL to pull the right way.
    bool is_coherent() const { return is_coherent_; }
    bool phase_locked() const { return phase_locked_; }
    bool signal_gone() const { return empty_windows_ >= 2; }
    bool cannot_lock() const { return unlocked_s_ > kPatienceS; }

private:
    static constexpr double kPatienceS = 5;

    struct Window {
        int integrations = 0;
        double seconds = 0;
        double square_seconds = 0;
        double power = 0;
        double noise_power = 0;
        double in_phase_excess = 0;
        double in_phase = 0;
        double pure_seconds = 0;
        Complex half_turns;

        double signal_power() const { return power - noise_power; }
        double noise_sigma() const { return noise_power / std::sqrt(integrations); }
    };
    double window_s() const;
    bool has_surged(const Integration& integration);
    double close_window();

    double period_s_;
    double cn0_hz_;
    double averaged_s_ = 0;
    Window window_;
    bool is_aided_ = false;
    bool has_signal_ = false;
    bool is_coherent_ = false;
    bool phase_locked_ = false;
    int surges_ = 0;
    bool has_fallen_ = false;
    bool was_strong_ = false;  // before the last window, or before the fall
    int empty_windows_ = 0;
    double unlocked_s_ = 0;
};

}  // namespace gnss_icd
