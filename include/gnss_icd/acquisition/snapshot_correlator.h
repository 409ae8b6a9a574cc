// SPDX-License-Identifier: GPL-3.0-or-later
// Carrier wipe-off and correlation over one code period of a snapshot, whose samples are floats so
// that strong satellites can be subtracted from them.
#pragma once

#include "gnss_icd/dsp/carrier.h"
#include "gnss_icd/dsp/correlation.h"

namespace gnss_icd {

class SnapshotCorrelator : public Taps {
public:
    using Taps::Taps;

    Correlation correlate(simd::ConstPlanes samples, int count, const LocalSignal& local);

private:
    void add_piece(simd::ConstPlanes samples, int first, int count, const LocalSignal& local,
                   Correlation& sums);

    Carrier carrier_;
    DelayDither dither_;
};

}  // namespace gnss_icd
