// SPDX-License-Identifier: GPL-3.0-or-later
// A base station's measurements, as corrections to the model at any time near them.
#pragma once

#include <deque>

#include "gnss_icd/pvt/sight.h"

namespace gnss_icd {

class BaseStation {
public:
    // In order of time, on the base's own clock.
    void add(double time_s, const Vector3& position_m, const Measurement* measurements, int count);

    // What the model leaves of a link's measurements.
    struct Correction {
        double code_m = NAN, phase_m = NAN;
        double cn0_dbhz = 0;
        int32_t arc = 0;
        bool half_cycle_resolved = false;
    };
    struct Corrections {
        std::vector<Correction> links;
        Vector3 position_m;
        double age_s;
        double drift_s;  // for how long the satellites' clocks have wandered unseen
        bool fits;       // whether the base's ranges agree with its position
    };
    // Between two epochs they are interpolated. Earlier epochs are forgotten.
    std::optional<Corrections> at(const Model& model, double time_s);

private:
    struct Epoch {
        double time_s;
        Vector3 position_m;
        std::vector<Measurement> measurements;
        std::vector<int32_t> arcs;
    };
    struct Channel {
        int32_t arc = 0;
        double phase_s = -INFINITY;  // when it last had a phase
        bool half_cycle_resolved = false;
    };
    static Corrections of(const Model& model, const Epoch& epoch);

    std::deque<Epoch> epochs_;
    std::vector<Channel> channels_;  // by link
};

}  // namespace gnss_icd
