// SPDX-License-Identifier: GPL-3.0-or-later
// Smooths one signal's code measurements with its carrier (a Hatch filter).
//
// Code and carrier drift apart alike on all satellites when the tuner is off frequency. That common
// drift is passed on at once, so it ends up in the receiver's clock.
#pragma once

#include <cstdint>
#include <vector>

namespace gnss_icd {

// The DLL's settling time, after which its errors are nearly independent.
constexpr double kDllMemoryS = 2;

class CarrierSmoother {
public:
    struct Reading {
        int32_t number;  // of the satellite
        double code_minus_carrier_m;
        double sigma_m;
        bool is_unbroken;  // whether the carrier has kept its count since the last reading
    };
    struct Smoothed {
        double noise_m, sigma_m, seconds;
    };
    std::vector<Smoothed> update(double t, const std::vector<Reading>& readings);

private:
    struct History {
        int32_t number;
        double seconds, mean_m;
    };
    double t_ = 0;
    std::vector<History> histories_;
};

}  // namespace gnss_icd
