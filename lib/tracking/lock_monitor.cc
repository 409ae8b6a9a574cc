// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/tracking/lock_monitor.h"

#include <algorithm>

namespace gnss_icd {
namespace {

constexpr double kFloorCn0Hz = 32;      // 15 dB-Hz
constexpr double kAidedFloorCn0Hz = 8;  // 9 dB-Hz
// Below this a signal may have faded, and not gone, without short windows seeing it.
constexpr double kAidedSuddenCn0Hz = 500;
constexpr double kCn0MemoryS = 1;
// Bounds on the mean cosine of twice the phase error.
constexpr double kLockAbove = 0.6;
constexpr double kUnlockBelow = 0.35;
constexpr double kCoherentAbove = 0.3;
// What is left after such a fall may be another satellite's cross-correlation.
constexpr double kCollapse = 20;
constexpr double kSuddenS = 0.11;
constexpr double kPureLockSnr = 9;
// A signal that returns need not wait for the end of a long window. It shows by this many times
// the expected power, and beyond that by an SNR that noise reaches neither twice in a row, nor
// once.
constexpr double kSurge = 6;
constexpr double kSurgeTwiceSnr = 10;
constexpr double kSurgeOnceSnr = 25;
constexpr double kReturnSigmas = 6;

}  // namespace

LockMonitor::LockMonitor(double period_s, double cn0_hz)
    : period_s_(period_s), cn0_hz_(std::max(cn0_hz, kFloorCn0Hz)) {}

// Long enough for a like certainty at any strength. After a sudden fall it stays short, so that a
// signal that is gone is soon given up.
double LockMonitor::window_s() const {
    const bool is_waiting = is_aided_ && (signal_gone() || !was_strong_);
    if (has_fallen_ || (empty_windows_ > 0 && !is_waiting)) {
        return std::clamp(100 / cn0_hz_, 0.05, 0.25);
    }
    if (is_aided_) return std::clamp(250 / cn0_hz_, 0.05, std::clamp(150 / cn0_hz_, 2.0, 4.0));
    return std::clamp(500 / cn0_hz_, 0.05, averaged_s_ > kCn0MemoryS ? 2.0 : 0.6);
}

double LockMonitor::add(const Integration& integration, bool pure) {
    if (is_aided_ && has_surged(integration)) return 0;
    const Complex prompt = integration.prompt;
    const Complex first_half = integration.prompt_first_half;
    ++window_.integrations;
    window_.seconds += integration.periods * period_s_;
    window_.square_seconds += std::pow(integration.periods * period_s_, 2);
    window_.power += std::norm(prompt);
    window_.noise_power += integration.noise_power;
    window_.in_phase_excess += (prompt * prompt).real();
    window_.in_phase += prompt.real();
    window_.pure_seconds += pure ? integration.periods * period_s_ : 0;
    window_.half_turns += (prompt - first_half) * std::conj(first_half);
    const bool has_returned = is_aided_ && signal_gone() &&
                              window_.signal_power() > kReturnSigmas * window_.noise_sigma();
    const bool is_due = window_.seconds >= window_s() || has_returned;
    return is_due && window_.integrations >= 10 ? close_window() : 0;
}

bool LockMonitor::has_surged(const Integration& integration) {
    if (!(integration.mean_noise_power > 0)) return false;
    const double seconds = integration.periods * period_s_;
    const double snr = std::norm(integration.prompt) / integration.mean_noise_power;
    const double excess = snr - kSurge * cn0_hz_ * seconds;
    surges_ = excess > kSurgeTwiceSnr ? surges_ + 1 : 0;
    if (surges_ < 2 && excess < kSurgeOnceSnr) return false;
    cn0_hz_ = snr / seconds;
    window_ = {};
    averaged_s_ = unlocked_s_ = surges_ = empty_windows_ = 0;
    has_signal_ = is_coherent_ = true;
    has_fallen_ = false;
    return true;
}

double LockMonitor::close_window() {
    const Window window = window_;
    window_ = {};
    // The length changes when sync is found, and the longer integrations have more of the power.
    const double integration_s = window.square_seconds / window.seconds;
    const double noise_sigma = window.noise_sigma();
    // A pure PLL allows coherent integration over the whole window, which detects a much weaker
    // signal than the noncoherent sum does.
    const bool is_pure = window.pure_seconds == window.seconds;
    const double summed_power = window.in_phase * std::abs(window.in_phase);
    const bool detected_coherently = is_pure && summed_power > kPureLockSnr * window.noise_power;
    const double coherent_power =
        is_pure ? summed_power * integration_s / window.seconds : window.in_phase_excess;
    const bool has_aided_pilot = is_aided_ && detected_coherently;
    const double signal_power =
        has_aided_pilot ? std::max(window.signal_power(), coherent_power) : window.signal_power();
    const double floor_hz = is_aided_ ? kAidedFloorCn0Hz : kFloorCn0Hz;
    const double cn0_hz =
        window.noise_power > 0 ? signal_power / window.noise_power / integration_s : 0;
    // Hysteresis: a weak signal that the others hold is likelier to have stayed than to have gone.
    const double sigmas = is_aided_ && has_signal_ && cn0_hz_ < kAidedSuddenCn0Hz ? 2 : 3;
    const bool present =
        has_aided_pilot || (signal_power > sigmas * noise_sigma && cn0_hz > floor_hz);
    empty_windows_ = present ? 0 : empty_windows_ + 1;

    // A fade is followed at once, because the loops must narrow before they slip.
    const bool is_fading = cn0_hz < cn0_hz_ / (is_aided_ ? 2 : 3);
    was_strong_ = cn0_hz_ > kAidedSuddenCn0Hz || (has_fallen_ && was_strong_);
    has_fallen_ = is_fading && window.seconds < kSuddenS;
    const bool has_collapsed = cn0_hz < cn0_hz_ / kCollapse;
    averaged_s_ = std::min(is_fading ? 0 : averaged_s_, kCn0MemoryS) + window.seconds;
    cn0_hz_ += (std::max(cn0_hz, floor_hz) - cn0_hz_) * window.seconds / averaged_s_;

    // A Costas loop and its FLL are blind to an error of half the integration rate. The turn from
    // the first half of an integration to the second shows it.
    const double turn = std::arg(window.half_turns);
    const double turn_sigma =
        std::sqrt(window.power * noise_sigma / 4 / std::sqrt(window.integrations));
    const bool off_frequency =
        std::abs(turn) > kPi / 4 && std::abs(window.half_turns) * std::abs(turn) > 3 * turn_sigma;

    const double needed = (phase_locked_ ? kUnlockBelow : kLockAbove) * signal_power;
    const bool is_above_noise = is_pure ? detected_coherently : coherent_power > 3 * noise_sigma;
    has_signal_ = present && !has_collapsed;
    phase_locked_ = has_signal_ && is_above_noise && coherent_power > needed && !off_frequency;
    // A window that is empty, or in which the signal ended, says nothing of the phase.
    if (has_signal_ && !(is_aided_ && is_fading))
        is_coherent_ = coherent_power > kCoherentAbove * signal_power && !off_frequency;
    if (signal_gone()) is_coherent_ = false;
    unlocked_s_ = phase_locked_ ? 0 : unlocked_s_ + window.seconds;
    return present && off_frequency ? turn / (kPi * integration_s) : 0;
}

}  // namespace gnss_icd
