// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/tracking/delay_lock_loop.h"

#include "gnss_icd/tracking/discriminators.h"

namespace gnss_icd {
namespace {

// chips^2 / s^3: settles to a bandwidth near 0.3 Hz at 45 dB-Hz and 0.1 Hz at 25 dB-Hz.
constexpr double kRateNoise = 1.4e-7;
constexpr double kBiasMemory = 25;
constexpr double kStepSigmas = 6;
constexpr double kStepVariance = 0.1 * 0.1;
constexpr double kLargestStepChips = 0.25;
// An echo out of phase makes the discriminator up to three times as steep. A loop that pulls in
// faster than this would then oscillate over the delay of its corrections.
constexpr double kFastestDelayedPerS = 15;
// The double-delta discriminator reads zero beyond its outer taps, so early minus late pulls in.
constexpr double kPullInS = 1;

}  // namespace

void DelayLockLoop::update(const Integration& integration, const Reception& reception) {
    const double seconds = reception.seconds, snr = reception.cn0_hz * seconds;
    const double power = reception.prompt_power * integration.periods * integration.periods;
    const bool is_double_delta = discriminator_.is_double_delta() && settled_s_ > kPullInS;
    const auto& gain =
        is_double_delta ? discriminator_.double_delta() : discriminator_.early_late();
    const Complex difference = integration.early - integration.late -
                               (is_double_delta ? integration.outer_difference / 2.0 : 0.0);
    error_chips_ = (difference * std::conj(integration.prompt)).real() / (power * gain.slope);
    // The prompt's power counts the noise too, which narrows the loop of a weak signal.
    if (set_bandwidth_hz_ > 0) error_chips_ *= 1 + 1 / snr;
    // The replica has yet to get the latest corrections.
    error_chips_ -= advance_chips_ - integration.code_advance_chips / integration.periods;
    // The dot-product discriminator's thermal noise, with its squaring loss.
    const double variance = gain.noise / (2 * snr * gain.slope * gain.slope) * (1 + 1 / snr);

    // Errors that keep to one side show a step, such as dropped samples leave.
    bias_ += (error_chips_ / std::sqrt(variance + offset_variance_) - bias_) / kBiasMemory;
    if (bias_ * bias_ * 2 * kBiasMemory > kStepSigmas * kStepSigmas) {
        offset_variance_ = kStepVariance;
        covariance_ = bias_ = 0;
    }
    const double natural = set_bandwidth_hz_ / kSecondOrderBandwidthShare;
    predict(seconds, natural > 0 ? std::pow(natural, 4) * variance * seconds : kRateNoise);
    const double fastest = std::max(kFastestDelayedPerS, 2 * natural);
    const double least_variance =
        is_delayed_ ? offset_variance_ * (1 / (fastest * seconds) - 1) : 0;
    correct(std::max(variance, least_variance), seconds);
}

void DelayLockLoop::coast(double seconds) {
    predict(seconds, kRateNoise);
    bandwidth_hz_ = error_chips_ = 0;
}

void DelayLockLoop::forget_offset() {
    offset_variance_ = kStepVariance;
    covariance_ = bias_ = settled_s_ = 0;
}

void DelayLockLoop::predict(double seconds, double rate_noise) {
    settled_s_ += seconds;
    offset_variance_ += seconds * (2 * covariance_ + seconds * rate_variance_);
    covariance_ += seconds * rate_variance_;
    rate_variance_ += seconds * rate_noise;
}

void DelayLockLoop::correct(double error_variance, double seconds) {
    const double offset_gain = offset_variance_ / (offset_variance_ + error_variance);
    const double rate_gain = covariance_ / (offset_variance_ + error_variance);
    rate_variance_ -= rate_gain * covariance_;
    covariance_ *= 1 - offset_gain;
    offset_variance_ *= 1 - offset_gain;

    chips_per_s_ += rate_gain * error_chips_;
    advance_chips_ += std::clamp(offset_gain * error_chips_, -kLargestStepChips, kLargestStepChips);
    bandwidth_hz_ = (offset_gain / seconds + rate_gain / offset_gain) / 4;
}

}  // namespace gnss_icd
