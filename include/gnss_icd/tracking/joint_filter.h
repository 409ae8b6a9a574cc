// SPDX-License-Identifier: GPL-3.0-or-later
// One Kalman filter for the carriers of all the channels that have been in phase lock.
//
// Each carrier has a phase, a frequency and a rate, all beside the common phase. The antenna's
// motion needs no state of its own: it is the part of their process noise that the directions to
// the satellites correlate. A channel that measures nothing thus follows the motion that the others
// see, and keeps the Doppler of its own satellite that it has learnt.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "gnss_icd/tracking/carrier_nco.h"
#include "gnss_icd/tracking/discriminators.h"

namespace gnss_icd {

// A unit vector, in any axes that all the channels share.
using Direction = std::array<double, 3>;

class JointFilter {
public:
    // A channel's part in the next interval.
    struct Model {
        double carrier_ratio;  // its frequency over that in which the common phase is counted
        std::optional<Direction> direction;
        double oscillator_weight;  // with which it pulls the common phase
        double motion_cn0_hz;      // what it tells of the motion
        double phase_noise;        // of its own, as in OscillatorLoop
        double rate_noise;
        bool knows_phase;
    };

    struct Motion {
        bool is_moving;
        double least_noise;  // of the jerk
    };

    // The filter corrects the carrier in place, so that must stay where it is until it is removed.
    void add(CarrierNco* carrier, const std::array<double, 3>& sigmas);
    void remove(int member);
    int find(const CarrierNco* carrier) const;
    void add_uncertainty(int member, const std::array<double, 3>& sigmas);

    // Moves on to `end_s`, with a model for each member. `oscillator_noise` is that of the common
    // frequency.
    void predict(double end_s, const std::vector<Model>& models, double oscillator_noise,
                 const Motion& motion);

    double phase_variance(int member, double t) const;
    void update_phase(int member, double t, const PhaseError& error);
    void update_frequency(int member, double t, double error_hz, double variance);

private:
    int size() const { return 3 * static_cast<int>(carriers_.size()); }
    void add_motion_noise(const std::vector<Model>& models, double seconds, const Motion& motion);
    void remove_mean_noise(const std::vector<Model>& models, double seconds);
    void update(int member, const std::array<double, 3>& sensitivities, double innovation,
                double variance);

    std::vector<CarrierNco*> carriers_;
    // Of each member's three states in turn, at time_s_. Only its lower triangle is up to date.
    std::vector<double> covariance_;
    std::vector<double> column_;
    double time_s_ = 0;
};

}  // namespace gnss_icd
