// SPDX-License-Identifier: GPL-3.0-or-later
// A robust Kalman filter on pseudoranges, Dopplers and differences of carrier phase.
//
// The rates carry the position from epoch to epoch, and the ranges anchor it. Each error that lasts
// an hour is a state. Multipath lasts some seconds, so a range counts only for as much of that time
// as has passed since it was last taken. Hence the covariance does not shrink as if either were
// noise.
#pragma once

#include "gnss_icd/pvt/range_fit.h"
#include "gnss_icd/pvt/rates.h"
#include "gnss_icd/pvt/states.h"

namespace gnss_icd {

class Filter {
public:
    // From one epoch's own solution.
    Filter(const Sights& sights, const Site& site, const RateFit& rates, double time_s,
           bool is_static);

    // Where the antenna should be. Empty if it could be anywhere by now.
    std::optional<Vector3> predicted_m(double time_s) const;

    // The sights look from the predicted position, at this true time. `phase_steps_m` is as for
    // RateFit.
    void take_rates(const Sights& sights, const std::vector<double>& phase_steps_m, double time_s,
                    const Vector3& up);

    struct Ranges : Judgement {
        struct Fitted {
            int index;
            double residual_m, clock_m;
        };
        std::vector<Fitted> fits;
    };
    // The sights look from `site`, which is near the position. The ranges of `held` are tested,
    // but not taken.
    Ranges take_ranges(const Sights& sights, const Site& site, const Satellites& held,
                       bool time_is_rough);

    Vector3 position_m() const { return states_.mean.segment<3>(kPosition); }
    // Of the strong signals at their own best position: how noisy this receiver's ranges are.
    double usual_misfit() const { return usual_misfit_; }
    Motion motion() const;
    double clock_drift() const { return clock_drift_; }
    const Step& last_step() const { return step_; }
    // The part of the position's covariance that no smoothing can remove.
    Matrix3 lasting_m2() const;

private:
    using Loadings = std::vector<Loading>;  // of one range, with its clock's first

    void loosen_for_new_models(const Sights& sights);
    void place_clocks(const Sights& sights);
    Loadings loadings_of(const Sight& sight, const RangeErrors& errors);
    double lasting_m(const Sight& sight, const Loadings& loadings) const;
    double repeats(const Sight& sight, const RangeErrors& errors) const;
    void update(const Sights& sights, const std::vector<Loadings>& loadings,
                const Equations& equations, bool time_is_rough);

    Dynamics is_moving_;  // one or zero
    int32_t carrier_;     // whose drift is a state
    double time_s_, ranges_s_;
    double loose_s_;        // when the position last had to be found anew
    double wander_m2_ = 0;  // of the displacement since ranges were last taken
    Motion passing_;        // as it would be without the errors that last
    States states_;
    Dynamics dynamics_;
    double usual_misfit_ = 1;
    double roughness_ = 1;  // of the multipath here, as a share of the usual
    Step step_;
    double clock_drift_ = NAN;
    std::unordered_map<int32_t, double> offsets_m_;     // of each clock against its oscillator
    std::unordered_map<int32_t, double> last_taken_s_;  // by link
};

}  // namespace gnss_icd
