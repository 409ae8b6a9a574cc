// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/dsp/carrier.h"

#include "gnss_icd/dsp/phasor.h"

namespace gnss_icd {

void Carrier::set_frequency(double cycles_per_sample) {
    constexpr double kGridSteps = 1 << 20;
    const double nearest = floor_to_int(cycles_per_sample * kGridSteps + 0.5) / kGridSteps;
    if (nearest == tabulated_) return;
    tabulated_ = nearest;

    // Each pass doubles the table, so that rounding errors add up over only ten products.
    const simd::Planes table = table_.planes();
    table.re[0] = 1;
    table.im[0] = 0;
    for (int filled = 1; filled < table_.size(); filled *= 2) {
        const Sample turn(std::polar(1.0, 2 * kPi * nearest * filled));
        for (int n = 0; n < filled; ++n) {
            table.re[filled + n] = table.re[n] * turn.real() - table.im[n] * turn.imag();
            table.im[filled + n] = table.re[n] * turn.imag() + table.im[n] * turn.real();
        }
    }
}

Sample Carrier::phasor(double cycles, double index) const {
    const double turn = cycles - tabulated_ * index;
    return Sample(unit_phasor(turn));
}

}  // namespace gnss_icd
