// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/pvt/least_squares.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include "gnss_icd/dsp/common.h"

namespace gnss_icd {
namespace {

constexpr double kWorstCondition = 1e12;
// A subset's normal matrix is not scaled, so its rounding errors are larger.
constexpr double kWorstSubsetCondition = 1e11;

struct PseudoInverse {
    Matrix matrix;
    int rank = 0;
};

PseudoInverse invert(const Matrix& normal, double worst_condition) {
    PseudoInverse inverse{Matrix::Zero(normal.rows(), normal.cols())};
    if (normal.size() == 0 || !normal.allFinite()) return inverse;
    const Eigen::SelfAdjointEigenSolver<Matrix> solver(normal);
    const Vector& values = solver.eigenvalues();
    for (int n = 0; n < values.size(); ++n) {
        if (values[n] * worst_condition <= values.maxCoeff()) continue;
        const auto vector = solver.eigenvectors().col(n);
        inverse.matrix += vector.lazyProduct(vector.transpose()) / values[n];
        ++inverse.rank;
    }
    return inverse;
}

Eigen::LLT<Matrix> cholesky(const Matrix& covariance) {
    require(covariance.rows() == covariance.cols(), "a covariance must be square");
    Eigen::LLT<Matrix> factors(covariance);
    require(factors.info() == Eigen::Success, "a covariance must be positive definite");
    return factors;
}

}  // namespace

std::optional<Matrix> covariance_of(const Matrix& design) {
    const Matrix normal = design.transpose().lazyProduct(design);
    // The columns are scaled to one length, so that the condition does not depend on their units.
    const Vector scale = normal.diagonal().cwiseSqrt().cwiseInverse();
    const Matrix scales = scale.lazyProduct(scale.transpose());
    const PseudoInverse inverse = invert(normal.cwiseProduct(scales), kWorstCondition);
    if (inverse.rank < design.cols()) return std::nullopt;
    return inverse.matrix.cwiseProduct(scales);
}

Matrix whitener_of(const Matrix& covariance) {
    Matrix whitener = Matrix::Identity(covariance.rows(), covariance.rows());
    cholesky(covariance).matrixL().solveInPlace(whitener);
    return whitener;
}

SubsetFit fit_subset(const Matrix& design, const Matrix& covariance, const Vector& values,
                     const std::vector<int>& rows) {
    const int count = design.rows(), unknowns = design.cols(), kept = rows.size();
    require(unknowns >= 3, "the design must begin with a position");
    require(covariance.rows() == count && covariance.cols() == count && values.size() == count,
            "the design, covariance and values must have a row for each range");
    for (int row : rows) require(row >= 0 && row < count, "there is no such range");
    if (kept == 0) return {Matrix::Zero(3, count), false, 0, 0};

    const Eigen::LLT<Matrix> factors = cholesky(covariance(rows, rows));
    Matrix whitened(kept, unknowns + 1);
    whitened << design(rows, Eigen::indexing::all), values(rows);
    factors.matrixL().solveInPlace(whitened);
    const auto whitened_design = whitened.leftCols(unknowns);
    const auto whitened_values = whitened.col(unknowns);

    const Matrix normal = whitened_design.transpose().lazyProduct(whitened_design);
    const PseudoInverse inverse = invert(normal, kWorstSubsetCondition);
    const Matrix whitened_gains = whitened_design.lazyProduct(inverse.matrix);
    const Vector solution = whitened_gains.transpose().lazyProduct(whitened_values);
    Matrix position_gains = whitened_gains.leftCols(3);
    factors.matrixU().solveInPlace(position_gains);

    Matrix gains = Matrix::Zero(3, count);
    gains(Eigen::indexing::all, rows) = position_gains.transpose();
    const Matrix position_bias = gains.lazyProduct(design) - Matrix::Identity(3, unknowns);
    return {gains, (position_bias.array().abs() < 1e-3).all(), kept - inverse.rank,
            (whitened_values - whitened_design.lazyProduct(solution)).squaredNorm()};
}

}  // namespace gnss_icd
