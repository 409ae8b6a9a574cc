// SPDX-License-Identifier: GPL-3.0-or-later
// An epoch's measurements less their corrections, with a model of the errors that remain.
#pragma once

#include <map>

#include "gnss_icd/pvt/base_station.h"
#include "gnss_icd/pvt/error_model.h"
#include "gnss_icd/pvt/history.h"

namespace gnss_icd {

constexpr int kCommonSources = 7;

struct Difference {
    int32_t link, satellite;
    int32_t group;  // whose members share the receivers' clocks and delays
    int64_t arc;    // it changes with each slip that a receiver has flagged
    Vector3 design;
    double code_m, phase_m;
    double cycle_m;  // of which its ambiguity is a multiple; zero if it must stay a float
    std::array<Source, kCommonSources> common;  // to code and phase; the ionosphere is the first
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
    bool is_precise = false;  // and not against a base
};

inline int32_t group_of(const Link& link) {
    return link.system << 16 | link.carrier;
}

// Of a shell 350 km above the ground.
inline double obliquity(double sin_elevation) {
    return 1 / std::sqrt(1 - 0.899 * (1 - square(sin_elevation)));
}

// A satellite's signals on one carrier share their errors, so only one of them is taken.
class SignalChoice {
public:
    // `worths` has one for each sight, which is zero if it cannot be used and at most 1.
    std::vector<const Sight*> among(const Sights& sights, const std::vector<double>& worths);

private:
    std::map<int32_t, int32_t> signals_;  // by group
};

std::vector<Difference> against_base(const Sights& sights, const Site& site, const Model& model,
                                     const History& history, const BaseStation::Corrections& base,
                                     SignalChoice& choice);

}  // namespace gnss_icd
