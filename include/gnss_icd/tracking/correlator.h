// Code and carrier wipe-off over one code period, a piece at a time as the samples come.
#pragma once

#include <limits>

#include "gnss_icd/dsp/correlation.h"
#include "gnss_icd/tracking/replica_rows.h"
#include "gnss_icd/tracking/sample_store.h"

namespace gnss_icd {

class Correlator : public Taps {
public:
    explicit Correlator(std::vector<std::shared_ptr<Replica>> replicas);

    // Sets out on the `count` samples from `first` on. Unless `probe_spacing` is zero, the tracked
    // replica gets three more taps that far apart, up to a chip.
    void begin(int64_t first, int count, const LocalSignal& local, int probe_spacing);

    // Adds the pieces that end by the sample `until`, and tells whether the period is complete.
    bool advance(const SampleStore& store, int64_t until);

    const Correlation& sums() const { return sums_; }
    const Correlation& probe() const { return probe_; }

private:
    void tabulate(double cycles_per_sample);
    int piece_end() const;
    simd::UpcomingRows upcoming_rows(int offset) const;
    // Returns how many of the samples it took.
    int add_run(const SampleStore& store, int count);

    std::vector<ReplicaRows> rows_;
    DelayDither dither_;
    simd::RowCarrier carrier_;
    double tabulated_ = std::numeric_limits<double>::quiet_NaN();

    int64_t first_ = 0;
    int count_ = 0;
    int done_ = 0;
    int probe_spacing_ = 0;
    LocalSignal local_{};
    Correlation sums_;
    Correlation probe_;
};

}  // namespace gnss_icd
