// SPDX-License-Identifier: GPL-3.0-or-later
// Improves the first stage's positions with a base station, or else with precise corrections.
#pragma once

#include "gnss_icd/pvt/carrier_filter.h"
#include "gnss_icd/pvt/precise_ranges.h"

namespace gnss_icd {

class CarrierStage {
public:
    CarrierStage(bool is_static, bool is_smoothing)
        : is_static_(is_static), is_smoothing_(is_smoothing), filter_(is_static) {}

    BaseStation base;

    // Each step of the first stage's must pass here. If `dt` is zero, the antenna may be anywhere.
    void note_step(const Motion& motion, double dt);
    // Replaces the solution's position, if the corrections allow. Each fix must pass here.
    void improve(const Sights& sights, const Site& site, const Model& model, const History& history,
                 double time_s, Solution& solution);
    // Lets the next epoch stand by itself.
    void forget() { filter_ = CarrierFilter(is_static_); }
    // Runs back over all the fixes so far, and gives each the best of both directions.
    void smooth(Solution* solutions, size_t count) const;

private:
    struct Kept {
        size_t fix;
        Differences epoch;
        CarrierFix forward;
    };

    bool is_static_, is_smoothing_, is_precise_ = false;
    SignalChoice choice_;
    PreciseRanges precise_ranges_;
    CarrierFilter filter_;
    Vector3 displacement_m_ = Vector3::Zero();
    Matrix3 displacement_m2_ = Matrix3::Zero();
    size_t fixes_ = 0;
    std::vector<Kept> kept_;
};

}  // namespace gnss_icd
