// SPDX-License-Identifier: GPL-3.0-or-later
// What a user may set of the loops. Zero leaves a value to follow the C/N0 or the signal.
#pragma once

namespace gnss_icd {

struct LoopSettings {
    bool is_vector = false;
    // One-sided noise bandwidths.
    double pll_bandwidth_hz = 0;
    double fll_bandwidth_hz = 0;
    double dll_bandwidth_hz = 0;
    int pll_order = 3;
    double spacing_chips = 0;  // from the early tap to the late one
    bool is_double_delta = false;
    double integration_s = 0;
};

}  // namespace gnss_icd
