// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/dsp/replica.h"

#include <algorithm>
#include <numeric>

namespace gnss_icd {
namespace {

constexpr double kMaxSamplesPerPeriod = 1 << 24;
// They give the slope of the correlation peak to 2 %.
constexpr double kAveragedChips = 2046;

Waveform checked(Waveform waveform, double sample_rate_hz) {
    require(waveform.chips != nullptr, "a waveform needs chips");
    require(waveform.chips_per_period > 0 && waveform.chips_per_period <= kMaxSamplesPerPeriod &&
                waveform.chips->length() % waveform.chips_per_period == 0,
            "the code must be a whole number of periods");
    require(is_positive(waveform.chip_rate_hz) && is_positive(sample_rate_hz),
            "the chip rate and the sample rate must be positive");
    require(waveform.levels_per_chip > 0 && !waveform.subcarrier.empty() &&
                waveform.subcarrier.size() % waveform.levels_per_chip == 0,
            "the subcarrier must be a whole number of chips");
    const auto& levels = waveform.subcarrier;
    require(std::all_of(levels.begin(), levels.end(),
                        [](float level) { return std::abs(level) < 1e6; }) &&
                std::any_of(levels.begin(), levels.end(),
                            [](float level) { return std::abs(level) > 1e-6; }),
            "the subcarrier's levels must be finite, and not all zero");
    const int64_t subcarrier_chips = waveform.subcarrier.size() / waveform.levels_per_chip;
    require(waveform.chips_per_period % subcarrier_chips == 0,
            "the subcarrier must repeat with the period");
    const double samples_per_chip = sample_rate_hz / waveform.chip_rate_hz;
    const double samples = samples_per_chip * waveform.chips_per_period;
    require(samples_per_chip >= 0.25 && samples >= 64 && samples <= kMaxSamplesPerPeriod,
            "a period must take 64 to 2^24 samples, and a chip at least a quarter of a sample");
    return waveform;
}

}  // namespace

Replica::Replica(Waveform waveform, double sample_rate_hz, double band_edge_hz, Ends ends)
    : waveform_(checked(std::move(waveform), sample_rate_hz)),
      sample_rate_hz_(sample_rate_hz),
      samples_per_chip_(sample_rate_hz / waveform_.chip_rate_hz),
      ends_(ends),
      shaper_(band_edge_hz / (waveform_.chip_rate_hz * waveform_.levels_per_chip)),
      tail_(ceil_to_int(shaper_.reach() * samples_per_chip() / waveform_.levels_per_chip)),
      tap_reach_(ceil_to_int(samples_per_chip())),
      margin_(tail_ + tap_reach_ + kPadding) {
    if (waveform_.chips->length() != waveform_.chips_per_period) {
        rows_[0].resize(kPiece + 2 * tap_reach_ + kPadding);
        const std::vector<float>& levels = waveform_.subcarrier;
        const float high = std::sqrt(2.0f);
        slot_ = levels == std::vector<float>{0, high};
        const bool is_multiplexed = slot_ == 1 || levels == std::vector<float>{high, 0};
        if (waveform_.levels_per_chip == 1 && (is_multiplexed || levels == std::vector<float>{1})) {
            chip_shaper_ =
                ChipShaper::shared(band_edge_hz / waveform_.chip_rate_hz, 1 + is_multiplexed);
        }
        return;
    }
    row_length_ = ceil_to_int(samples_per_period()) + 2 * margin_ + kPadding;
}

void Replica::render_row(int delay) {
    rows_[delay].resize(static_cast<size_t>(row_length_));
    render(0, static_cast<double>(delay) / kDelays - margin_, row_length_, rows_[delay].data());
}

simd::Blend Replica::view(int64_t period, double position, int count) {
    const int slack = margin_ - tap_reach_ - 1;
    require(count >= 0 && count <= kPiece && position >= -slack &&
                position + count <= samples_per_period() + slack,
            "the samples lie outside the replica's period");
    if (row_length_ == 0) {
        render(period, position - tap_reach_, count + 2 * tap_reach_, rows_[0].data());
        return {&rows_[0][tap_reach_], &rows_[0][tap_reach_], 0};
    }
    const double steps = (position + margin_) * kDelays;
    const int64_t step = floor_to_int(steps);
    const auto at = [this](uint64_t n) {
        if (rows_[n % kDelays].empty()) render_row(n % kDelays);
        return rows_[n % kDelays].data() + n / kDelays;
    };
    return {at(step), at(step + 1), static_cast<float>(steps - step)};
}

float Replica::largest_level() const {
    const auto [lowest, highest] =
        std::minmax_element(waveform_.subcarrier.begin(), waveform_.subcarrier.end());
    return std::max(-*lowest, *highest);
}

double Replica::autocorrelation(double lag) {
    if (const auto known = autocorrelations_.find(lag); known != autocorrelations_.end()) {
        return known->second;
    }
    const int count =
        floor_to_int(std::min(samples_per_period(), kAveragedChips * samples_per_chip()));
    std::vector<float> prompt(count), later(count);
    render(0, 0, count, prompt.data());
    render(0, lag, count, later.data());
    return autocorrelations_[lag] =
               std::inner_product(prompt.begin(), prompt.end(), later.begin(), 0.0) / count;
}

std::vector<uint8_t> Replica::chips(int64_t period, int64_t first_chip, int64_t count) const {
    const int64_t period_in_code = modulo(period, periods_in_code());
    std::vector<uint8_t> chips(static_cast<size_t>(count));
    waveform_.chips->fill(period_in_code * waveform_.chips_per_period + first_chip, count,
                          chips.data());
    return chips;
}

std::vector<float> Replica::levels(int64_t period, int64_t first_chip, int64_t count) const {
    const std::vector<uint8_t> code = chips(period, first_chip, count);
    std::vector<float> levels(code.size() * waveform_.levels_per_chip);
    const std::vector<float>& subcarrier = waveform_.subcarrier;
    size_t place = modulo(first_chip * waveform_.levels_per_chip, subcarrier.size());
    float* level = levels.data();
    for (int64_t n = 0; n < count; ++n) {
        const bool inside = first_chip + n >= 0 && first_chip + n < waveform_.chips_per_period;
        const float sign = inside || ends_ == Ends::kContinuous ? 1.0f - 2.0f * code[n] : 0.0f;
        for (int k = 0; k < waveform_.levels_per_chip; ++k) *level++ = sign * subcarrier[place++];
        if (place == subcarrier.size()) place = 0;
    }
    return levels;
}

void Replica::shape(int64_t period, double position, int count, float* out) const {
    const double chip = position / samples_per_chip();
    const int64_t reach_chips = shaper_.reach() / waveform_.levels_per_chip + 2;
    const int64_t first_chip = floor_to_int(chip) - reach_chips;
    const int64_t span = ceil_to_int(count / samples_per_chip()) + 2 * reach_chips + 1;
    const std::vector<float> staircase = levels(period, first_chip, span);
    shaper_.shape(staircase.data(), static_cast<int64_t>(staircase.size()),
                  (chip - first_chip) * waveform_.levels_per_chip,
                  waveform_.levels_per_chip / samples_per_chip(), count, out);
}

void Replica::render(int64_t period, double position, int count, float* out) const {
    if (!chip_shaper_) return shape(period, position, count, out);
    // The table knows no silence, so the samples that feel the ends of a period go the slow way.
    int from = 0, to = count;
    if (ends_ == Ends::kIsolated) {
        const double margin = tail_ + samples_per_chip();
        from = std::clamp<int64_t>(ceil_to_int(margin - position), 0, count);
        to = std::clamp<int64_t>(floor_to_int(samples_per_period() - margin - position), from,
                                 count);
        if (from > 0) shape(period, position, from, out);
        if (to < count) shape(period, position + to, count - to, out + to);
    }
    const double step = 1 / samples_per_chip(), chip = (position + from) * step;
    int64_t first_chip = floor_to_int(chip) - chip_shaper_->reach();
    first_chip -= modulo(first_chip - slot_, chip_shaper_->slots());
    const int64_t span = ceil_to_int((to - from) * step) + 2 * chip_shaper_->reach() + 4;
    chip_shaper_->shape(chips(period, first_chip, span), chip - first_chip, step, to - from,
                        out + from);
}

}  // namespace gnss_icd
