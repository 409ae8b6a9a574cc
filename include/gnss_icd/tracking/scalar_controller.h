// Steers one channel from its own correlations alone, with an FLL, a PLL and an aided DLL.
#pragma once

#include "gnss_icd/tracking/channel.h"
#include "gnss_icd/tracking/lock_monitor.h"
#include "gnss_icd/tracking/loops.h"

namespace gnss_icd {

// What a track knows of its signal when an integration ends.
struct Reception {
    double cn0_hz;
    double prompt_power;  // the recent mean, per period squared
    double age_s;
    bool is_phase_locked;
    bool is_pure;  // the phase is known over the whole circle, and not only modulo half
    bool has_subcarrier;
};

class ScalarController {
public:
    // The coherent time that suits the loops, before symbols set their bounds.
    static double wanted_integration_s(double cn0_hz);

    void steer(Channel& channel, const Integration& integration, const Reception& reception);

    // After the carrier has been turned over, and after the replica has jumped.
    void forget_phase() { previous_prompt_ = {}; }
    void forget_code_offset() { code_.forget_offset(); }

private:
    void steer_carrier(CarrierNco& carrier, Complex prompt, double seconds, double weight,
                       const Reception& reception);
    void steer_code(Channel& channel, const Integration& integration, double seconds,
                    const Reception& reception);

    CodeLoop code_;
    DopplerTrend trend_;
    double bandwidth_hz_ = 0;
    Complex previous_prompt_;
};

}  // namespace gnss_icd
