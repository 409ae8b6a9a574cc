// SPDX-License-Identifier: GPL-3.0-or-later
// Measurements against what a Gaussian expects of them: which are outliers, and the update.
#pragma once

#include <Eigen/Cholesky>
#include <vector>

#include "gnss_icd/pvt/geodesy.h"

namespace gnss_icd {

class Innovations {
public:
    // `covariance` needs only its lower half. Each group has an unknown offset of its own.
    Innovations(Vector values, Matrix covariance, const std::vector<int32_t>& groups);

    // Each one's square in standard deviations, given all the others (Baarda's w-test).
    Vector squared_tests() const;
    // Those that must go, one after the other, until no test exceeds `sigmas`.
    std::vector<int> outliers(double sigmas) const;
    // The chi-square of the best shift along the columns of `design`.
    double shift_test(const Eigen::MatrixX3d& design) const;

    // `cross` is the covariance of the states with the measurements.
    void update(Matrix cross, Vector& mean, Matrix& covariance) const;

private:
    const Matrix& inverse_root() const;

    Eigen::LLT<Matrix> factors_;
    Vector whitened_;
    mutable Matrix inverse_root_;
};

}  // namespace gnss_icd
