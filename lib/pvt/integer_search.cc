// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/pvt/integer_search.h"

#include <Eigen/Cholesky>

namespace gnss_icd {
namespace {

constexpr int kMostNodes = 200'000;

// The floats in a basis of the integers in which their covariance is lower * variances * lower'.
struct Basis {
    Matrix lower;
    Vector variances, floats;
    Matrix back;  // to the given basis

    void subtract(int row, int column) {
        const double times = std::round(lower(row, column));
        if (times == 0) return;
        lower.row(row).head(column + 1) -= times * lower.row(column).head(column + 1);
        floats[row] -= times * floats[column];
        back.col(column) += times * back.col(row);
    }

    // Exchanges n and n + 1, if that makes the first more precise.
    bool exchange(int n) {
        const double slope = lower(n + 1, n);
        const double first = variances[n + 1] + slope * slope * variances[n];
        if (!(first < 0.99 * variances[n])) return false;
        const double new_slope = slope * variances[n] / first, kept = variances[n + 1] / first;
        variances[n + 1] = kept * variances[n];
        variances[n] = first;
        for (int row = n + 2; row < floats.size(); ++row) {
            const double a = lower(row, n), b = lower(row, n + 1);
            lower(row, n) = new_slope * a + kept * b;
            lower(row, n + 1) = a - slope * b;
        }
        lower.row(n).head(n).swap(lower.row(n + 1).head(n));
        lower(n + 1, n) = new_slope;
        std::swap(floats[n], floats[n + 1]);
        back.col(n).swap(back.col(n + 1));
        return true;
    }

    void decorrelate() {
        for (int n = 0; n + 1 < floats.size();) {
            subtract(n + 1, n);
            if (exchange(n)) {
                n = std::max(n - 1, 0);
                continue;
            }
            for (int column = n - 1; column >= 0; --column) subtract(n + 1, column);
            ++n;
        }
    }
};

// Depth first, with each level's integers in the order of their distance (Schnorr and Euchner).
class Enumeration {
public:
    explicit Enumeration(const Basis& basis)
        : basis_(basis), trial_(basis.floats), misses_(basis.floats) {}

    bool descend(int level, double sum, Integers& found) {
        if (level == trial_.size()) {
            found.squares[1] = sum, found.values[1] = trial_;
            if (sum < found.squares[0]) {
                std::swap(found.squares[0], found.squares[1]);
                std::swap(found.values[0], found.values[1]);
            }
            return true;
        }
        const double centre =
            basis_.floats[level] - basis_.lower.row(level).head(level).dot(misses_.head(level));
        double value = std::round(centre);
        for (int step = centre < value ? -1 : 1;;
             value += step, step = -step - (step > 0 ? 1 : -1)) {
            const double more = sum + (centre - value) * (centre - value) / basis_.variances[level];
            if (!(more < found.squares[1])) return true;
            trial_[level] = value, misses_[level] = centre - value;
            if (++nodes_ > kMostNodes || !descend(level + 1, more, found)) return false;
        }
    }

private:
    const Basis& basis_;
    Vector trial_, misses_;
    int nodes_ = 0;
};

}  // namespace

std::optional<Integers> search_integers(const Vector& floats, const Matrix& covariance,
                                        double least_success) {
    const int size = floats.size();
    const Eigen::LLT<Matrix> factors(covariance);
    const Matrix root = factors.matrixL();
    if (!size || factors.info() != Eigen::Success || !floats.allFinite() || !root.allFinite()) {
        return std::nullopt;
    }
    const auto success_of = [](double variance) { return std::erf(1 / std::sqrt(8 * variance)); };
    // No basis does better than one whose variances are all equal.
    const double mean_variance = std::exp(2 * root.diagonal().array().log().mean());
    if (std::pow(success_of(mean_variance), size) < least_success) return std::nullopt;

    const Vector whole = floats.array().round();
    Basis basis{root * root.diagonal().cwiseInverse().asDiagonal(), root.diagonal().cwiseAbs2(),
                floats - whole, Matrix::Identity(size, size)};
    basis.decorrelate();
    Integers found{{}, {INFINITY, INFINITY}, basis.variances.unaryExpr(success_of).prod()};
    if (found.success_rate < least_success || !Enumeration(basis).descend(0, 0, found) ||
        !std::isfinite(found.squares[1])) {
        return std::nullopt;
    }
    for (Vector& each : found.values) each = whole + basis.back * each;
    return found;
}

}  // namespace gnss_icd
