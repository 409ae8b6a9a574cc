// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/pvt/innovations.h"

#include <map>

#include "gnss_icd/pvt/sight.h"

namespace gnss_icd {

Innovations::Innovations(Vector values, Matrix covariance, const std::vector<int32_t>& groups) {
    // About the median, this leaves an offset free and keeps the precision of millimetres.
    constexpr double kFreeOffsetM2 = 1e4;
    std::map<int32_t, std::vector<int>> members;
    for (size_t n = 0; n < groups.size(); ++n) members[groups[n]].push_back(n);
    for (const auto& [group, own] : members) {
        const Vector own_values = values(own);
        values(own).array() -= median({own_values.begin(), own_values.end()});
        covariance(own, own).array() += kFreeOffsetM2;
    }
    factors_.compute(covariance);
    whitened_ = factors_.matrixL().solve(values);
}

// By blocks of columns, since all above the diagonal is zero.
const Matrix& Innovations::inverse_root() const {
    constexpr int kBlock = 16;
    const int size = whitened_.size();
    if (inverse_root_.rows() == size) return inverse_root_;
    inverse_root_.setIdentity(size, size);
    for (int first = 0; first < size; first += kBlock) {
        const int rest = size - first;
        factors_.matrixLLT()
            .bottomRightCorner(rest, rest)
            .triangularView<Eigen::Lower>()
            .solveInPlace(inverse_root_.block(first, first, rest, std::min(kBlock, rest)));
    }
    return inverse_root_;
}

Vector Innovations::squared_tests() const {
    const Vector weighted = factors_.matrixU().solve(whitened_);
    return weighted.array().square() / inverse_root().colwise().squaredNorm().transpose().array();
}

std::vector<int> Innovations::outliers(double sigmas) const {
    std::vector<int> found;
    // No test exceeds the chi-square of the whole.
    if (whitened_.squaredNorm() <= square(sigmas) || squared_tests().maxCoeff() <= square(sigmas)) {
        return found;
    }
    Matrix weights = inverse_root().transpose() * inverse_root();
    Vector weighted = factors_.matrixU().solve(whitened_);
    for (int worst = 0; static_cast<int>(found.size()) < weighted.size();) {
        Vector tests = weighted.array().square() / weights.diagonal().array().max(1e-9);
        tests(found).setZero();
        if (!(tests.maxCoeff(&worst) > square(sigmas))) break;
        found.push_back(worst);
        const Vector column = weights.col(worst);
        weighted -= column * (weighted[worst] / column[worst]);
        weights.noalias() -= column * (column.transpose() / column[worst]);
    }
    return found;
}

double Innovations::shift_test(const Eigen::MatrixX3d& design) const {
    const Matrix whitened = factors_.matrixL().solve(Matrix(design));
    const Vector3 pull = whitened.transpose() * whitened_;
    const Matrix3 normal = whitened.transpose() * whitened;
    return pull.dot(normal.ldlt().solve(pull));
}

void Innovations::update(Matrix cross, Vector& mean, Matrix& covariance) const {
    factors_.matrixU().solveInPlace<Eigen::OnTheRight>(cross);
    mean.noalias() += cross * whitened_;
    covariance.selfadjointView<Eigen::Lower>().rankUpdate(cross, -1);
    covariance.triangularView<Eigen::StrictlyUpper>() = covariance.transpose();
}

}  // namespace gnss_icd
