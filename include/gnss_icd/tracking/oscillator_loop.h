// SPDX-License-Identifier: GPL-3.0-or-later
// One wide PLL on the phase that all the channels of a band have in common.
//
// That is the receiver's oscillator, and the mean of the antenna's motion towards the satellites.
#pragma once

#include <deque>
#include <optional>

#include "gnss_icd/tracking/carrier_nco.h"
#include "gnss_icd/tracking/discriminators.h"
#include "gnss_icd/tracking/doppler_fit.h"

namespace gnss_icd {

// A Kalman filter, since the channels' measurements come at any time and with any weight. Phases
// are in cycles of kReferenceHz.
class OscillatorLoop {
public:
    static constexpr double kReferenceHz = 1575.42e6;

    // Call it at even intervals with the sum and the largest of the channels' effective C/N0s.
    void retune(double now_s, double interval_s, double total_cn0_hz, double largest_cn0_hz);

    // `phase` is the common phase at `t`, and not its error.
    void update(double t, const PhaseError& phase);
    // `cosine` is that of a channel's phase error, or of twice that for a Costas loop.
    void watch_for_slips(double cosine, double snr);

    const CarrierNco& carrier() const { return carrier_; }
    // For a time that has passed, this is what the loop made of it then.
    double cycles_at(double t) const;
    // The mean of that over a recent span, unless the loop was idle then.
    std::optional<double> mean_cycles(double first_s, double last_s) const;
    // Smoothed as a channel's Doppler is.
    double doppler_hz(double t) const { return fit_.hz_at(t).value_or(carrier_.hz_at(t)); }
    double bandwidth_hz() const { return bandwidth_hz_; }
    double frequency_noise() const { return frequency_noise_; }
    double last_slip_s() const { return last_slip_s_; }

private:
    struct Point {
        double t;
        double cycles;
    };
    void predict(double seconds);
    void measure_noise(double now_s, double interval_s, double thermal_variance);

    CarrierNco carrier_;
    double covariance_[3][3] = {};
    // The spectral densities of white noise in the frequency, in its rate and in the rate of that.
    double phase_noise_ = 0;
    double frequency_noise_ = 0;
    double rate_noise_ = 0;
    double bandwidth_hz_ = 0;
    double idle_s_ = 0;

    std::deque<Point> history_;
    DopplerFit fit_;
    double fitted_s_ = 0;

    std::deque<double> phases_;  // at the latest calls of retune()
    int differences_ = 0;
    double mean_difference_ = 0;
    double excess_variance_ = 0;  // of the second differences, less the thermal noise

    double mean_cosine_ = 1;
    double last_slip_s_ = 0;
};

}  // namespace gnss_icd
