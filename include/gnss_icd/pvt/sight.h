// SPDX-License-Identifier: GPL-3.0-or-later
// One epoch's measurements, less what the model explains at a trial position.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "gnss_icd/pvt/geodesy.h"
#include "gnss_icd/pvt/tables.h"

namespace gnss_icd {

struct Model {
    std::vector<Link> links;
    std::optional<Vector3> place_m;      // for which the atmosphere was modelled
    double zenith_m = 0;                 // the troposphere's delay there
    double scale_height_m = 1;           // over which that falls by 1/e
    std::vector<PreciseLink> precise{};  // for each link, or none
    double first_day = 0;                // of the engine's seconds, from noon of 2000-01-01
    double height_m = place_m ? Site(*place_m).place[2] : 0;
};

struct Sight {
    // At `time_s` on the receiver's clock.
    Sight(const Link& of, const Measurement& measurement, int row, double time_s);
    void look(const Vector3& receiver_m);
    // The same with another orbit, whose clock is later by `clock_m`.
    void fly(const double (&orbit)[kOrbitTerms][4], double clock_m, double time_s);

    // What is left for the receiver's clock and for the error of the trial position.
    double excess_m() const { return range_m - distance_m - troposphere_m - ionosphere_m; }
    double raw_excess_m() const { return excess_m() + raw_range_m - range_m; }
    double phase_excess_m() const { return phase_m - distance_m - troposphere_m + ionosphere_m; }
    double rate_excess_mps(const Vector3& receiver_mps) const;

    const Link* link;
    Measurement measured;
    int index;  // among the epoch's measurements
    Vector3 position_m, velocity_mps;
    double range_m, phase_m, rate_mps;  // without the satellite's clock
    double raw_range_m;                 // nor any smoothing
    double ionosphere_m;

    Vector3 direction = Vector3::Zero();
    double distance_m = 0, receding_mps = 0;  // for a receiver at rest
    double sin_elevation = 1, troposphere_m = 0;
    double atmosphere_mps = 0;  // the rate of the carrier's delay

    double path_cn0_dbhz;      // of the satellite's strongest signal
    double best_cn0_dbhz = 0;  // of the whole sky
    double storm = 1;          // by which factor the ionosphere is rougher than its model expects
    bool is_doubtful = false;  // the other receiver may be tracking noise
};

// A satellite's signals are next to each other.
using Sights = std::vector<Sight>;

// Of the measurements whose links can be used.
Sights sights_of(const Model& model, const Measurement* measurements, int count, double time_s);
void look_from(const Site& site, const Model& model, Sights& sights);

// The number of distinct values of a link's field.
template <typename Keep>
int count_of(const Sights& sights, int32_t Link::*field, Keep keep) {
    std::vector<int32_t> seen;
    for (const Sight& each : sights) {
        const int32_t value = each.link->*field;
        if (keep(each) && std::find(seen.rbegin(), seen.rend(), value) == seen.rend()) {
            seen.push_back(value);
        }
    }
    return seen.size();
}

inline int count_of(const Sights& sights, int32_t Link::*field) {
    return count_of(sights, field, [](const Sight&) { return true; });
}

// The place of a value in a list, to which it is added if it is new.
inline int place_in(std::vector<int32_t>& values, int32_t value) {
    const size_t place = std::find(values.begin(), values.end(), value) - values.begin();
    if (place == values.size()) values.push_back(value);
    return place;
}

inline double median(std::vector<double> values) {
    if (values.empty()) return 0;
    std::nth_element(values.begin(), values.begin() + values.size() / 2, values.end());
    return values[values.size() / 2];
}

inline double square(double value) {
    return value * value;
}

}  // namespace gnss_icd
