// SPDX-License-Identifier: GPL-3.0-or-later
// Protection levels, by the solution separation of advanced RAIM.
//
// Each fault hypothesis has a solution without the satellites that it blames. If it is true, that
// solution is right but for its own errors. So a level that reaches from any position past each of
// them covers that position, however it was found.
//
// A failed test proves that something is faulty, but not what. So each fault set that fits the
// ranges is a hypothesis. Its prior probability counts only its faults beyond the smallest set's.
#pragma once

#include "gnss_icd/pvt/least_squares.h"

namespace gnss_icd {

// The horizontal and the vertical level of `position_m`. The sights look from `site`, and
// `nominal` is their fit. NaN if a fault that is likely enough could go unseen.
std::array<double, 2> protection_levels(const Sights& sights, const Site& site, const Fit& nominal,
                                        const Vector3& position_m);

}  // namespace gnss_icd
