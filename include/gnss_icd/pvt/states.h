// SPDX-License-Identifier: GPL-3.0-or-later
// The filter's states: the motion, and then each source of error that lasts, with unit variance.
#pragma once

#include <unordered_map>

#include "gnss_icd/pvt/error_model.h"
#include "gnss_icd/pvt/kinematics.h"

namespace gnss_icd {

struct Loading {
    int state;
    double sigma_m;
};

class States : public Gaussian<Eigen::Dynamic> {
public:
    explicit States(const Motion& motion) : Gaussian{motion.mean, motion.covariance} {}

    bool has(const Source& source) const { return places_.count(source.name()); }
    // A source that is new gets a state.
    Loading loading(const Source& source, double time_s);
    // Drops the sources that have not been asked for in so long.
    void forget(double time_s, double away_s);
    // Forgets all that is known of one state.
    void renew(int state, double value = 0, double variance = 1);
    // Lets the sources wander for so long.
    void age(double seconds);

private:
    struct Entry {
        int32_t name;
        double memory_s, seen_s;
    };
    std::vector<Entry> entries_;
    std::unordered_map<int32_t, int> places_;  // by the source's name
};

}  // namespace gnss_icd
