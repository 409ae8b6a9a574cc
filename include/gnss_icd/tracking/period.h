// SPDX-License-Identifier: GPL-3.0-or-later
// What passes between a channel and whatever steers it.
#pragma once

#include "gnss_icd/dsp/correlation.h"
#include "gnss_icd/tracking/carrier_nco.h"

namespace gnss_icd {

// The correlations of one code period.
struct Period {
    int64_t number;
    int64_t end_sample;
    double middle_s;
    double end_s;
    Correlation sums;
    Complex outer_difference;  // early minus late of a double-delta discriminator's outer taps
    double noise_power;        // of the prompt, as this period alone shows it
    double mean_noise_power;
    double nco_cycles;          // in the middle
    double code_advance_chips;  // all the DLL's corrections that the replica has had
    bool left_side_peak;        // the replica jumps half a chip after it

    void turn(Complex phasor) {
        for (Complex* sum : {&sums.early, &sums.prompt, &sums.late, &sums.prompt_first_half,
                             &sums.second_prompt, &outer_difference}) {
            *sum *= phasor;
        }
    }
};

struct Steering {
    CarrierNco carrier;
    double code_advance_chips;  // all the DLL's corrections so far
    double chips_per_s;         // what the code runs faster than the carrier's Doppler implies
};

// The sums of a coherent integration.
struct Integration {
    int periods = 0;
    Complex early;
    Complex prompt;
    Complex late;
    Complex outer_difference;
    Complex prompt_first_half;
    double noise_power = 0;         // of the prompt
    double mean_noise_power = 0;    // the same, as the last 200 periods show it
    double code_advance_chips = 0;  // summed over the periods
};

// What a track knows of its signal when an integration ends.
struct Reception {
    double seconds;  // of the integration
    double cn0_hz;
    double prompt_power;  // the recent mean, per period squared
    double age_s;
    bool is_phase_locked;
    bool is_pure;  // the phase is known over the whole circle, and not only modulo half
};

}  // namespace gnss_icd
