// SPDX-License-Identifier: GPL-3.0-or-later
// A carrier over one piece, as a table and the phasor that turns it to the wanted phase.
#pragma once

#include <limits>

#include "gnss_icd/dsp/plane_buffer.h"

namespace gnss_icd {

class Carrier {
public:
    // `length` is a power of two.
    explicit Carrier(int length = kPiece) : table_(length) {}

    // The table holds the nearest frequency on a grid, so that it is seldom rebuilt. The phase is
    // exact in the middle of a piece and within 2.5e-4 cycles at its ends.
    void set_frequency(double cycles_per_sample);

    simd::ConstPlanes table() const { return table_.planes(); }

    // phasor * table[n] is the carrier that has `cycles` of phase at table index `index`.
    Sample phasor(double cycles, double index) const;

private:
    PlaneBuffer table_;
    double tabulated_ = std::numeric_limits<double>::quiet_NaN();
};

}  // namespace gnss_icd
