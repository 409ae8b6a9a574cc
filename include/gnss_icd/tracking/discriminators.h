// SPDX-License-Identifier: GPL-3.0-or-later
// Carrier phase discriminators, and how wide a loop their noise allows.
#pragma once

#include <algorithm>

#include "gnss_icd/dsp/common.h"

namespace gnss_icd {

// The angle, in cycles, whatever the sign of the data.
inline double costas_cycles(Complex value) {
    return std::arg(value * value) / (4 * kPi);
}

// A `pure` PLL knows the sign of the prompt.
inline double angle_cycles(Complex value, bool is_pure) {
    return is_pure && value != 0.0 ? std::arg(value) / (2 * kPi) : costas_cycles(value);
}

// The share of the SNR that an unknown sign leaves. It fits the mean of tanh(2 snr + sqrt(2 snr) n)
// over a standard normal n to 0.03.
inline double squaring_efficiency(double snr) {
    return snr > 10 ? 1 : 2 * snr / (2 * snr + std::exp(-0.6 * snr));
}

struct PhaseError {
    double cycles;
    double variance;
};

// The maximum-likelihood discriminator, Q tanh(I), for a prompt of unit noise power. Unlike an
// arctangent, it reads only the usual noise when the signal vanishes.
inline PhaseError likeliest_phase_error(Complex prompt, double snr, bool is_pure) {
    // A signal that has just come back is stronger than its C/N0 says.
    const double amplitude = std::max(std::sqrt(snr), std::sqrt(std::norm(prompt)) - 2);
    const double efficiency = is_pure ? 1 : squaring_efficiency(amplitude * amplitude);
    const double evidence = 2 * amplitude * prompt.real();
    const double sign = is_pure                  ? 1
                        : std::abs(evidence) > 4 ? std::copysign(1.0, evidence)
                                                 : std::tanh(evidence);
    const double slope = 2 * kPi * amplitude * efficiency;
    return {prompt.imag() * sign / slope, efficiency / (2 * slope * slope)};
}

// The PLL is as wide as thermal jitter of 0.09 rad allows, within bounds.
inline double pll_bandwidth_hz(double cn0_hz) {
    constexpr double kJitterRad2 = 0.008, kNarrowestHz = 4, kWidestHz = 18;
    return std::clamp(kJitterRad2 * cn0_hz, kNarrowestHz, kWidestHz);
}

// A loop that need not follow the oscillator can go on narrowing, at a jitter of 0.12 rad.
inline double aided_bandwidth_hz(double cn0_hz) {
    constexpr double kJitterRad2 = 0.015;
    return std::min(pll_bandwidth_hz(cn0_hz), kJitterRad2 * cn0_hz);
}

// The noise bandwidth over the natural frequency, at a damping of 0.707.
constexpr double kSecondOrderBandwidthShare = 0.53;

// The variance, in cycles squared, of a phase that is measured over one second.
inline double phase_noise_density(double cn0_hz) {
    return 1 / (8 * kPi * kPi * cn0_hz);
}

// The process noise, in cycles^2 / s^5, at which a Kalman filter settles to a third-order loop of
// this noise bandwidth, which is 5/6 of its natural frequency.
inline double third_order_noise(double bandwidth_hz, double cn0_hz) {
    const double cube = 1.728 * bandwidth_hz * bandwidth_hz * bandwidth_hz;
    return phase_noise_density(cn0_hz) * cube * cube;
}

}  // namespace gnss_icd
