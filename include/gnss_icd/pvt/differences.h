// SPDX-License-Identifier: GPL-3.0-or-later
// An epoch's measurements less their corrections, with a model of the errors that remain.
#pragma once

#include <map>

#include "gnss_icd/pvt/base_station.h"
#include "gnss_icd/pvt/error_model.h"
#include "gnss_icd/pvt/history.h"

namespace gnss_icd {

struct Difference {
    int32_t link, satellite;
    int32_t group;  // whose members share the receivers' clocks and delays
    int64_t arc;    // it changes with each slip that a receiver has flagged
    Vector3 design;
    double code_m, phase_m;
    double cycle_m;  // of which its ambiguity is a multiple; zero if it must stay a float
    Source ionosphere, troposphere;
    float code_bias_m;
    // Noise is new in each epoch, and multipath lasts.
    float code_noise_m2, code_multipath_m2, phase_noise_m2, phase_multipath_m2;
    bool is_suspect;  // of being a reflection
};

struct Differences {
    double time_s;
    Vector3 position_m;  // from which the rows look
    // Since the last epoch. The covariance is infinite if the motion is not known.
    Vector3 displacement_m;
    Matrix3 displacement_m2;
    std::vector<Difference> rows;
};

class Differencer {
public:
    // A satellite's signals on one carrier share their errors, so only one of them is taken.
    std::vector<Difference> against_base(const Sights& sights, const Site& site, const Model& model,
                                         const History& history,
                                         const BaseStation::Corrections& base);

private:
    std::map<int32_t, int32_t> signals_;  // by group
};

}  // namespace gnss_icd
