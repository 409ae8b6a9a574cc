// Judges signal strength, phase lock and frequency lock over windows of coherent integrations.
#pragma once

#include "gnss_icd/dsp/common.h"

namespace gnss_icd {

struct Integration {
    int periods = 0;
    Complex early;
    Complex prompt;
    Complex late;
    Complex prompt_first_half;
    double noise_power = 0;  // of the prompt
};

class LockMonitor {
public:
    LockMonitor(double period_s, double cn0_hz);

    // Returns a gross frequency error in hertz when a window ends that shows one, else zero.
    // A `pure` PLL knows the sign of the prompt.
    double add(const Integration& integration, bool pure);

    double cn0_hz() const { return cn0_hz_; }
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
    };
    double window_s() const;
    double close_window();

    double period_s_;
    double cn0_hz_;
    double averaged_s_ = 0;
    Window window_;
    bool phase_locked_ = false;
    bool has_fallen_ = false;
    int empty_windows_ = 0;
    double unlocked_s_ = 0;
};

}  // namespace gnss_icd
