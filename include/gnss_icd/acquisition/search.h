// SPDX-License-Identifier: GPL-3.0-or-later
// The FFT search over code delay and Doppler.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "gnss_icd/acquisition/integer_lag_transform.h"
#include "gnss_icd/acquisition/snapshot.h"
#include "gnss_icd/dsp/fft.h"

namespace gnss_icd {

// Multiples of a Doppler bin's mean power that a satellite must exceed.
struct Thresholds {
    double noise;
    // For the part of the mean above the median bin's. Tones and other satellites put it there,
    // and unlike noise they repeat in every block and do not average out.
    double interference;
};

// So many of the first replicas and of the first blocks are added.
struct Depth {
    int codes;
    int blocks;

    int terms() const { return codes * blocks; }
};

struct Peak {
    bool detected;  // if not, the rest is zero
    int lag;        // the sample at which a code period begins
    double doppler_hz;
    // Powers over the mean of their own Doppler bin, which a tone or a strong neighbour raises.
    double ratio;
    double runner_up_ratio;  // the highest in any bin at a lag that is not the peak's
    // The mean over all cells, as the noise power of one period's correlation.
    double noise_power;
    double power;  // on the same scale
};

// A cell that is higher than its neighbours in lag and in Doppler, placed between them.
struct LocalPeak {
    double lag;
    double doppler_hz;
    double ratio;  // its power over the mean of its Doppler bin
};

// The snapshot is transformed once, and each Doppler bin is a shift of that spectrum.
//
// With several coherent periods a block is padded to twice its length. The code's spectrum is a
// comb, so each bin needs only an inverse transform of one period's length: the cost per second
// searched does not depend on the coherent time.
//
// With one coherent period a block is two periods and the replica is padded instead. Every lag
// then sees one whole period, whatever the sign does between periods.
class Search {
public:
    // The bins are as near `widest_bin`, in cycles a period, as a whole padding allows. By default
    // they lie half a lobe apart.
    Search(int samples_per_period, int coherent_periods, double carrier_hz, double widest_bin = 0);

    // Transforms up to `max_blocks` blocks from the start of the snapshot.
    // With `pads`, blocks of one period also take in the parts of a period at both ends.
    // With `ranks_in_integers`, `find` goes through the bins in 16 bits, in about half the time,
    // and uses floats only for those that may hold the peak.
    void load(const Snapshot& snapshot, int max_blocks, bool pads = false,
              bool ranks_in_integers = false);
    void unload() { spectra_.clear(), integer_spectra_ = {}; }

    int blocks() const { return static_cast<int>(spectra_.size()) / stride_; }
    double bin_hz() const { return rate_hz_ / (static_cast<double>(stride_) * size_); }

    // Adds the power of all blocks and replicas. The peak is the cell that stands furthest above
    // the threshold of its bin. Calls with different replicas may run side by side.
    //
    // Bins lie half a lobe apart, so a peak in one shows in both its neighbours. With `skips_bins`,
    // every second bin is therefore searched only if its neighbours together are among the highest.
    // A wide Doppler range is searched only to the depth of a `screen`, and the rest is added only
    // in the bins with the highest peaks.
    Peak find(const std::vector<std::shared_ptr<Replica>>& replicas, double lowest_hz,
              double highest_hz, Thresholds thresholds, bool skips_bins,
              std::optional<Depth> screen = {}) const;

    // All the peaks that reach `least_ratio`, for a caller that has other means to tell them apart.
    std::vector<LocalPeak> local_peaks(const std::vector<std::shared_ptr<Replica>>& replicas,
                                       double lowest_hz, double highest_hz,
                                       double least_ratio) const;

private:
    class BinSums;

    std::vector<PlaneBuffer> code_spectra(const std::vector<std::shared_ptr<Replica>>& replicas,
                                          double lowest_hz, double highest_hz) const;
    PlaneBuffer code_spectrum(Replica& replica, Fft& forward) const;

    int period_;
    int coherent_periods_;
    int size_;    // of the inverse transform
    int stride_;  // spectrum bins between two lines of the code
    double carrier_hz_;
    double rate_hz_ = 0;
    int blocks_before_start_ = 0;
    LagTransform lags_;
    IntegerLagTransform integer_lags_;
    Fft block_fft_;
    // Never run. While it lives, FFTW keeps the tables that each search's own plan needs.
    Fft table_keeper_;
    // For each block, and each r below stride_: bins r, r + stride_, ..., then the first
    // wrap_ of them again on both sides, so that a circular shift is a pointer offset.
    std::vector<PlaneBuffer> spectra_;
    IntegerSpectra integer_spectra_;
    int wrap_;
};

}  // namespace gnss_icd
