// SPDX-License-Identifier: GPL-3.0-or-later
// Least squares on the ranges of one epoch. At this size, numpy's overhead exceeds the arithmetic.
#pragma once

#include <Eigen/Core>
#include <optional>
#include <vector>

namespace gnss_icd {

using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;

// The covariance of the unknowns for errors of unit variance. Empty if the design matrix is
// rank-deficient.
std::optional<Matrix> covariance_of(const Matrix& design);

// Turns errors of this covariance into independent ones of unit variance.
Matrix whitener_of(const Matrix& covariance);

// The solution from some of the ranges. It leaves out any unknown that they do not determine, such
// as the clock of a system that has lost all its satellites.
struct SubsetFit {
    Matrix gains;  // from all the ranges to the first three unknowns, which are the position
    bool fixes_position;
    int degrees_of_freedom;
    double chi_square;  // the weighted sum of the squared residuals
};

SubsetFit fit_subset(const Matrix& design, const Matrix& covariance, const Vector& values,
                     const std::vector<int>& rows);

}  // namespace gnss_icd
