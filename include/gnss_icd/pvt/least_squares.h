// SPDX-License-Identifier: GPL-3.0-or-later
// Generalised least squares on one epoch's ranges, and on any subset of its satellites.
#pragma once

#include "gnss_icd/pvt/error_model.h"

namespace gnss_icd {

// Links' numbers of satellites, in ascending order.
using Satellites = std::vector<int32_t>;

inline bool contains(const Satellites& satellites, int32_t satellite) {
    return std::binary_search(satellites.begin(), satellites.end(), satellite);
}

Satellites joined(const Satellites& a, const Satellites& b);

// The limit of a sum of squared residuals, for one false alarm in 100,000.
double alarm_limit(int freedom);

struct Subset {
    Vector3 step_m = Vector3::Zero();  // from the trial position
    Matrix3 covariance_m2 = Matrix3::Zero();
    double chi_square = 0;
    int freedom = 0;

    bool fixes_position() const { return covariance_m2.trace() < 1e7; }
    bool agrees() const { return chi_square <= alarm_limit(freedom); }
};

// The unknowns are the position, each clock, the time if it is rough, and the errors that
// satellites share.
class Fit {
public:
    Fit(const Sights& sights, bool time_is_rough, bool is_bounding = false);

    bool is_solvable() const { return is_solvable_; }
    const Satellites& satellites() const { return satellites_; }
    const Subset& all() const { return all_; }
    Subset without(const Satellites& left_out) const;

    double clock_m(int32_t clock) const;
    double later_s() const { return time_column_ ? unknowns_[time_column_] : 0; }
    // The length of the satellites' largest biases, in standard deviations.
    double bias_sigmas() const { return std::sqrt(bias_square_); }

private:
    void whiten(const std::vector<RangeErrors>& errors);

    Satellites satellites_;
    std::vector<int> first_rows_;  // of each satellite, and the end
    std::vector<int32_t> clocks_;
    std::vector<double> rough_clocks_m_;
    std::vector<int> clock_of_row_, rows_of_clock_;
    int time_column_ = 0;
    Matrix equations_;  // a column for each range: its design, and then its value
    Matrix gains_;      // from the whitened ranges to the unknowns
    Vector unknowns_, residuals_;
    Subset all_;
    double bias_square_ = 0;
    bool is_solvable_ = false;
    // `without` is called hundreds of times an epoch, so it keeps its memory.
    mutable std::vector<int> rows_, clock_rows_left_;
    mutable Matrix work_;
};

// GDOP, PDOP, HDOP, VDOP and TDOP. A satellite's second signal adds nothing.
std::array<double, 5> dilutions(const Sights& sights, const Site& site, bool time_is_rough,
                                int32_t Link::*clock);

}  // namespace gnss_icd
