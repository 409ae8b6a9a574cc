// SPDX-License-Identifier: GPL-3.0-or-later
// Code and carrier wipe-off over one code period, a piece at a time as the samples come.
#pragma once

#include <limits>

#include "gnss_icd/tracking/code_discriminator.h"
#include "gnss_icd/tracking/replica_rows.h"
#include "gnss_icd/tracking/sample_store.h"

namespace gnss_icd {

class Correlator : public Taps {
public:
    Correlator(std::vector<std::shared_ptr<Replica>> replicas, const LoopSettings& settings);

    // Sets out on the `count` samples from `first` on. Unless `probe_spacing` is zero, the tracked
    // replica gets three more taps that far apart, up to a chip.
    void begin(int64_t first, int count, const LocalSignal& local, int probe_spacing);

    // Adds the pieces that end by the sample `until`, and tells whether the period is complete.
    bool advance(const SampleStore& store, int64_t until);

    const Correlation& sums() const { return sums_; }
    const Correlation& probe() const { return probe_; }
    Complex outer_difference() const { return outer_.early - outer_.late; }
    const CodeDiscriminator& discriminator() const { return discriminator_; }

private:
    void tabulate(double cycles_per_sample);
    int piece_end() const;
    simd::UpcomingRows upcoming_rows(int offset) const;
    // Returns how many of the samples it took.
    int add_run(const SampleStore& store, int count);

    // The tracked replica `lead` samples ahead, for the early or late tap of this number.
    simd::Rows<const int8_t> fractional_tap(int number, double lead, double position, int count);

    CodeDiscriminator discriminator_;
    std::vector<ReplicaRows> rows_;
    DelayDither dither_;
    DelayDither tap_dithers_[4];
    simd::RowCarrier carrier_;
    double tabulated_ = std::numeric_limits<double>::quiet_NaN();

    int64_t first_ = 0;
    int count_ = 0;
    int done_ = 0;
    int probe_spacing_ = 0;
    LocalSignal local_{};
    Correlation sums_;
    Correlation probe_;
    Correlation outer_;
};

}  // namespace gnss_icd
