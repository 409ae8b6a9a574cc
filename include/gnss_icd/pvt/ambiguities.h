// SPDX-License-Identifier: GPL-3.0-or-later
// From float ambiguities to integers that can be trusted, and the position that those give.
//
// The integers never enter the filter. They are kept beside it and tested against it in each
// epoch, so a wrong one does no lasting harm.
#pragma once

#include <vector>

#include "gnss_icd/pvt/geodesy.h"

namespace gnss_icd {

struct Ambiguity {
    int32_t satellite, group;
    double cycle_m;
    double multipath_m2;  // by which it may lie off its integer
    // Within a group, these differ as the true ambiguities do. NaN until it is fixed.
    double* fixed_m;
};

struct Resolved {
    Vector3 position_m;
    Matrix3 position_m2;
    int integers, satellites;
};

// The mean and the covariance are of the position, and then of each ambiguity. Unless
// `may_search`, only the integers that are known already are tested and used.
Resolved resolve(const std::vector<Ambiguity>& ambiguities, const Vector& mean, Matrix covariance,
                 bool may_search);

}  // namespace gnss_icd
