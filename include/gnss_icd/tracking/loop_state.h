// SPDX-License-Identifier: GPL-3.0-or-later
// A channel's loops at the end of an integration, for a user to see. docs/tracking.md has the keys.
#pragma once

#include "gnss_icd/dsp/common.h"

namespace gnss_icd {

struct LoopState {
    double t;
    double carrier_cycles;
    double doppler_hz;
    double code_phase_chips;
    Sample early;
    Sample prompt;
    Sample late;
    float integration_s;
    float cn0_dbhz;
    float phase_error_cycles;
    float frequency_error_hz;
    float code_error_chips;
    float doppler_rate_hz_per_s;
    float code_doppler_chips_per_s;
    float pll_bandwidth_hz;
    float fll_bandwidth_hz;
    float dll_bandwidth_hz;
    float oscillator_bandwidth_hz;
    uint16_t signal;
    uint16_t prn;
    uint16_t track;
    bool phase_locked;
    bool vector;
};

}  // namespace gnss_icd
