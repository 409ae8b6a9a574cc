// SPDX-License-Identifier: GPL-3.0-or-later
// Watches one channel's prompts for a slip of its carrier.
#pragma once

#include <utility>

#include "gnss_icd/tracking/discriminators.h"

namespace gnss_icd {

class SlipMonitor {
public:
    // Takes an integration's mean prompt, and tells whether the carrier may have slipped. An
    // `aided` loop is narrow where the signal is weak, and then slips slowly.
    bool add(Complex prompt, double snr, bool is_pure, bool is_aided) {
        // To slip, the phase error must pass the point at which the discriminator changes its sign.
        const double now =
            is_pure ? prompt.real() * std::sqrt(std::norm(prompt)) : (prompt * prompt).real();
        const double memory = is_aided ? kEvidence * (1 + 2 * snr) / (snr * snr) : 0;
        in_phase_ += (now - in_phase_) / std::max(memory, kLeastMemory);

        // No motion makes the phase jump. The step may lie in the last integration, so skip that.
        const double sigma = 1 / (2 * kPi * std::sqrt(snr));
        const double step = costas_cycles(prompt * std::conj(prompts_[1]));
        prompts_[1] = std::exchange(prompts_[0], prompt);
        // Under hard acceleration the loop's own errors make steps, and only a larger one is news.
        const double limit = std::max(
            {kLeastStepCycles, kStepSigmas * sigma, kStepOverUsual * std::sqrt(step_variance_)});
        step_variance_ += (std::min(step * step, limit * limit) - step_variance_) / kStepMemory;
        return in_phase_ < 0 || std::abs(step) > limit;
    }

    // The newer first.
    const Complex* prompts() const { return prompts_; }

private:
    static constexpr double kLeastMemory = 3;
    // It puts zero 4.5 standard deviations below the mean of a channel in phase lock.
    static constexpr double kEvidence = 16;
    static constexpr double kLeastStepCycles = 0.06;
    static constexpr double kStepSigmas = 6.5;
    static constexpr double kStepOverUsual = 5.5;
    static constexpr double kStepMemory = 200;

    double in_phase_ = 0;  // recent mean, positive while the carrier does not slip
    double step_variance_ = 0;
    Complex prompts_[2];
};

}  // namespace gnss_icd
