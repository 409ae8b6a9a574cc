// SPDX-License-Identifier: GPL-3.0-or-later
// The Doppler as the slope of a parabola through the last 0.4 s of carrier phase.
//
// The PLL's own frequency is as noisy as the loop is wide. The fit is ten times as steady, and has
// no lag under a constant acceleration. All channels use one length, so that the oscillator's noise
// is alike in all and cancels in a velocity.
#pragma once

#include <deque>
#include <optional>

namespace gnss_icd {

class DopplerFit {
public:
    void add(double seconds, double cycles);
    void clear() { points_.clear(); }

    // Empty until the points span most of the window.
    std::optional<double> hz_at(double seconds) const;

private:
    struct Point {
        double seconds;
        double cycles;
    };
    std::deque<Point> points_;
};

}  // namespace gnss_icd
