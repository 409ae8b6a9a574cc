// SPDX-License-Identifier: GPL-3.0-or-later
#include "acquisition/bin_sums.h"

#include <algorithm>
#include <utility>

namespace gnss_icd {
namespace {

// Rounding then costs under 0.05 dB. A strong tone outside the code's main lobe takes up the
// integers' range and leaves less, so such a bin is summed in floats.
constexpr double kLeastMeanOverRounding = 100;

}  // namespace

Search::BinSums::BinSums(const Search& search, std::vector<PlaneBuffer> codes)
    : search_(search),
      codes_(std::move(codes)),
      sums_(search.period_),
      row_(sums_.planes().re + search.period_ / 2) {}

void Search::BinSums::allow_integers() {
    if (search_.integer_spectra_.buffers.empty()) return;
    integer_codes_ = search_.integer_lags_.quantize(codes_);
    integer_scratch_.emplace(search_.size_);
}

template <typename Add>
Bin Search::BinSums::sum(int64_t bin, Depth depth, Add add_power) {
    const int period = search_.period_, stride = search_.stride_, blocks = depth.blocks;
    const int64_t residue = modulo(bin, stride);
    const int64_t shift = search_.wrap_ + (bin - residue) / stride;
    const double lead_per_block =
        bin * search_.bin_hz() / search_.carrier_hz_ * search_.coherent_periods_ * period;
    // Code Doppler brings each block's peak earlier; move it back to the first block's lag.
    const auto lead_of = [&](int block) {
        const double lead = (block - search_.blocks_before_start_) * lead_per_block;
        return static_cast<int>(std::remainder(std::round(lead), period));
    };
    int margin = 0;
    for (int block = 0; block < blocks; ++block)
        margin = std::max(margin, std::abs(lead_of(block)));
    std::fill(row_ - margin, row_ + period + margin, 0.0f);
    for (int code = 0; code < depth.codes; ++code) {
        for (int block = 0; block < blocks; ++block) {
            add_power(block * stride + residue, shift, code, row_ + lead_of(block));
        }
    }
    for (int n = 0; n < margin; ++n) {
        row_[n] += row_[period + n];
        row_[period - 1 - n] += row_[-1 - n];
    }
    const simd::RowStatistics statistics = simd::row_statistics(row_, period);
    row_mean_ = statistics.sum / period;
    return {bin, row_mean_, statistics.max, false};
}

Bin Search::BinSums::exact(int64_t bin, Depth depth) {
    if (!scratch_) scratch_.emplace(search_.size_);
    return sum(bin, depth, [&](int64_t spectrum, int64_t shift, size_t code, float* power) {
        search_.lags_.add_power(search_.spectra_[spectrum].planes() + shift, codes_[code].planes(),
                                *scratch_, power);
    });
}

Bin Search::BinSums::rough(int64_t bin, Depth depth) {
    if (integer_codes_.buffers.empty()) return exact(bin, depth);
    const IntegerSpectra& spectra = search_.integer_spectra_;
    const Bin steps =
        sum(bin, depth, [&](int64_t spectrum, int64_t shift, size_t code, float* power) {
            search_.integer_lags_.add_power(spectra.buffers[spectrum].planes() + shift,
                                            integer_codes_.buffers[code].planes(),
                                            *integer_scratch_, power);
        });
    const double rounding = IntegerLagTransform::kRoundingPower * depth.terms();
    if (steps.mean < kLeastMeanOverRounding * rounding) {
        // The other bins will be no better.
        integer_codes_ = {};
        return exact(bin, depth);
    }
    const double unit = search_.integer_lags_.power_unit(spectra, integer_codes_);
    return {bin, (steps.mean - rounding) * unit, (steps.max - rounding) * unit, true};
}

}  // namespace gnss_icd
