// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/pvt/least_squares.h"

#include <Eigen/Cholesky>
#include <iterator>

namespace gnss_icd {
namespace {

// A range that is left out keeps this weight, so that a clock which has lost all its satellites
// needs no special case.
constexpr double kLeftOutWeight = 1e-10;
// A range that is further off is no more of a fault, and would cost the subsets their precision.
constexpr double kGrossM = 3000;

// The inverse of a normal matrix. Empty if that is rank-deficient.
std::optional<Matrix> inverse_of(const Matrix& normal) {
    const Eigen::LLT<Matrix> factors(normal);
    const Vector kept = factors.matrixLLT().diagonal().array().square() / normal.diagonal().array();
    if (factors.info() != Eigen::Success || !(kept.array() > 1e-11).all()) return std::nullopt;
    return factors.solve(Matrix::Identity(normal.rows(), normal.cols()));
}

}  // namespace

Satellites joined(const Satellites& a, const Satellites& b) {
    Satellites both;
    std::set_union(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(both));
    return both;
}

double alarm_limit(int freedom) {
    if (freedom <= 0) return INFINITY;
    // Wilson and Hilferty's approximation to chi-square.
    const double variance = 2.0 / (9 * freedom), root = 1 - variance + 4.3 * std::sqrt(variance);
    return freedom * root * root * root;
}

Fit::Fit(const Sights& sights, bool time_is_rough, bool is_bounding) {
    const int count = sights.size();
    std::vector<int32_t> shared;
    for (int n = 0; n < count; ++n) {
        const Link& link = *sights[n].link;
        if (satellites_.empty() || satellites_.back() != link.satellite) {
            satellites_.push_back(link.satellite);
            first_rows_.push_back(n);
        }
        clock_of_row_.push_back(place_in(clocks_, link.clock));
    }
    first_rows_.push_back(count);
    // A clock's bias may be milliseconds, which would cost the fit its precision.
    for (int32_t clock : clocks_) {
        std::vector<double> own_m;
        for (const Sight& each : sights) {
            if (each.link->clock == clock) own_m.push_back(each.excess_m());
        }
        rows_of_clock_.push_back(own_m.size());
        rough_clocks_m_.push_back(median(std::move(own_m)));
    }
    const int free = 3 + clocks_.size() + time_is_rough;
    time_column_ = time_is_rough ? free - 1 : 0;

    std::vector<RangeErrors> errors;
    errors.reserve(count);
    for (const Sight& each : sights) {
        for (const Source& source : errors.emplace_back(each, is_bounding).lasting) {
            if (!source.is_own() && source.sigma_m != 0) place_in(shared, source.name());
        }
    }
    const int size = free + shared.size();
    // The row after the values holds the biases, to have them whitened too.
    equations_ = Matrix::Zero(size + 2, count);
    for (int n = 0; n < count; ++n) {
        auto column = equations_.col(n);
        column.head<3>() = -sights[n].direction;
        column[3 + clock_of_row_[n]] = 1;
        if (time_is_rough) column[time_column_] = sights[n].receding_mps;
        for (const Source& source : errors[n].lasting) {
            if (source.is_own() || source.sigma_m == 0) continue;
            column[free + place_in(shared, source.name())] = source.sigma_m;
        }
        column[size] =
            std::clamp(sights[n].excess_m() - rough_clocks_m_[clock_of_row_[n]], -kGrossM, kGrossM);
        column[size + 1] = sights[n].link->bias_m;
    }
    whiten(errors);
    bias_square_ = equations_.row(size + 1).squaredNorm();

    const auto design = equations_.topRows(size);
    Matrix normal = design * design.transpose();
    normal.diagonal().tail(shared.size()).array() += 1;
    const auto covariance = inverse_of(normal);
    if (!(is_solvable_ = covariance.has_value())) return;
    gains_.noalias() = *covariance * design;
    unknowns_.noalias() = gains_ * equations_.row(size).transpose();
    residuals_ = equations_.row(size).transpose() - design.transpose() * unknowns_;
    all_ = {unknowns_.head<3>(), covariance->topLeftCorner<3, 3>(),
            residuals_.squaredNorm() + unknowns_.tail(shared.size()).squaredNorm(), count - free};
}

void Fit::whiten(const std::vector<RangeErrors>& errors) {
    Matrix lower;
    for (size_t s = 0; s < satellites_.size(); ++s) {
        const int first = first_rows_[s], count = first_rows_[s + 1] - first;
        lower.resize(count, count);
        // Cholesky's method, for a few rows.
        for (int n = 0; n < count; ++n) {
            for (int k = 0; k <= n; ++k) {
                const RangeErrors &a = errors[first + n], &b = errors[first + k];
                double left_m2 = a.reflection_m * b.reflection_m + (n == k) * square(a.direct_m);
                for (size_t e = 0; e < a.lasting.size(); ++e) {
                    if (a.lasting[e].is_own() && a.lasting[e].name() == b.lasting[e].name()) {
                        left_m2 += a.lasting[e].sigma_m * b.lasting[e].sigma_m;
                    }
                }
                left_m2 -= lower.row(n).head(k).dot(lower.row(k).head(k));
                lower(n, k) = n == k ? std::sqrt(left_m2) : left_m2 / lower(k, k);
                if (k < n) equations_.col(first + n) -= lower(n, k) * equations_.col(first + k);
            }
            equations_.col(first + n) /= lower(n, n);
        }
    }
}

Subset Fit::without(const Satellites& left_out) const {
    rows_.clear();
    clock_rows_left_ = rows_of_clock_;
    Subset subset = all_;
    for (int32_t each : left_out) {
        const auto found = std::lower_bound(satellites_.begin(), satellites_.end(), each);
        if (found == satellites_.end() || *found != each) continue;
        const int s = found - satellites_.begin();
        for (int row = first_rows_[s]; row < first_rows_[s + 1]; ++row) {
            rows_.push_back(row);
            // A clock that has lost all its satellites is no longer an unknown.
            subset.freedom -= --clock_rows_left_[clock_of_row_[row]] > 0;
        }
    }
    // The rows are taken out in turn, by Cholesky's method on their residuals' covariance.
    const int count = rows_.size(), size = gains_.rows();
    if (work_.cols() < count) work_.resize(count + 4, count);
    for (int n = 0; n < count; ++n) {
        const int row = rows_[n];
        auto own = work_.col(n);
        own.head<4>() << gains_.col(row).head<3>(), residuals_[row];
        for (int k = 0; k <= n; ++k) {
            double left = (n == k) - equations_.col(rows_[k]).head(size).dot(gains_.col(row));
            left -= own.segment(4, k).dot(work_.col(k).segment(4, k));
            own[4 + k] =
                k < n ? left / work_(4 + k, k) : std::sqrt(std::max(left, 0.0) + kLeftOutWeight);
            if (k < n) own.head<4>() -= own[4 + k] * work_.col(k).head<4>();
        }
        own.head<4>() /= own[4 + n];
        subset.step_m -= own.head<3>() * own[3];
        subset.covariance_m2 += own.head<3>() * own.head<3>().transpose();
        subset.chi_square -= square(own[3]);
    }
    return subset;
}

double Fit::clock_m(int32_t clock) const {
    const size_t n = std::find(clocks_.begin(), clocks_.end(), clock) - clocks_.begin();
    return n < clocks_.size() ? rough_clocks_m_[n] + unknowns_[3 + n] : NAN;
}

std::array<double, 5> dilutions(const Sights& sights, const Site& site, bool time_is_rough,
                                int32_t Link::*clock) {
    std::vector<int32_t> clocks;
    std::vector<const Sight*> firsts;
    for (const Sight& each : sights) {
        if (!firsts.empty() && firsts.back()->link->satellite == each.link->satellite) continue;
        firsts.push_back(&each);
        place_in(clocks, each.link->*clock);
    }
    std::sort(clocks.begin(), clocks.end());
    Matrix design = Matrix::Zero(3 + clocks.size() + time_is_rough, firsts.size());
    for (size_t n = 0; n < firsts.size(); ++n) {
        design.col(n).head<3>() = -site.axes * firsts[n]->direction;
        design(3 + place_in(clocks, firsts[n]->link->*clock), n) = 1;
        if (time_is_rough) design(design.rows() - 1, n) = firsts[n]->receding_mps;
    }
    const auto covariance = inverse_of(design.lazyProduct(design.transpose()));
    if (!covariance) return {INFINITY, INFINITY, INFINITY, INFINITY, INFINITY};
    const auto q = covariance->diagonal();
    return {std::sqrt(q.head<4>().sum()), std::sqrt(q.head<3>().sum()),
            std::sqrt(q.head<2>().sum()), std::sqrt(q[2]), std::sqrt(q[3])};
}

}  // namespace gnss_icd
