// SPDX-License-Identifier: GPL-3.0-or-later
// A track, smoothed forward and back (Rauch, Tung and Striebel).
#pragma once

#include <vector>

#include "gnss_icd/pvt/kinematics.h"
#include "gnss_icd/pvt/tables.h"

namespace gnss_icd {

class Smoother {
public:
    // `lasting_m2` is the part of the position's covariance that no smoothing can remove.
    void add(const Step& step, const Matrix3& lasting_m2, bool is_static = false);

    // Of a fix that was found by itself, `dt` after the last. The acceleration has a density of one
    // along the ground, and a share of that across it.
    void add_fix(const Solution& fix, double dt, double vertical_share, double lasting_share);

    // Multiplies the steps' densities by the one of `factors` that makes the track likeliest.
    void learn_density(const std::vector<double>& factors);

    // The motion at each step.
    struct Point {
        Vector3 position_m, velocity_mps;
        Matrix3 position_m2, velocity_m2;
    };
    std::vector<Point> track() const;
    size_t size() const { return entries_.size(); }

private:
    struct Entry {
        Step step;
        Matrix3 lasting_m2;
        bool is_static;
    };
    // Takes the motion through one entry, and returns the cost.
    double filter(Motion& motion, const Entry& entry, double factor) const;

    std::vector<Entry> entries_;
    double factor_ = 1;
};

void put_position(const Vector3& position_m, const Matrix3& position_m2, Solution& solution);
// Puts a position and its velocity into a solution. A velocity that is too unsure is left out.
void put_motion(const Smoother::Point& point, Solution& solution);

}  // namespace gnss_icd
