// SPDX-License-Identifier: GPL-3.0-or-later
// The errors of a range, as a sum of independent sources.
//
// A satellite's signals share its orbit and its path, and many satellites share the errors of a
// model. So more signals of one satellite do not pass for more satellites.
#pragma once

#include "gnss_icd/pvt/sight.h"

namespace gnss_icd {

enum class Kind {
    kTroposphere,
    kShared,
    kOrbit,
    kIonosphere,
    kDelay,
    kClock,
    kSlant,  // the ionosphere against a base's
    kAmbiguity,
    kWholeSlant,  // the undifferenced slant ionosphere of PPP
    kWetZenith,
    kBrief,  // short-term errors of a precise clock, and multipath
    kWhite,
};

struct Source {
    Kind kind;
    int32_t number;
    double sigma_m;

    bool is_own() const { return kind != Kind::kTroposphere && kind != Kind::kShared; }
    int32_t name() const { return number * 16 + static_cast<int>(kind); }
};

struct RangeErrors {
    // `is_bounding` takes the bound of the orbit's error in place of its nominal value.
    explicit RangeErrors(const Sight& sight, bool is_bounding = false);
    double variance_m2() const;

    std::array<Source, kSharedSources + 4> lasting;  // for an hour or more
    double reflection_chance;  // that the direct signal is not the one tracked
    double reflection_m;       // of the path, and so of all its signals
    double direct_m;           // noise, and multipath beside the direct signal
};

// The mean detour of a reflection in a street.
constexpr double kDetourM = 30.0;

double reflection_chance(const Sight& sight);

// How much noisier than at 45 dB-Hz a measurement is.
inline double noise_factor(double cn0_dbhz) {
    return std::exp((45 - std::min(cn0_dbhz, 50.0)) * (M_LN10 / 20));
}

// From the satellites with two bands: by which factor the ionosphere is rougher than its model
// expects. NaN if they are too few to tell.
double storm_factor(const Sights& sights);

// Without noise and reflections, of which a snapshot has its own model.
Matrix covariance_m2(const Sights& sights);

}  // namespace gnss_icd
