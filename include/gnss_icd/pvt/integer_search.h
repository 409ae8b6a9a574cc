// SPDX-License-Identifier: GPL-3.0-or-later
// Integer least squares by the LAMBDA method (Teunissen, Journal of Geodesy 70, 1995).
#pragma once

#include <optional>

#include "gnss_icd/pvt/geodesy.h"

namespace gnss_icd {

struct Integers {
    std::array<Vector, 2> values;  // the best, and the second best
    std::array<double, 2> squares;
    double success_rate;  // of rounding one after the other, which the search at least reaches
};

// Empty if the covariance is not positive, or the success rate is below `least_success`.
std::optional<Integers> search_integers(const Vector& floats, const Matrix& covariance,
                                        double least_success);

}  // namespace gnss_icd
