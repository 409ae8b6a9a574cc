// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/pvt/robust.h"

namespace gnss_icd {

void Equations::add(const Vector3& direction, double value, double variance, int32_t clock) {
    if (std::isfinite(value))
        rows.push_back({-direction, value, variance, place_in(names_, clock)});
}

void Equations::center() {
    clocks_.resize(names_.size());
    for (size_t n = 0; n < clocks_.size(); ++n) {
        std::vector<double> own;
        own.reserve(rows.size());
        for (const Row& row : rows) {
            if (row.clock == static_cast<int>(n)) own.push_back(row.value);
        }
        clocks_[n].rough = median(std::move(own));
    }
    for (Row& row : rows) row.residual = row.value -= clocks_[row.clock].rough;
}

void Equations::weigh(double spread, double sigmas) {
    for (Row& row : rows) {
        row.weight = 1 / (row.variance + square(spread) + square(row.residual / sigmas));
    }
}

std::pair<Matrix3, Vector3> Equations::reduce() {
    for (Clock& each : clocks_) each = {each.rough};
    for (const Row& row : rows) {
        Clock& own = clocks_[row.clock];
        own.weight += row.weight;
        own.weighted_value += row.weight * row.value;
        own.weighted_design += row.weight * row.design;
    }
    Matrix3 normal = Matrix3::Zero();
    Vector3 pull = Vector3::Zero();
    for (const Row& row : rows) {
        const Clock& own = clocks_[row.clock];
        if (own.weight <= 0) continue;
        const Vector3 design = row.design - own.weighted_design / own.weight;
        normal.noalias() += row.weight * design * design.transpose();
        pull += row.weight * row.value * design;
    }
    return {normal, pull};
}

std::optional<Equations::Row> Equations::mean_row(int32_t clock) const {
    const size_t n = std::find(names_.begin(), names_.end(), clock) - names_.begin();
    if (n == clocks_.size()) return std::nullopt;
    const Clock& own = clocks_[n];
    return Row{own.weighted_design / own.weight, own.rough + own.weighted_value / own.weight,
               1 / own.weight, static_cast<int>(n), own.weight};
}

void Equations::find_residuals(const Vector3& solution, std::pair<int32_t, double> known) {
    for (Clock& each : clocks_) {
        if (each.weight <= 0) continue;
        each.value = (each.weighted_value - each.weighted_design.dot(solution)) / each.weight;
    }
    for (size_t n = 0; n < clocks_.size(); ++n) {
        if (names_[n] == known.first) clocks_[n].value = known.second - clocks_[n].rough;
    }
    for (Row& row : rows) {
        row.residual = row.value - row.design.dot(solution) - clocks_[row.clock].value;
    }
}

double Equations::clock(int32_t name) const {
    const size_t n = std::find(names_.begin(), names_.end(), name) - names_.begin();
    return n < clocks_.size() ? clocks_[n].rough + clocks_[n].value : NAN;
}

double Equations::cost(double sigmas) const {
    double sum = 0;
    for (const Row& row : rows) sum += std::log1p(square(row.residual / sigmas) / row.variance);
    return sum * square(sigmas) / 2;
}

double Equations::median_residual() const {
    std::vector<double> sizes;
    sizes.reserve(rows.size());
    for (const Row& row : rows) sizes.push_back(std::abs(row.residual));
    return median(std::move(sizes));
}

}  // namespace gnss_icd
