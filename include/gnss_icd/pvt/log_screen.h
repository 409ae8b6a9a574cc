// SPDX-License-Identifier: GPL-3.0-or-later
// Does for another receiver's measurements what our own observables have had done to them.
#pragma once

#include <map>

#include "gnss_icd/pvt/carrier_smoother.h"
#include "gnss_icd/pvt/sight.h"

namespace gnss_icd {

class LogScreen {
public:
    // Smooths the ranges, marks the doubtful ones, and takes out those that cannot be real.
    void screen(Sights& sights, double time_s, Outcome* outcomes);

private:
    struct Channel {
        double doppler_hz = NAN;
        int repeats = 0;
        double frozen_s = -INFINITY;
    };
    std::vector<Channel> channels_;                 // by link
    std::map<int32_t, CarrierSmoother> smoothers_;  // by clock
};

}  // namespace gnss_icd
