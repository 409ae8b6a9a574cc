// A protection level along one axis. reception/pvt/integrity/protection.py gives the hypotheses.
#pragma once

#include <vector>

namespace gnss_icd {

// With this chance, the error is Gaussian about a mean that is no larger than the offset.
struct ErrorBound {
    double chance;
    double offset_m;
    double sigma_m;
};

// Where the bounds' tails, on both sides, add up to `risk`. It is rounded up.
double protection_level_m(const std::vector<ErrorBound>& bounds, double risk);

}  // namespace gnss_icd
