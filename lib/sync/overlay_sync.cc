// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/sync/overlay_sync.h"

#include <algorithm>

namespace gnss_icd {
namespace {

// The natural logarithm of the odds by which the best phase must beat the next, and beat noise.
constexpr double kLogOdds = 14;
constexpr double kLogOddsOverNoise = 24;
// It must also lead by this many chips, which no ripple in a strong signal's amplitude can fake.
constexpr double kLeadChips = 3;
constexpr double kLargestPowerOverMean = 16;
// Evidence that has settled nothing by then may be from before a slip.
constexpr int kMostTerms = 8000;

}  // namespace

OverlaySync::OverlaySync(std::vector<int8_t> signs)
    : signs_(std::move(signs)),
      scores_re_(signs_.size()),
      scores_im_(signs_.size()),
      phase_(length() == 1 ? 0 : -1) {
    require(!signs_.empty(), "an overlay needs at least one chip");
    for (int8_t sign : signs_) require(sign == 1 || sign == -1, "signs must be +1 or -1");
    for (int n = 0; n < 2 * length(); ++n) {
        changes_.push_back(signs_[n % length()] * signs_[modulo(n - 1, length())]);
    }
}

bool OverlaySync::push(Complex prompt) {
    Sample turn(prompt * std::conj(previous_));
    const int place = static_cast<int>(pushed_++ % length());
    previous_ = prompt;
    if (length() == 1 || !std::isnormal(std::norm(turn))) return false;
    // One burst of interference must not outweigh all the other periods.
    const double limit = kLargestPowerOverMean * energy_ / std::max(terms_, 1);
    if (terms_ >= kTermsPerLook && std::norm(turn) > limit) {
        turn *= static_cast<float>(std::sqrt(limit / std::norm(turn)));
    }
    turns_[terms_ % kTermsPerLook] = turn;
    places_[terms_ % kTermsPerLook] = place;
    energy_ += std::norm(turn);
    if (++terms_ % kTermsPerLook != 0) return false;

    add_terms();
    const int found = sure_phase();
    if (found >= 0) shown_since_ = summed_since_;
    if (found >= 0 || terms_ >= kMostTerms) {
        summed_since_ = pushed_;
        for (auto* scores : {&scores_re_, &scores_im_})
            std::fill(scores->begin(), scores->end(), 0);
        energy_ = terms_ = 0;
    }
    if (found < 0 || found == phase_) return false;
    phase_ = found;
    return true;
}

void OverlaySync::add_terms() {
    float *re = scores_re_.data(), *im = scores_im_.data();
    const float* changes = changes_.data();
    const auto turns = turns_;
    const auto places = places_;
#if !defined(__clang__)
#pragma GCC ivdep
#endif
    for (int phase = 0, count = length(); phase < count; ++phase) {
        float sum_re = re[phase], sum_im = im[phase];
        for (int n = 0; n < kTermsPerLook; ++n) {
            sum_re += turns[n].real() * changes[places[n] + phase];
            sum_im += turns[n].imag() * changes[places[n] + phase];
        }
        re[phase] = sum_re, im[phase] = sum_im;
    }
}

int OverlaySync::sure_phase() const {
    double best = 0, second = 0;
    int best_phase = -1;
    for (int phase = 0; phase < length(); ++phase) {
        const double power = std::norm(Sample(scores_re_[phase], scores_im_[phase]));
        if (power <= second) continue;
        second = std::max(second, std::min(power, best));
        if (power > best) best = power, best_phase = phase;
    }
    const double amplitude = std::sqrt(best) / terms_;
    const double noise_power = std::max(energy_ / terms_ - amplitude * amplitude, 0.0);
    const double lead = std::sqrt(best) - std::sqrt(second);
    const bool sure = best > kLogOddsOverNoise * energy_ && lead > 2 * kLeadChips * amplitude &&
                      (best - second) / terms_ > kLogOdds * noise_power;
    return sure ? best_phase : -1;
}

}  // namespace gnss_icd
