// SPDX-License-Identifier: GPL-3.0-or-later
// Weighted equations in which a vector is seen along lines of sight, beside free clocks.
#pragma once

#include "gnss_icd/pvt/sight.h"

namespace gnss_icd {

class Equations {
public:
    struct Row {
        Vector3 design;
        double value;  // less the clock's rough value
        double variance;
        int clock;
        double weight = 0, residual = 0;
    };

    void add(const Vector3& direction, double value, double variance, int32_t clock);
    // Takes each clock's median out of its values, and makes them the residuals.
    void center();
    // Cauchy's weights, for errors that are wider than their own by `spread`.
    void weigh(double spread, double sigmas);
    // The normal equations that remain when the clocks are eliminated.
    std::pair<Matrix3, Vector3> reduce();
    // What those leave out: the mean equation of one clock, whose value includes the clock.
    std::optional<Row> mean_row(int32_t clock) const;
    // Each clock takes the value that fits best, unless it is the `known` one.
    void find_residuals(const Vector3& solution, std::pair<int32_t, double> known = {-1, 0});

    double clock(int32_t name) const;
    // Minus the log likelihood of the residuals, for Cauchy's weights.
    double cost(double sigmas) const;
    double median_residual() const;

    std::vector<Row> rows;

private:
    struct Clock {
        double rough = 0, value = 0;
        double weight = 0, weighted_value = 0;
        Vector3 weighted_design = Vector3::Zero();
    };
    std::vector<int32_t> names_;
    std::vector<Clock> clocks_;
};

}  // namespace gnss_icd
