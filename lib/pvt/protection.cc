#include "gnss_icd/pvt/protection.h"

#include <algorithm>

#include "gnss_icd/dsp/common.h"

namespace gnss_icd {

double protection_level_m(const std::vector<ErrorBound>& bounds, double risk) {
    require(risk > 0 && risk < 1, "the risk must be between 0 and 1");
    // The tails beyond k sigmas hold less than exp(-k^2 / 2), so no bound exceeds its share there.
    const double sigmas = std::sqrt(2 * std::log(bounds.size() / risk));
    double low = 0, high = 0;
    for (const ErrorBound& each : bounds) {
        high = std::max(high, each.offset_m + sigmas * each.sigma_m);
    }
    for (int n = 0; n < 14; ++n) {
        const double middle = (low + high) / 2;
        double sum = 0;
        for (const ErrorBound& each : bounds) {
            sum += each.chance * std::erfc((middle - each.offset_m) / (each.sigma_m * M_SQRT2));
        }
        (sum <= risk ? high : low) = middle;
    }
    return high;
}

}  // namespace gnss_icd
