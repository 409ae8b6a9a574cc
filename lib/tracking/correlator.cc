// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/tracking/correlator.h"

#include "gnss_icd/dsp/phasor.h"

namespace gnss_icd {
namespace {

// A carrier that turns this far within a span costs 0.04 dB if it is taken for constant there.
constexpr double kLargestSpanCycles = 0.05;
// The carrier's table is kept while it is this close at the ends of a piece. It is always exact in
// the middle.
constexpr double kTableErrorCycles = 1e-3;
// From this many samples a chip, a delay error of 1/8 sample costs under 0.1 dB. The data component
// is not used for ranging, so its replica then needs only every second fractional delay.
constexpr double kFineSampling = 8;
// Replicas of longer periods do not stay in the cache, and have too many rows for the hardware
// prefetcher.
constexpr int kCachedPeriod = 1 << 13;

}  // namespace

Correlator::Correlator(std::vector<std::shared_ptr<Replica>> replicas, const LoopSettings& settings)
    : Taps(std::move(replicas)), discriminator_(*this, settings) {
    rows_.emplace_back(tracked(), false);
    if (has_second()) rows_.emplace_back(second(), second().samples_per_chip() >= kFineSampling);
}

void Correlator::begin(int64_t first, int count, const LocalSignal& local, int probe_spacing) {
    require(probe_spacing >= 0 && probe_spacing <= tracked().tap_reach(),
            "the taps are too far apart");
    first_ = first, count_ = count, done_ = 0;
    local_ = local;
    probe_spacing_ = probe_spacing;
    sums_ = probe_ = outer_ = {};
    if (!(std::abs(local.cycles_step - tabulated_) * simd::kLongestPiece / 2 < kTableErrorCycles)) {
        tabulate(local.cycles_step);
    }
}

// The phase is zero at the first sample of a piece.
void Correlator::tabulate(double cycles_per_sample) {
    tabulated_ = cycles_per_sample;
    const double radians = -2 * kPi * cycles_per_sample;
    carrier_.is_fast = std::abs(cycles_per_sample) * simd::kSpan > kLargestSpanCycles;
    Complex phasor = std::polar(1.0, radians * (simd::kSpan - 1) / 2);
    if (carrier_.is_fast) {
        const Complex turn = std::polar(1.0, radians);
        phasor = 1 << 14;
        for (int n = 0; n < simd::kSpan; ++n, phasor *= turn) {
            carrier_.row_re[n % simd::kRows][n / simd::kRows] = floor_to_int(phasor.real() + 0.5);
            carrier_.row_im[n % simd::kRows][n / simd::kRows] = floor_to_int(phasor.imag() + 0.5);
        }
        phasor = 2;
    }
    const Complex turn = std::polar(1.0, radians * simd::kSpan);
    for (size_t n = 0; n < std::size(carrier_.re); ++n, phasor *= turn) {
        carrier_.re[n] = static_cast<float>(phasor.real());
        carrier_.im[n] = static_cast<float>(phasor.imag());
    }
}

bool Correlator::advance(const SampleStore& store, int64_t until) {
    while (done_ < count_) {
        const int end = piece_end();
        if (first_ + end > until) return false;
        while (done_ < end) done_ += add_run(store, end - done_);
        if (done_ == count_ / 2) sums_.prompt_first_half = sums_.prompt;
    }
    return true;
}

int Correlator::piece_end() const {
    return std::min(done_ + simd::kLongestPiece, done_ < count_ / 2 ? count_ / 2 : count_);
}

simd::UpcomingRows Correlator::upcoming_rows(int offset) const {
    if (count_ <= kCachedPeriod || tracked().is_long()) return {};
    const double position = local_.position_of(offset % count_, simd::kLongestPiece);
    const int64_t step = DelayDither(dither_).step_for(position, simd::kLongestPiece);
    const auto first = rows_.front().peek(step), second = rows_.back().peek(step);
    return {first, second.base ? second.base : first.base};
}

int Correlator::add_run(const SampleStore& store, int count) {
    const SampleStore::Run run = store.run(first_ + done_, count);
    count = run.count;
    const double position = local_.position_of(done_, count);
    const int64_t step = dither_.step_for(position, count);
    const auto view = [&](ReplicaRows& rows) {
        return tracked().is_long() ? rows.render_piece(0, local_.period, position, count)
                                   : rows.view(local_.period, step, count);
    };

    const double half = (count - 1) / 2.0;
    const double cycles = local_.cycles + (done_ + half) * local_.cycles_step - half * tabulated_;
    const Complex wipe = unit_phasor(-cycles);
    const Complex scale = wipe * (1 / (run.gain * rows_.front().unit()));

    const auto upcoming = upcoming_rows(done_ + count);
    const ReplicaRows::View own = view(rows_.front());
    const auto add_taps = [&](int pair, double reach, simd::Rows<const int8_t> other,
                              Correlation& sums) {
        const int whole = static_cast<int>(reach);
        const auto tap = [&](int side) {
            return whole == reach
                       ? own.tap(side * whole)
                       : fractional_tap(2 * pair + (side > 0), side * reach, position, count);
        };
        const simd::RowPiece piece{run.re,     run.im, {tap(-1), own.tap(0), tap(1), other},
                                   reach == 1, count,  upcoming};
        Sample taps[simd::kMaxTaps];
        simd::correlate_rows(piece, carrier_, taps);
        sums.late += scale * Complex(taps[0]);
        sums.prompt += scale * Complex(taps[1]);
        sums.early += scale * Complex(taps[2]);
        sums.second_prompt +=
            scale * Complex(taps[3] * (rows_.front().unit() / rows_.back().unit()));
    };
    const double reach = discriminator_.reach();
    add_taps(0, reach, has_second() ? view(rows_.back()).tap(0) : simd::Rows<const int8_t>{},
             sums_);
    if (discriminator_.is_double_delta()) add_taps(1, 2 * reach, {}, outer_);
    if (probe_spacing_ > 0) add_taps(0, probe_spacing_, {}, probe_);
    return count;
}

simd::Rows<const int8_t> Correlator::fractional_tap(int number, double lead, double position,
                                                    int count) {
    ReplicaRows& rows = rows_.front();
    const int whole = static_cast<int>(std::lround(lead));
    position += lead - whole;
    if (tracked().is_long()) {
        return rows.render_piece(1 + number, local_.period, position, count).tap(whole);
    }
    return rows.view(local_.period, tap_dithers_[number].step_for(position, count), count)
        .tap(whole);
}

}  // namespace gnss_icd
