// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/dsp/excision.h"

#include <algorithm>

namespace gnss_icd {
namespace {

constexpr int kHeldSamples = 3;
// A residual of this share of the carrier's power shows that the notch has lost it.
constexpr double kLostShare = 0.5;

}  // namespace

void PulseBlanker::set_threshold(double power) {
    require(power >= 0 && power < 1e30, "the blanker's threshold must be a power");
    threshold_ = static_cast<float>(power);
}

void PulseBlanker::process(Sample* samples, int count) {
    for (Sample* sample = samples; sample < samples + count; ++sample) {
        held_ = std::norm(*sample) > threshold_ ? kHeldSamples + 1 : std::max(held_ - 1, 0);
        if (held_ > 0) *sample = 0;
    }
}

void SweepCanceller::set(const SweepSetup& setup) {
    require(setup.power >= 0 && setup.power < 1e30, "the sweep's power is out of range");
    require(setup.gain >= 0 && setup.gain < 1, "the notch's gain must be 0 to 1");
    require(std::abs(setup.cycles_per_sample) <= 1, "the sweep must start within the band");
    // A strong carrier is found again within two samples, and one that is followed is better known.
    if (!is_on() || !setup.is_strong) turn_ = std::polar(1.0, 2 * kPi * setup.cycles_per_sample);
    setup_ = setup;
}

void SweepCanceller::process(Sample* samples, int count) {
    if (setup_.gain == 0) {
        const float amplitude = static_cast<float>(std::sqrt(setup_.power));
        for (Sample* sample = samples; sample < samples + count; ++sample) {
            // Where the carrier has left the band, there is nothing to take out.
            const float size = std::sqrt(std::norm(*sample));
            if (size > amplitude / 2) *sample *= 1 - amplitude / size;
        }
        return;
    }
    const double gain = setup_.gain, turn_gain = gain * gain / (2 - gain) / setup_.power;
    for (Sample* sample = samples; sample < samples + count; ++sample) {
        const Complex value = *sample, residual = value - expected_;
        *sample = Sample(residual);
        if (setup_.is_strong && std::norm(residual) > kLostShare * setup_.power) {
            const Complex turn = value * std::conj(previous_);
            const double size = std::sqrt(std::norm(turn));
            const bool is_there = size > kLostShare * setup_.power;
            if (is_there) turn_ = turn / size;
            expected_ = is_there ? value * turn_ : 0;
        } else {
            const double angle = turn_gain * (value * std::conj(expected_)).imag();
            turn_ *= Complex(1, std::clamp(angle, -0.5, 0.5));
            turn_ *= (3 - std::norm(turn_)) / 2;
            expected_ = (expected_ + gain * residual) * turn_;
            // A run of zeros would take it down to where arithmetic is slow.
            if (std::norm(expected_) < 1e-100) expected_ = 0;
        }
        previous_ = value;
    }
}

}  // namespace gnss_icd
