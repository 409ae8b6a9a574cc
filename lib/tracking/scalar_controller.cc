// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/tracking/scalar_controller.h"

#include <utility>

#include "gnss_icd/tracking/discriminators.h"

namespace gnss_icd {
namespace {

constexpr double kFllShare = 0.25;  // of the PLL's bandwidth
constexpr double kSuddenNarrowing = 1.5;

// A new track starts wider, as far as this jitter allows, and narrows as one over its age.
constexpr double kPullInJitterRad2 = 0.03;
constexpr double kPullInBandwidthAge = 2;

// A third-order PLL. Each error is the mean over the `seconds` just ended. Returns the step that it
// gave the phase.
double correct_third_order(CarrierNco& nco, double error_cycles, double seconds,
                           double bandwidth_hz) {
    // Butterworth gains (2, 2, 1), whose noise bandwidth is 5/6 of the natural frequency.
    const double w = 1.2 * bandwidth_hz * seconds;
    const double alpha = 2 * w, beta = 2 * w * w, gamma = w * w * w;
    // The error belongs to the middle of the interval; carry each correction to its end.
    const double step = error_cycles * (alpha + beta / 2 + gamma / 8);
    nco.cycles += step;
    nco.hz += error_cycles * (beta + gamma / 2) / seconds;
    nco.hz_per_s += error_cycles * gamma / (seconds * seconds);
    return step;
}

// The same with a second-order loop, which a large first error leaves no acceleration to unlearn.
double correct_second_order(CarrierNco& nco, double error_cycles, double seconds,
                            double bandwidth_hz) {
    // Critically damped, so the noise bandwidth is 5/8 of the natural frequency.
    const double w = 1.6 * bandwidth_hz * seconds;
    const double step = error_cycles * (2 * w + w * w / 2) / (1 + w);
    nco.cycles += step;
    nco.hz += error_cycles * w * w / (1 + w) / seconds;
    return step;
}

}  // namespace

void ScalarController::DopplerTrend::follow(const CarrierNco& nco, double seconds) {
    constexpr double kRadiansPerS = 4;
    if (age_s == 0) hz = nco.hz;
    age_s += seconds;
    hz += hz_per_s * seconds;
    const double w = std::min(kRadiansPerS * seconds, 0.5), error_hz = nco.hz - hz;
    hz += 1.4 * w * error_hz;
    hz_per_s += w * w * error_hz / seconds;
}

void ScalarController::steer(CarrierNco& carrier, const Integration& integration,
                             const Reception& reception) {
    const Complex prompt = integration.prompt;
    const double seconds = reception.seconds;
    // The angle of a sum that a sign change or a fade has emptied says little.
    const double weight =
        std::min(1.0, 2 * std::norm(prompt / double(integration.periods)) / reception.prompt_power);
    const double bandwidth_hz = settings_.pll_bandwidth_hz > 0
                                    ? settings_.pll_bandwidth_hz
                                    : std::min(gnss_icd::pll_bandwidth_hz(reception.cn0_hz),
                                               kLargestBandwidthTime / seconds);
    trend_.follow(carrier, seconds);
    // A fade leaves noise in a wide loop's frequency and rate, which a narrow one would integrate
    // into a radian of error.
    if (std::exchange(steady_hz_, bandwidth_hz) > kSuddenNarrowing * bandwidth_hz &&
        trend_.is_settled() && settings_.pll_order == 3) {
        carrier.hz = trend_.hz;
        carrier.hz_per_s = trend_.hz_per_s;
    }
    fll_hz_ = 0;
    if (!reception.is_phase_locked) {
        trend_ = {};
        fll_hz_ =
            settings_.fll_bandwidth_hz > 0 ? settings_.fll_bandwidth_hz : kFllShare * bandwidth_hz;
        // A first-order FLL.
        const double turn = angle_cycles(prompt * std::conj(previous_prompt_), reception.is_pure);
        carrier.hz += 4 * fll_hz_ * weight * turn;
    }
    const double error_cycles = weight * angle_cycles(prompt, reception.is_pure);
    const double pull_in_hz =
        std::min({kPullInBandwidthAge / reception.age_s, kPullInJitterRad2 * reception.cn0_hz,
                  2 * kLargestBandwidthTime / seconds});
    pll_hz_ = std::max(pull_in_hz, bandwidth_hz);
    const double step = pull_in_hz > bandwidth_hz || settings_.pll_order == 2
                            ? correct_second_order(carrier, error_cycles, seconds, pll_hz_)
                            : correct_third_order(carrier, error_cycles, seconds, pll_hz_);
    // The FLL must not take the PLL's own step for a frequency error.
    previous_prompt_ = prompt * std::polar(1.0, -2 * kPi * step);
}

}  // namespace gnss_icd
