// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/acquisition/search.h"

#include <algorithm>
#include <utility>

#include "acquisition/bin_sums.h"

namespace gnss_icd {
namespace {

// Cells closer to the peak than this belong to it.
constexpr double kPeakWidthChips = 1.5;
// So many of the skipped bins are searched after all: a least number, and one more for so many.
constexpr size_t kLeastFilledBins = 3;
constexpr size_t kBinsPerFilledBin = 32;
// A screen ranks the bins less surely than the whole sum, so more of them get a second look.
constexpr size_t kBinsPerScreenedBin = 12;
constexpr int kLeastBinsToScreen = 24;
// With fewer bins, the peak's second look would cost more than the integers save.
constexpr int kLeastBinsForIntegers = 8;
// Rounding moves a peak at the threshold by about 1.5 % of its power. Bins that are within this
// share of the threshold and of the best bin are summed again in floats, up to a few of them.
constexpr double kRoundingSlack = 0.05;
constexpr size_t kMostExactBins = 3;

int checked_period(int samples_per_period, int coherent_periods) {
    require(samples_per_period > 0 && samples_per_period % kPadding == 0,
            "a search period must be a multiple of 64 samples");
    require(coherent_periods > 0 && 1.0 * samples_per_period * coherent_periods <= (1 << 24),
            "the coherent time must be 1 period to 2^24 samples");
    return samples_per_period;
}

int stride_for(int coherent_periods, double widest_bin) {
    const int periods = coherent_periods == 1 ? 2 : 1;  // of the inverse transform
    if (widest_bin == 0) return 2 * coherent_periods / periods;
    require(widest_bin >= 1e-3, "the bins are too narrow");
    return std::max<int>(ceil_to_int(1 / (periods * widest_bin) - 1e-9), coherent_periods);
}

// Of the parabola through the amplitudes of three powers, from the middle one.
double vertex(double before, double middle, double after) {
    const double a = std::sqrt(before), b = std::sqrt(middle), c = std::sqrt(after);
    return (c - a) / (2 * (2 * b - a - c));
}

}  // namespace

Search::Search(int samples_per_period, int coherent_periods, double carrier_hz, double widest_bin)
    : period_(checked_period(samples_per_period, coherent_periods)),
      coherent_periods_(coherent_periods),
      size_(coherent_periods == 1 ? 2 * period_ : period_),
      stride_(stride_for(coherent_periods, widest_bin)),
      carrier_hz_(carrier_hz),
      lags_(size_, period_),
      integer_lags_(lags_),
      block_fft_(size_ * stride_),
      table_keeper_(size_),
      wrap_(size_ / 8) {
    require(is_positive(carrier_hz), "the carrier frequency must be positive");
}

void Search::load(const Snapshot& snapshot, int max_blocks, bool pads, bool ranks_in_integers) {
    rate_hz_ = snapshot.rate_hz();
    const int hop = coherent_periods_ * period_;
    const int length = std::max(hop, size_);
    blocks_before_start_ = pads && coherent_periods_ == 1;
    const int64_t padded = snapshot.size() + blocks_before_start_ * (3 * period_ - 1);
    require(padded >= length && max_blocks > 0, "the snapshot is shorter than one block");
    const int64_t count = std::min<int64_t>(max_blocks, (padded - length) / hop + 1);

    unload();
    for (int64_t block = 0; block < count; ++block) {
        const int64_t start = (block - blocks_before_start_) * hop;
        const int64_t first = std::max<int64_t>(start, 0);
        const int64_t end = std::min(start + length, snapshot.size());
        std::fill(block_fft_.in(), block_fft_.in() + (first - start), Sample());
        simd::interleave(snapshot.samples() + first, end - first,
                         block_fft_.in() + (first - start));
        std::fill(block_fft_.in() + (end - start), block_fft_.in() + size_ * stride_, Sample());
        const Sample* spectrum = block_fft_.run();
        for (int residue = 0; residue < stride_; ++residue) {
            const simd::Planes comb = spectra_.emplace_back(size_ + 2 * wrap_).planes() + wrap_;
            for (int n = 0; n < size_; ++n) {
                comb.re[n] = spectrum[n * stride_ + residue].real();
                comb.im[n] = spectrum[n * stride_ + residue].imag();
            }
            for (float* plane : {comb.re, comb.im}) {
                std::copy_n(plane, wrap_, plane + size_);
                std::copy_n(plane + size_ - wrap_, wrap_, plane - wrap_);
            }
        }
    }
    if (ranks_in_integers) integer_spectra_ = integer_lags_.quantize(spectra_);
}

// Scaled so that the inverse transform gives the mean correlation of one period.
PlaneBuffer Search::code_spectrum(Replica& replica, Fft& forward) const {
    require(std::abs(replica.samples_per_period() - period_) < 1e-6,
            "the replica is for another sample rate");
    const float scale = 1.0f / (static_cast<float>(size_) * coherent_periods_);
    Sample* code = forward.in();
    std::fill_n(code, size_, Sample());
    for (int first = 0; first < period_; first += kPiece) {
        const int run = std::min(kPiece, period_ - first);
        const float* levels = replica.view(0, first, run).lower;
        for (int n = 0; n < run; ++n) code[first + n] = scale * levels[n];
    }
    PlaneBuffer spectrum(size_);
    simd::split(forward.run(), size_, spectrum.planes());
    return spectrum;
}

std::vector<PlaneBuffer> Search::code_spectra(const std::vector<std::shared_ptr<Replica>>& replicas,
                                              double lowest_hz, double highest_hz) const {
    require(blocks() > 0, "no snapshot is loaded");
    const double limit_hz = (wrap_ - 2) * stride_ * bin_hz();
    require(-limit_hz <= lowest_hz && lowest_hz <= highest_hz && highest_hz <= limit_hz,
            "the Doppler range must lie within an eighth of the search rate");
    require(!replicas.empty(), "a search needs a replica");
    Fft forward(size_);
    std::vector<PlaneBuffer> codes;
    for (const auto& replica : replicas) {
        require(replica != nullptr, "a replica is missing");
        codes.push_back(code_spectrum(*replica, forward));
    }
    return codes;
}

std::vector<LocalPeak> Search::local_peaks(const std::vector<std::shared_ptr<Replica>>& replicas,
                                           double lowest_hz, double highest_hz,
                                           double least_ratio) const {
    BinSums sums(*this, code_spectra(replicas, lowest_hz, highest_hz));
    std::vector<float> before(period_), middle(period_), after(period_);
    Bin summed{};
    std::vector<LocalPeak> peaks;
    const int64_t first = floor_to_int(lowest_hz / bin_hz()),
                  last = ceil_to_int(highest_hz / bin_hz());
    // Each pass looks at the bin before, whose two neighbours are then known.
    for (int64_t bin = first; bin <= last + 1; ++bin) {
        const float mean = summed.mean, least = least_ratio * mean;
        const bool has_peak = std::isnormal(mean) && summed.max >= least;
        std::swap(before, middle);
        std::swap(middle, after);
        if (bin <= last) {
            summed = sums.exact(bin, {static_cast<int>(replicas.size()), blocks()});
            std::copy_n(sums.row(), period_, after.begin());
        } else {
            std::fill(after.begin(), after.end(), 0.0f);
        }
        for (int lag = 0; has_peak && lag < period_; ++lag) {
            const float power = middle[lag];
            if (power < least || power <= before[lag] || power < after[lag]) continue;
            const float early = middle[modulo(lag - 1, period_)],
                        late = middle[(lag + 1) % period_];
            if (power <= early || power < late) continue;
            const bool is_inside = bin - 1 > first && bin - 1 < last;
            const double bins = bin - 1 + (is_inside ? vertex(before[lag], power, after[lag]) : 0);
            peaks.push_back({lag + vertex(early, power, late), bins * bin_hz(), power / mean});
        }
    }
    return peaks;
}

Peak Search::find(const std::vector<std::shared_ptr<Replica>>& replicas, double lowest_hz,
                  double highest_hz, Thresholds thresholds, bool skips_bins,
                  std::optional<Depth> screen) const {
    BinSums sums(*this, code_spectra(replicas, lowest_hz, highest_hz));
    const Depth whole{static_cast<int>(replicas.size()), blocks()};
    Depth used = screen.value_or(whole);
    require(used.codes > 0 && used.codes <= whole.codes && used.blocks > 0 &&
                used.blocks <= whole.blocks,
            "a screen must be a part of the search");
    std::vector<float> highest_ratios(period_), last_ratios(period_);
    const int64_t first = floor_to_int(lowest_hz / bin_hz()),
                  last = ceil_to_int(highest_hz / bin_hz());
    if (last - first >= kLeastBinsForIntegers) sums.allow_integers();
    if (last - first < kLeastBinsToScreen) used = whole;
    const bool screens = used.terms() < whole.terms();
    Peak peak{};
    std::vector<Bin> bins;
    // Returns the highest sum of its ratios and those of the bin before; NaN if the input is zeros.
    const auto add_bin = [&](int64_t bin) {
        bins.push_back(sums.rough(bin, used));
        if (!std::isnormal(sums.row_mean())) return std::nanf("");
        return simd::keep_ratios(sums.row(), 1 / sums.row_mean(), period_, highest_ratios.data(),
                                 last_ratios.data());
    };
    std::vector<std::pair<float, int64_t>> skipped;
    for (int64_t bin = first; bin <= last; bin += skips_bins && bin + 1 < last ? 2 : 1) {
        const bool has_skipped = bin > first && bins.back().number < bin - 1;
        const float height = add_bin(bin);
        if (std::isnan(height)) return peak;
        if (has_skipped) skipped.emplace_back(height, bin - 1);
    }
    std::sort(skipped.rbegin(), skipped.rend());
    const size_t share = screens ? kBinsPerScreenedBin : kBinsPerFilledBin;
    skipped.resize(std::min(skipped.size(), kLeastFilledBins + skipped.size() / share));
    for (const auto& [height, bin] : skipped) add_bin(bin);

    const auto median = bins.begin() + bins.size() / 2;
    std::nth_element(bins.begin(), median, bins.end(),
                     [](const Bin& a, const Bin& b) { return a.mean < b.mean; });
    const double floor = median->mean * whole.terms() / used.terms();
    double noise_power = 0;
    for (const Bin& bin : bins) noise_power += bin.mean;
    noise_power *= 1.0 * coherent_periods_ / (bins.size() * used.terms());
    if (screens) {
        std::vector<Bin> highest = std::exchange(bins, {});
        std::sort(highest.begin(), highest.end(),
                  [](const Bin& a, const Bin& b) { return a.max / a.mean > b.max / b.mean; });
        highest.resize(kLeastFilledBins + highest.size() / kBinsPerScreenedBin);
        used = whole;
        std::fill(highest_ratios.begin(), highest_ratios.end(), 0.0f);
        for (const Bin& bin : highest) {
            if (std::isnan(add_bin(bin.number))) return peak;
        }
    }
    const auto margin = [&](const Bin& bin) {
        return bin.max - thresholds.noise * std::min(bin.mean, floor) -
               thresholds.interference * std::max(bin.mean - floor, 0.0);
    };
    std::stable_sort(bins.begin(), bins.end(),
                     [&](const Bin& a, const Bin& b) { return margin(a) > margin(b); });
    bins.resize(std::min(bins.size(), kMostExactBins));
    Bin best{};
    double best_margin = 0;
    for (const Bin& rough : bins) {
        if (margin(rough) + rough.is_rounded * kRoundingSlack * rough.max <= best_margin) continue;
        const Bin bin = sums.exact(rough.number, used);
        if (!(margin(bin) > best_margin)) continue;
        best = bin, best_margin = margin(bin);
        peak.detected = true;
        peak.lag =
            static_cast<int>(std::max_element(sums.row(), sums.row() + period_) - sums.row());
    }
    if (!peak.detected) return peak;
    peak.doppler_hz = best.number * bin_hz();
    peak.ratio = best.max / best.mean;
    peak.power = (best.max - best.mean) / blocks();
    peak.noise_power = noise_power;

    const int width = ceil_to_int(kPeakWidthChips * replicas[0]->samples_per_chip());
    for (int away = width + 1; away < period_ - width; ++away) {
        const double ratio = highest_ratios[(peak.lag + away) % period_];
        peak.runner_up_ratio = std::max(peak.runner_up_ratio, ratio);
    }
    return peak;
}

}  // namespace gnss_icd
