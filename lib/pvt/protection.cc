// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/pvt/protection.h"

#include <algorithm>

#include "gnss_icd/dsp/common.h"

namespace gnss_icd {

double protection_level_m(const Vector& priors, const Vector& offsets_m, const Vector& sigmas_m,
                          double integrity_risk) {
    const int count = priors.size();
    require(offsets_m.size() == count && sigmas_m.size() == count,
            "each hypothesis needs a prior probability, an offset and a sigma");
    require(integrity_risk > 0 && integrity_risk < 1, "the risk must be between 0 and 1");
    // The tails beyond k sigmas hold less than exp(-k^2 / 2). At this k, no hypothesis takes more
    // than an equal share of the risk, so the bisection can start there.
    const double k = std::sqrt(2 * std::log(count / integrity_risk));
    double low = 0, high = 0;
    for (int n = 0; n < count; ++n) high = std::max(high, offsets_m[n] + k * sigmas_m[n]);
    for (int step = 0; step < 14; ++step) {
        const double middle = (low + high) / 2;
        double risk = 0;
        for (int n = 0; n < count; ++n) {
            risk += priors[n] * std::erfc((middle - offsets_m[n]) / (sigmas_m[n] * M_SQRT2));
        }
        (risk <= integrity_risk ? high : low) = middle;
    }
    return high;
}

}  // namespace gnss_icd
