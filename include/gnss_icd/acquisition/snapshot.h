// SPDX-License-Identifier: GPL-3.0-or-later
// A short stretch of input, brought to baseband and to the rate at which it is searched.
#pragma once

#include <memory>
#include <vector>

#include "gnss_icd/acquisition/snapshot_correlator.h"

namespace gnss_icd {

// A satellite in a snapshot.
struct Arrival {
    double period_start;  // the sample at which a code period begins
    double doppler_hz;
    double code_stretch;  // received chip rate over nominal chip rate
    int64_t period;       // the number of that period, which only a long code needs
};

// Correlations at many lags, kept apart for each segment of the code, so that the Doppler and the
// signs can be chosen afterwards.
struct LagSums {
    std::vector<Sample> sums;  // a row of lags for each segment
    std::vector<int> counts;   // the samples in each
};

constexpr int kMostLags = 32;

class Snapshot {
public:
    // Moves `offset_hz` to zero and resamples. Sample 0 keeps its time.
    Snapshot(const Sample* samples, int64_t count, double input_rate_hz, double offset_hz,
             double rate_hz);

    int64_t size() const { return samples_.size(); }
    double rate_hz() const { return rate_hz_; }
    simd::ConstPlanes samples() const { return samples_.planes(); }

    // One correlation for each whole period from arrival.period_start on.
    std::vector<Correlation> correlate(SnapshotCorrelator& correlator,
                                       const Arrival& arrival) const;

    // Column k is for a replica k - lags / 2 samples later than `arrival`, and the first segment
    // begins at its period_start, which must not lie after sample 0. `lags` is a multiple of 4, up
    // to kMostLags.
    LagSums correlate_lags(Replica& replica, const Arrival& arrival, int segments_per_period,
                           int lags) const;

    // Subtracts the best-fitting multiple of the replica from each period.
    void cancel(const std::shared_ptr<Replica>& replica, const Arrival& arrival);

private:
    struct Period {
        int64_t first;
        int count;
        bool whole;
        LocalSignal local;
    };
    void check(const Replica& replica, const Arrival& arrival) const;
    std::vector<Period> periods(const Replica& replica, const Arrival& arrival) const;

    double rate_hz_;
    PlaneBuffer samples_;
};

}  // namespace gnss_icd
