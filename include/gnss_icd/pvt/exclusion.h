// SPDX-License-Identifier: GPL-3.0-or-later
// Fault detection and exclusion.
#pragma once

#include <map>

#include "gnss_icd/pvt/least_squares.h"

namespace gnss_icd {

// For no further fault, one, two and so on: the sets without which the other ranges agree.
class FaultSearch {
public:
    FaultSearch(const Fit& fit, const Satellites& known) : fit_(fit), trials_{known} {}
    std::vector<Satellites> next();

private:
    const Fit& fit_;
    std::vector<Satellites> trials_;
    bool has_begun_ = false;
};

// A satellite comes back when it has agreed for some seconds, so that a fault near the limit does
// not go in and out, and a second fault can be told from the first.
class Quarantine {
public:
    Satellites held(const Satellites& present, double time_s) const;
    void add(const Satellites& faulty, double time_s);
    void clear() { last_faults_s_.clear(); }

private:
    std::map<int32_t, double> last_faults_s_;
};

struct Verdict {
    Satellites faulty;    // now
    Satellites left_out;  // those, and the ones that are still held
};

// Empty if no minority of the satellites explains the ranges. If leaving out any one of several
// sets would do, all of those are left out.
std::optional<Verdict> judge(const Fit& fit, const Sights& sights, const Satellites& held,
                             bool time_is_rough);

Sights without(const Sights& sights, const Satellites& left_out);

}  // namespace gnss_icd
