// SPDX-License-Identifier: GPL-3.0-or-later
// What each link measured at the last epoch, carried across changes of its model.
#pragma once

#include "gnss_icd/pvt/sight.h"

namespace gnss_icd {

class History {
public:
    // Before the old model goes. A new data set is faded in, so that the fix does not step.
    void change_model(const Model& old, const Model& next, double time_s);
    // Each epoch must pass here, also one without a fix, so that no slip is missed.
    void begin_epoch(Sights& sights, double time_s);
    // The change of each sight's phase excess since the last fix, or NaN.
    std::vector<double> phase_steps_m(const Sights& sights) const;
    // The sights look from `site`, and the fix is at `position_m`.
    void note_fix(const Sights& sights, const Site& site, const Vector3& position_m, double time_s);
    // It stays the same for as long as a link's count of cycles is unbroken.
    int32_t arc(int32_t link) const { return channels_[link].arc; }

private:
    struct Channel {
        double phase_excess_m = NAN;
        bool half_cycle_resolved = false;
        int64_t epoch = 0;
        int32_t arc = 0;
        double cutover_m = 0, cutover_s = 0;
    };
    std::vector<Channel> channels_;  // by link
    int64_t epoch_ = 0;
    std::vector<Measurement> measurements_;  // of the last fix
    Vector3 position_m_;
    double time_s_ = -INFINITY;
};

}  // namespace gnss_icd
