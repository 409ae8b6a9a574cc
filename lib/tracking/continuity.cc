// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/tracking/continuity.h"

#include <algorithm>
#include <array>

namespace gnss_icd {
namespace {

constexpr double kStrongCn0Hz = 250;  // 24 dB-Hz
// A side lobe of the C/A code lies 24 dB down, and a track may come to lie on one.
constexpr double kLeastPowerShare = 1.0 / 30;
constexpr double kPresenceSigmas = 2.5;

// The phase after an instant is measured over the shortest time that gives this SNR, because the
// antenna's motion spoils a longer prediction.
constexpr double kWantedSnr = 40;
constexpr double kLeastSnr = 8;
constexpr double kLoopVarianceRad2 = 0.12 * 0.12;
constexpr double kLeastVarianceRad2 = 0.06 * 0.06;
constexpr std::pair<int, int> kScaleMemory = {10, 100};  // at first, and in the end
constexpr double kLargestScaleStep = 9;

// Echoes step single channels, so no one channel may reach the band's threshold.
constexpr double kMostLogOddsOfOne = 8;
// Noise on a sky at 28 dB-Hz reaches this every few minutes, which costs a fix or two. A mere doubt
// would not do: a DLL that is not restarted hides the step of the ranges for seconds.
constexpr double kLogOddsOfAStep = 9;
// Weaker carriers of a moving antenna seem to step at each turn. Channels that start again alone
// would not catch them, so those go on, with the time in doubt.
constexpr double kSturdyCn0Hz = 1000;  // 30 dB-Hz
// Scalar loops predict the phase less well, so both steps and noise give lower odds.
constexpr double kScalarLogOddsOfAStep = 6;
// Random steps often have a large median. An oscillator seldom does, but alone it proves nothing.
constexpr double kCommonSigmaRad = 0.25, kMostLogOddsOfCommon = 4;
constexpr double kSteppedSigmas = 3.5;
// A long drop leaves the codes of the slowest satellites in step, so it takes several to vouch.
constexpr int kEnoughWitnesses = 4;
// A step of the oscillator's frequency scatters the pilots' phases a little, since their sums end
// at different instants. A drop leaves so many this near to zero only once in 250 times.
bool are_all_small(const std::vector<ContinuityEvidence>& channels) {
    int count = 0;
    for (const ContinuityEvidence& each : channels) {
        if (!each.step) continue;
        if (each.step->span < 2 * kPi || std::abs(each.step->radians) > 0.4 * kPi) return false;
        ++count;
    }
    return count >= 6;
}

// Beyond this, the Dopplers of weak signals no longer predict the steps.
constexpr int kLongestShortDropMs = 40;

// Of the steps that some whole milliseconds would make, against none. Either may have any common
// part. On weak signals this sees what random steps would not show.
double log_odds_of_a_short_drop(const std::vector<ContinuityEvidence>& channels) {
    double span = 2 * kPi;
    for (const ContinuityEvidence& each : channels) {
        if (each.step) span = std::min(span, each.step->span);
    }
    const double order = 2 * kPi / span;
    std::array<Complex, kLongestShortDropMs + 1> sums{};
    int count = 0;
    for (const ContinuityEvidence& each : channels) {
        if (!each.step) continue;
        // Von Mises's concentration, as far as one channel may count.
        const double weight =
            std::min(1 / (order * order * each.step->variance), kMostLogOddsOfOne / 2);
        const Complex turn = std::polar(1.0, -order * 2 * kPi * each.doppler_hz * 1e-3);
        Complex term = std::polar(weight, order * each.step->radians);
        for (Complex& sum : sums) sum += term, term *= turn;
        ++count;
    }
    double most = 0;
    for (const Complex& sum : sums) most = std::max(most, std::norm(sum));
    const double log_odds = std::sqrt(most) - std::abs(sums[0]) - std::log(kLongestShortDropMs);
    return count > 2 ? log_odds : 0;
}

}  // namespace

void ContinuityMonitor::forget_phase() {
    for (Sum& sum : sums_) sum.is_phase_locked = false;
}

ContinuityEvidence ContinuityMonitor::judge(double first_s, double last_s) {
    while (sums_.size() > 1 && sums_[1].end_s <= first_s) sums_.pop_front();
    ContinuityEvidence evidence;
    if (sums_.size() < 2 || sums_[0].end_s > first_s) return evidence;
    const double before_hz = evidence.cn0_hz = sums_[0].cn0_hz;
    evidence.was_strong = before_hz > kStrongCn0Hz;
    evidence.doppler_hz = sums_[0].doppler_hz;

    double snr = 0, seconds = 0, count = 0;
    for (const Sum& sum : sums_) {
        if (sum.start_s >= last_s) snr += sum.snr(), seconds += sum.end_s - sum.start_s, ++count;
    }
    evidence.is_present =
        snr > kPresenceSigmas * std::sqrt(count) && snr > kLeastPowerShare * before_hz * seconds;
    if (!evidence.is_present) return evidence;

    const auto square = [](const PhaseStep& e) { return e.radians * e.radians / e.variance; };
    for (size_t place = 1; place < sums_.size() && sums_[place].start_s < last_s; ++place) {
        const auto step = step_within(place);
        if (step && (!evidence.step || square(*step) > square(*evidence.step)))
            evidence.step = step;
    }
    if (evidence.step) {
        evidence.step->variance *= variance_scale_;
        const double excess = std::min(square(*evidence.step), kLargestScaleStep) - 1;
        steps_ = std::min(steps_ + 1, kScaleMemory.second - kScaleMemory.first);
        const double growth = 1 + excess / (kScaleMemory.first + steps_);
        variance_scale_ = std::max(variance_scale_ * growth, 1.0);
    }
    return evidence;
}

// The loop would follow a step, so the sums after it are compared with the carrier from before.
std::optional<PhaseStep> ContinuityMonitor::step_within(size_t place) const {
    const Sum &before = sums_[place - 1], &middle = sums_[place];
    if (!(before.is_phase_locked && middle.is_phase_locked)) return {};
    const auto residual = [&](const Sum& sum) {
        const double t = sum.middle_s();
        const double cycles = sum.carrier.cycles_at(t) - middle.carrier.cycles_at(t);
        const Complex prompt = sum.prompt * std::polar(1.0, 2 * kPi * cycles);
        return before.is_pure ? prompt : prompt * prompt;
    };
    Complex after;
    double snr = 0, count = 0;
    for (size_t n = place + 1; n < sums_.size() && snr < kWantedSnr; ++n, ++count) {
        after += residual(sums_[n]);
        snr += sums_[n].snr();
    }
    if (snr < kLeastSnr) return {};

    // A strong sum before the instant shows the loop's own error better than the loop knows it.
    const double order = before.is_pure ? 1 : 2;
    const double gain = 1 - 1 / (1 + 2 * kLoopVarianceRad2 * std::max(before.snr(), 0.0));
    const double turn = std::arg(after) - gain * std::arg(residual(before));
    const double noise = (1 + count / snr) / (2 * snr);
    return PhaseStep{std::remainder(turn, 2 * kPi) / order,
                     noise + (1 - gain) * kLoopVarianceRad2 + kLeastVarianceRad2, 2 * kPi / order};
}

Continuity judge_band(const std::vector<ContinuityEvidence>& channels, bool is_vector,
                      bool is_moving) {
    // What all the carriers have in common may be the oscillator's.
    std::vector<double> steps;
    for (const ContinuityEvidence& each : channels) {
        if (each.step) steps.push_back(each.step->radians);
    }
    std::sort(steps.begin(), steps.end());
    const size_t count = steps.size();
    const double common = count ? (steps[count / 2] + steps[(count - 1) / 2]) / 2 : 0;

    double log_odds = 0;  // of random steps, against none
    int witnesses = 0, stepped = 0, gone = 0;
    for (const ContinuityEvidence& each : channels) {
        double sigmas = 0;
        if (const auto& step = each.step) {
            sigmas = std::abs(std::remainder(step->radians - common, step->span)) /
                     std::sqrt(step->variance);
            const double odds_at_zero = std::sqrt(2 * kPi * step->variance) / step->span;
            log_odds += std::min(sigmas * sigmas / 2 + std::min(std::log(odds_at_zero), 0.0),
                                 kMostLogOddsOfOne);
        }
        gone += !each.is_present && each.was_strong;
        if (each.is_present) ++(sigmas < kSteppedSigmas ? witnesses : stepped);
    }
    // Two channels cannot tell which of them has stepped, and each has been charged with it.
    if (count == 2) log_odds /= 2;
    const double common_sigmas = count > 2 ? common / kCommonSigmaRad : 0;
    log_odds += std::min(common_sigmas * common_sigmas / 2, kMostLogOddsOfCommon);
    if (are_all_small(channels)) log_odds = 0;
    log_odds = std::max(log_odds, log_odds_of_a_short_drop(channels));
    const bool is_vouched_for = witnesses >= std::min(gone + stepped, kEnoughWitnesses);
    const double threshold = is_vector ? kLogOddsOfAStep : kScalarLogOddsOfAStep;
    if (log_odds > threshold || (!is_vouched_for && stepped > 1)) {
        const auto is_sturdy = [](const auto& each) { return each.cn0_hz > kSturdyCn0Hz; };
        const bool is_frail =
            is_vector && is_moving && gone == 0 &&
            std::count_if(channels.begin(), channels.end(), is_sturdy) < kEnoughWitnesses;
        return is_frail ? Continuity::kInterrupted : Continuity::kStepped;
    }
    return is_vouched_for ? Continuity::kUnbroken : Continuity::kInterrupted;
}

}  // namespace gnss_icd
