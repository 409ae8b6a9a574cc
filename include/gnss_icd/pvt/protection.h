// SPDX-License-Identifier: GPL-3.0-or-later
// A protection level along one axis. reception/pvt/integrity/protection.py gives the hypotheses.
#pragma once

#include "gnss_icd/pvt/least_squares.h"

namespace gnss_icd {

// Each fault hypothesis has a prior probability, and a Gaussian error whose mean is no larger than
// its offset. Returns the error that is exceeded with probability `integrity_risk`, rounded up.
double protection_level_m(const Vector& priors, const Vector& offsets_m, const Vector& sigmas_m,
                          double integrity_risk);

}  // namespace gnss_icd
