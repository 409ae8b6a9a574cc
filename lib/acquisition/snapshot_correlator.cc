// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/acquisition/snapshot_correlator.h"

#include <algorithm>

namespace gnss_icd {

Correlation SnapshotCorrelator::correlate(simd::ConstPlanes samples, int count,
                                          const LocalSignal& local) {
    carrier_.set_frequency(local.cycles_step);
    Correlation sums;
    const auto add_run = [&](int first, int end) {
        for (; first < end; first += kPiece) {
            add_piece(samples, first, std::min(kPiece, end - first), local, sums);
        }
    };
    add_run(0, count / 2);
    sums.prompt_first_half = sums.prompt;
    add_run(count / 2, count);
    return sums;
}

void SnapshotCorrelator::add_piece(simd::ConstPlanes samples, int first, int count,
                                   const LocalSignal& local, Correlation& sums) {
    const double position = local.position_of(first, count);
    const simd::Blend view = tracked().view(local.period, position, count);
    const bool upper = dither_.takes_upper(view.weight, count);
    const float* prompt = upper ? view.upper : view.lower;
    const float* taps[simd::kMaxTaps] = {prompt + spacing(), prompt, prompt - spacing(), nullptr};
    if (has_second()) {
        const simd::Blend other = second().view(local.period, position, count);
        taps[3] = upper ? other.upper : other.lower;
    }
    Sample piece[simd::kMaxTaps];
    simd::correlate(samples + first, carrier_.table(), taps, has_second() ? 4 : 3, count, piece);

    const double half = (count - 1) / 2.0;
    const double cycles = local.cycles + (first + half) * local.cycles_step;
    const Complex wipe = std::conj(carrier_.phasor(cycles, half));
    sums.early += wipe * Complex(piece[0]);
    sums.prompt += wipe * Complex(piece[1]);
    sums.late += wipe * Complex(piece[2]);
    sums.second_prompt += wipe * Complex(piece[3]);
}

}  // namespace gnss_icd
