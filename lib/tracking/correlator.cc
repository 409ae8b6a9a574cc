#include "gnss_icd/tracking/correlator.h"

#include <algorithm>

namespace gnss_icd {
namespace {

// Whole samples apart, the three taps read one row of the replica. Closer than this gains nothing
// behind an ordinary front end's filter.
constexpr double kSpacingChips = 0.12;
// BOC(6,1) ripples the peak, which is flat at 0.12 chips. Much closer than this, the taps would
// take a ripple for the peak.
constexpr double kRippledSpacingChips = 0.045;

}  // namespace

Correlator::Correlator(std::vector<std::shared_ptr<Replica>> replicas)
    : replicas_(std::move(replicas)) {
    require(replicas_.size() == 1 || replicas_.size() == 2, "a correlator takes 1 or 2 replicas");
    for (const auto& replica : replicas_) require(replica != nullptr, "a replica is missing");
    require(replicas_.back()->samples_per_period() == tracked().samples_per_period(),
            "both replicas must have the same period");
    Replica& replica = *replicas_[0];
    spacing_ = std::max<int>(1, std::lround(kSpacingChips * replica.samples_per_chip()));
    if (replica.levels_per_chip() > 2) {
        spacing_ = ceil_to_int(kRippledSpacingChips * replica.samples_per_chip());
    }
    constexpr double kLead = 1.0 / Replica::kDelays;
    discriminator_slope_ =
        (replica.autocorrelation(spacing_ - kLead) - replica.autocorrelation(spacing_ + kLead)) /
        (kLead * replica.autocorrelation(0));
}

Correlation Correlator::correlate(simd::ConstPlanes samples, int count, const LocalSignal& local) {
    carrier_.set_frequency(local.cycles_step);
    Correlation sums;
    const auto add_run = [&](int first, int end) {
        for (; first < end; first += kPiece) {
            add_piece(samples, first, std::min(kPiece, end - first), local, spacing_, has_second(),
                      sums);
        }
    };
    add_run(0, count / 2);
    sums.prompt_first_half = sums.prompt;
    add_run(count / 2, count);
    return sums;
}

Correlation Correlator::probe(simd::ConstPlanes samples, int count, const LocalSignal& local,
                              int spacing) {
    require(spacing >= 0 && spacing <= tracked().tap_reach(), "the taps are too far apart");
    carrier_.set_frequency(local.cycles_step);
    Correlation sums;
    for (int first = 0; first < count; first += kPiece) {
        add_piece(samples, first, std::min(kPiece, count - first), local, spacing, false, sums);
    }
    return sums;
}

void Correlator::add_piece(simd::ConstPlanes samples, int first, int count,
                           const LocalSignal& local, int spacing, bool with_second,
                           Correlation& sums) {
    const double half = (count - 1) / 2.0;
    const double position = local.position + (first + half) * local.position_step - half;

    // Takes one of the two nearest tabulated delays and carries the error on to the next piece,
    // so that the mean delay is exact without interpolating any sample.
    const simd::Blend view = replicas_[0]->view(local.period, position, count);
    delay_debt_ += view.weight * count;
    const bool upper = delay_debt_ > count / 2.0;
    if (upper) delay_debt_ -= count;

    const float* prompt = upper ? view.upper : view.lower;
    const float* taps[simd::kMaxTaps] = {prompt + spacing, prompt, prompt - spacing, nullptr};
    if (with_second) {
        const simd::Blend second = replicas_[1]->view(local.period, position, count);
        taps[3] = upper ? second.upper : second.lower;
    }
    Sample piece[simd::kMaxTaps];
    simd::correlate(samples + first, carrier_.table(), taps, with_second ? 4 : 3, count, piece);

    const double cycles = local.cycles + (first + half) * local.cycles_step;
    const Complex wipe = std::conj(carrier_.phasor(cycles, half));
    sums.early += wipe * Complex(piece[0]);
    sums.prompt += wipe * Complex(piece[1]);
    sums.late += wipe * Complex(piece[2]);
    sums.second_prompt += wipe * Complex(piece[3]);
}

}  // namespace gnss_icd
