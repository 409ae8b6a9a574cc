// SPDX-License-Identifier: GPL-3.0-or-later
// The weights of one epoch's ranges about a position that is roughly known.
//
// A range is either direct, with an error of Student's distribution, or longer by the detour of a
// reflection. The weaker the signal, the likelier the second.
#pragma once

#include "gnss_icd/pvt/least_squares.h"
#include "gnss_icd/pvt/robust.h"

namespace gnss_icd {

// A signal is strong if it is no likelier than this to be a reflection.
constexpr double kStrongChance = 0.15;

struct Judgement {
    Satellites faulty;
    int reflections = 0;  // among those
    double surprise = 0;  // minus the log likelihood of the ranges
    double later_s = 0;   // the error of a rough time
    // The median residual of the strong signals, over what multipath would give; NaN if they are
    // too few. The second is for the position that fits them best.
    double misfit = NAN, roughness = NAN;
};

class RangeFit {
public:
    // `value_m` is what the position and the lasting errors leave of the range. `repeats` says how
    // many ranges like it make one independent sample, and is zero for a range with new errors.
    // `wander_m2` is how far the position may have strayed since the last.
    void add(const Sight& sight, const RangeErrors& errors, double value_m, double repeats,
             double wander_m2, bool is_held);

    // `prior_m2` is the covariance of the position. Those that are faulty end without weight.
    Judgement weigh(const Matrix3& prior_m2, bool time_is_rough, int rounds);

    Equations equations;

private:
    struct Range {
        int32_t satellite;
        double receding_mps, reflection_chance;
        double direct_m2, lasting_m2;
        double share;  // of a whole sample
        bool is_new;
    };
    double take_out_time();
    double misfit() const;
    void judge(Judgement& judgement);

    std::vector<Range> ranges_;
};

}  // namespace gnss_icd
