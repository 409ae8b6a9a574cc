// SPDX-License-Identifier: GPL-3.0-or-later
// An epoch's measurements less a model that is good to centimetres, for precise point positioning.
#pragma once

#include "gnss_icd/pvt/differences.h"

namespace gnss_icd {

class PreciseRanges {
public:
    std::vector<Difference> of(const Sights& sights, const Site& site, const Model& model,
                               const History& history, double time_s);

private:
    SignalChoice choice_;
    std::map<int32_t, double> windups_cycles_;  // by satellite
};

}  // namespace gnss_icd
