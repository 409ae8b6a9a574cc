// SPDX-License-Identifier: GPL-3.0-or-later
// The motion from one epoch to the next, from Dopplers and differences of carrier phase.
//
// The clock's step is an unknown of each epoch, so the clock may jump. So is the drift of each
// carrier but one, since a tuner may be off frequency.
#pragma once

#include "gnss_icd/pvt/kinematics.h"
#include "gnss_icd/pvt/robust.h"

namespace gnss_icd {

// The density of the acceleration along the ground, across it, and of the clock, in m^2/s^3.
using Dynamics = Eigen::Array3d;

class RateFit {
public:
    // `phase_steps_m` has the change of each sight's phase excess over `dt`, or NaN. The sights
    // were modelled for the `expected` states, whose drift is that of `carrier`.
    RateFit(const Sights& sights, const std::vector<double>& phase_steps_m, double dt,
            const RateVector& expected, int32_t carrier);

    // `prior` is the covariance of what was expected, before any acceleration. That has a heavy
    // tail about `usual`, so a sudden manoeuvre is followed at once.
    void solve(const RateMatrix& prior, const Dynamics& usual, const Vector3& up);

    int dopplers() const { return dopplers_.rows.size(); }
    int phases() const { return phases_.rows.size(); }
    // The share of the Dopplers that fit the solution.
    double agreement() const;
    double clock_drift(const Sights& sights) const;
    double drift_mps(int32_t carrier) const { return dopplers_.clock(carrier); }
    Vector3 velocity_mps() const { return solution.segment<3>(3); }

    bool is_blind;  // too few Dopplers are likely to be direct
    Information<kRateStates> information;
    RateVector solution = RateVector::Zero();
    RateMatrix covariance = RateMatrix::Zero();
    Shaking shaking;                       // as assumed for this epoch
    Dynamics observed = Dynamics::Zero();  // the mean square that this epoch shows

private:
    void settle(const RateMatrix& prior, const Dynamics& usual, const Vector3& up, bool is_sudden);
    double cost() const;

    double dt_;
    int32_t carrier_;
    Equations phases_, dopplers_;
};

// Of one epoch alone.
RateFit fit_dopplers(const Sights& sights, const Vector3& up);

}  // namespace gnss_icd
