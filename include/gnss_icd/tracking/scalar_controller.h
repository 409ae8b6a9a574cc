// SPDX-License-Identifier: GPL-3.0-or-later
// Steers one carrier from its own correlations alone, with an FLL and a PLL.
#pragma once

#include "gnss_icd/tracking/loop_settings.h"
#include "gnss_icd/tracking/period.h"

namespace gnss_icd {

class ScalarController {
public:
    static constexpr double kLargestBandwidthTime = 0.12;

    explicit ScalarController(const LoopSettings& settings) : settings_(settings) {}

    // The carrier must have been advanced to the end of the integration.
    void steer(CarrierNco& carrier, const Integration& integration, const Reception& reception);

    // After the carrier has been turned over.
    void forget_phase() { previous_prompt_ = {}; }

    // As last used; zero for a loop that was off.
    double pll_bandwidth_hz() const { return pll_hz_; }
    double fll_bandwidth_hz() const { return fll_hz_; }

private:
    // The Doppler and its rate, averaged over about a third of a second.
    struct DopplerTrend {
        double hz = 0;
        double hz_per_s = 0;
        double age_s = 0;

        bool is_settled() const { return age_s > 1; }
        void follow(const CarrierNco& nco, double seconds);
    };

    LoopSettings settings_;
    DopplerTrend trend_;
    double steady_hz_ = 0;  // the PLL's bandwidth, but for pulling in
    double pll_hz_ = 0;
    double fll_hz_ = 0;
    Complex previous_prompt_;
};

}  // namespace gnss_icd
