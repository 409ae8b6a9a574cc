// SPDX-License-Identifier: GPL-3.0-or-later
// The band-limited waveform of one signal component, at any delay.
#pragma once

#include <map>
#include <memory>
#include <vector>

#include "gnss_icd/dsp/chips.h"
#include "gnss_icd/dsp/simd.h"
#include "gnss_icd/synthesis/chip_shaper.h"
#include "gnss_icd/synthesis/pulse_shaper.h"

namespace gnss_icd {

struct Waveform {
    std::shared_ptr<const ChipSource> chips;
    // A period is the span between possible sign changes. A long code takes many periods.
    int64_t chips_per_period;
    double chip_rate_hz;
    // The levels that multiply each chip, `levels_per_chip` at a time, repeating from chip 0.
    std::vector<float> subcarrier;
    int levels_per_chip;
};

// A position counts samples, at the nominal chip rate, since the start of a period.
class Replica {
public:
    enum class Ends {
        kIsolated,    // One period with its filter tails: periods of either sign add up exactly.
        kContinuous,  // The code runs on into the neighbouring periods.
    };

    // Tabulated delays per sample.
    static constexpr int kDelays = 8;

    Replica(Waveform waveform, double sample_rate_hz, double band_edge_hz, Ends ends);

    double sample_rate_hz() const { return sample_rate_hz_; }
    double samples_per_chip() const { return samples_per_chip_; }
    int levels_per_chip() const { return waveform_.levels_per_chip; }
    double samples_per_period() const { return samples_per_chip() * waveform_.chips_per_period; }
    float largest_level() const;
    // Whether the code takes more than one period.
    bool is_long() const { return row_length_ == 0; }
    int64_t periods_in_code() const {
        return waveform_.chips->length() / waveform_.chips_per_period;
    }
    // Samples by which an isolated period spreads beyond each end.
    int tail() const { return tail_; }
    // Samples before and after a view that may be read too, for early and late taps.
    int tap_reach() const { return tap_reach_; }

    // `count` <= kPiece samples from `position` on, valid until the next call. They must lie in
    // the period or its tails.
    simd::Blend view(int64_t period, double position, int count);

    // Computes samples afresh, at any position.
    void render(int64_t period, double position, int count, float* out) const;

    // The mean product of the waveform and itself `lag` samples later.
    double autocorrelation(double lag);

private:
    void render_row(int delay);
    std::vector<uint8_t> chips(int64_t period, int64_t first_chip, int64_t count) const;
    std::vector<float> levels(int64_t period, int64_t first_chip, int64_t count) const;
    void shape(int64_t period, double position, int count, float* out) const;

    Waveform waveform_;
    double sample_rate_hz_;
    double samples_per_chip_;
    Ends ends_;
    PulseShaper shaper_;
    int tail_;
    int tap_reach_;
    int margin_;
    // A code that repeats every period is rendered once for each delay that is asked for. Any other
    // is rendered on demand into the first row, and row_length_ is zero.
    int64_t row_length_ = 0;
    std::vector<float> rows_[kDelays];
    std::map<double, double> autocorrelations_;
    std::shared_ptr<const ChipShaper> chip_shaper_;  // for a long code without a subcarrier
    int slot_ = 0;                                   // its turn, if it is multiplexed
};

}  // namespace gnss_icd
