// The carrier and code loop filters.
#pragma once

#include "gnss_icd/tracking/channel.h"

namespace gnss_icd {

// The angle, in cycles, whatever the sign of the data.
inline double costas_cycles(Complex value) {
    return std::arg(value * value) / (4 * kPi);
}

// A third-order PLL. Each error is the mean over the `seconds` just ended. Returns the step that it
// gave the phase.
inline double correct_phase(CarrierNco& nco, double error_cycles, double seconds,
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
inline double pull_in(CarrierNco& nco, double error_cycles, double seconds, double bandwidth_hz) {
    // Critically damped, so the noise bandwidth is 5/8 of the natural frequency.
    const double w = 1.6 * bandwidth_hz * seconds;
    const double step = error_cycles * (2 * w + w * w / 2) / (1 + w);
    nco.cycles += step;
    nco.hz += error_cycles * w * w / (1 + w) / seconds;
    return step;
}

// A first-order FLL.
inline void correct_frequency(CarrierNco& nco, double error_hz, double seconds,
                              double bandwidth_hz) {
    nco.hz += 4 * bandwidth_hz * seconds * error_hz;
}

// The Doppler and its rate, averaged over about a third of a second.
struct DopplerTrend {
    double hz = 0;
    double hz_per_s = 0;
    double age_s = 0;

    bool is_settled() const { return age_s > 1; }

    void follow(const CarrierNco& nco, double seconds) {
        constexpr double kRadiansPerS = 4;
        if (age_s == 0) hz = nco.hz;
        age_s += seconds;
        hz += hz_per_s * seconds;
        const double w = std::min(kRadiansPerS * seconds, 0.5), error_hz = nco.hz - hz;
        hz += 1.4 * w * error_hz;
        hz_per_s += w * w * error_hz / seconds;
    }
};

// The DLL, as a Kalman filter of what carrier aiding leaves: a code offset and its rate. The rate
// matters because a tuner's synthesizer misses the nominal frequency by up to hundreds of hertz,
// which the carrier sees and the code does not.
class CodeLoop {
public:
    double chips_per_s() const { return chips_per_s_; }

    // After the replica has jumped.
    void forget_offset() { offset_variance_ = 0.1 * 0.1, covariance_ = 0; }

    // Returns the chips by which to advance the replica.
    double correct(double error_chips, double error_variance, double seconds) {
        // Errors that keep to one side show a step, such as dropped samples leave.
        bias_ += (error_chips / std::sqrt(error_variance + offset_variance_) - bias_) / kBiasMemory;
        if (bias_ * bias_ * 2 * kBiasMemory > kStepSigmas * kStepSigmas) forget_offset(), bias_ = 0;

        offset_variance_ += seconds * (2 * covariance_ + seconds * rate_variance_);
        covariance_ += seconds * rate_variance_;
        rate_variance_ += seconds * kRateNoise;

        const double offset_gain = offset_variance_ / (offset_variance_ + error_variance);
        const double rate_gain = covariance_ / (offset_variance_ + error_variance);
        rate_variance_ -= rate_gain * covariance_;
        covariance_ *= 1 - offset_gain;
        offset_variance_ *= 1 - offset_gain;

        chips_per_s_ += rate_gain * error_chips;
        return offset_gain * error_chips;
    }

private:
    // chips^2 / s^3: settles to a bandwidth near 0.3 Hz at 45 dB-Hz and 0.1 Hz at 25 dB-Hz.
    static constexpr double kRateNoise = 2.5e-7;
    static constexpr double kBiasMemory = 25;
    static constexpr double kStepSigmas = 6;

    double bias_ = 0;
    double chips_per_s_ = 0;
    double offset_variance_ = 0.2 * 0.2;
    double covariance_ = 0;
    double rate_variance_ = 0.5 * 0.5;
};

}  // namespace gnss_icd
