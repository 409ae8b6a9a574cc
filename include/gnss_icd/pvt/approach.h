// SPDX-License-Identifier: GPL-3.0-or-later
// A position within a kilometre, from equal weights and no atmosphere.
#pragma once

#include "gnss_icd/pvt/sight.h"

namespace gnss_icd {

struct Approach {
    Vector3 position_m;
    double later_s;
};

// How many satellites the unknowns need.
int satellites_needed(const Sights& sights, bool time_is_rough);

std::optional<Approach> approach(Sights sights, std::optional<Vector3> guess_m, bool time_is_rough);

// A least-median-of-residuals position, which tolerates ranges that are far off.
std::optional<Vector3> consensus_position(Sights sights, const std::optional<Vector3>& guess_m,
                                          bool time_is_rough);

}  // namespace gnss_icd
