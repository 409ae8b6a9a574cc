// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/tracking/doppler_fit.h"

namespace gnss_icd {
namespace {

constexpr double kWindowS = 0.4;

}  // namespace

void DopplerFit::add(double seconds, double cycles) {
    points_.push_back({seconds, cycles});
    while (seconds - points_.front().seconds > kWindowS) points_.pop_front();
}

std::optional<double> DopplerFit::hz_at(double seconds) const {
    if (points_.size() < 5 || points_.back().seconds - points_.front().seconds < kWindowS / 2) {
        return std::nullopt;
    }
    double middle = 0;
    for (const Point& point : points_) middle += point.seconds / points_.size();
    double x2 = 0, x3 = 0, x4 = 0, y = 0, xy = 0, x2y = 0;
    for (const Point& point : points_) {
        const double x = point.seconds - middle, cycles = point.cycles - points_.front().cycles;
        x2 += x * x, x3 += x * x * x, x4 += x * x * x * x;
        y += cycles, xy += x * cycles, x2y += x * x * cycles;
    }
    // The normal equations of the slope and the curvature, with the constant eliminated.
    x4 -= x2 * x2 / points_.size();
    x2y -= x2 * y / points_.size();
    const double determinant = x2 * x4 - x3 * x3;
    const double slope = (xy * x4 - x2y * x3) / determinant;
    const double curvature = (x2y * x2 - xy * x3) / determinant;
    return slope + 2 * curvature * (seconds - middle);
}

}  // namespace gnss_icd
