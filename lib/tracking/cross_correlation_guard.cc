// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/tracking/cross_correlation_guard.h"

#include <algorithm>
#include <utility>

namespace gnss_icd {
namespace {

// C/A cross-correlation lies 21 dB or more below its cause. The margin is for echoes of the strong
// satellite, and for the error of two C/N0 estimates.
constexpr double kLeastPowerRatio = 32;
// How far from a line a track may be while its loops pull in, and once it is in phase lock.
constexpr double kPullInHz = 40;
constexpr double kLockedHz = 3;
constexpr double kOffsetMemoryChecks = 10;

// The agreement of the two tracks' bits is 1 if they are the same, and near 0 if they are not.
constexpr size_t kLeastProducts = 25;
constexpr size_t kMostProducts = 50;
constexpr double kOwnBitsBelow = 0.35;
constexpr double kSameBitsAbove = 0.7;
// Own bits vouch for a track through subframes 4 and 5, which all GPS satellites share, but not for
// the 18 s that an ephemeris takes.
constexpr double kClearedS = 14;
constexpr double kAlikeS = 1.0;
// Covers one check interval and the periods that overlap its ends.
constexpr size_t kKeptPrompts = 32;

double line_spacing_hz(const Track& strong) {
    return (1 + strong.doppler_hz() / strong.channel().carrier_hz()) / strong.channel().period_s();
}

double agreement(const std::deque<double>& products) {
    double sum = 0, magnitude = 0;
    for (double product : products) sum += product, magnitude += std::abs(product);
    return magnitude > 0 ? sum / magnitude : 0;
}

}  // namespace

void CrossCorrelationGuard::add(const Record& record, bool has_pilot) {
    prompts_.push_back({record.sample, has_pilot ? record.pilot : record.data});
    if (prompts_.size() > kKeptPrompts) prompts_.pop_front();
}

bool CrossCorrelationGuard::could_follow(const Track& own, const Track& other) {
    const double apart_hz = own.doppler_hz() - other.doppler_hz();
    return other.signal() == own.signal() &&
           other.channel().carrier_hz() == own.channel().carrier_hz() &&
           other.lock().cn0_hz() > kLeastPowerRatio * own.lock().cn0_hz() &&
           std::abs(std::remainder(apart_hz, line_spacing_hz(other))) < kPullInHz;
}

void CrossCorrelationGuard::compare(const Track& own, const Track& other,
                                    const CrossCorrelationGuard& others, int64_t now) {
    if (!could_follow(own, other)) return;
    const auto [entry, is_new] = evidence_.try_emplace(other.prn());
    Evidence& evidence = entry->second;
    const double seconds =
        (now - std::exchange(evidence.checked_at, now)) / own.channel().sample_rate_hz();
    const double t = now / own.channel().sample_rate_hz();
    const double cycles = own.carrier().cycles_at(t) - other.carrier().cycles_at(t);
    const double apart_hz = (cycles - std::exchange(evidence.cycles_apart, cycles)) / seconds;
    if (!is_new) {
        const double offset_hz = std::remainder(apart_hz, line_spacing_hz(other));
        evidence.offset_hz += (offset_hz - evidence.offset_hz) / kOffsetMemoryChecks;
    }

    const bool is_locked = own.lock().phase_locked();
    const int64_t period_samples =
        std::llround(own.channel().period_s() * own.channel().sample_rate_hz());
    const Complex sum = sum_without_bits(others, period_samples, evidence.summed_until);
    // Neighbouring intervals share a bit, so each is multiplied with the last but one.
    const double product = (sum * std::conj(evidence.sums[1])).real();
    evidence.sums[1] = std::exchange(evidence.sums[0], sum);
    evidence.products.push_back(product);
    if (evidence.products.size() > kMostProducts) evidence.products.pop_front();
    if (!is_locked) evidence.products.clear(), evidence.cleared_s = 0;

    const bool is_ripe = evidence.products.size() >= kLeastProducts;
    const double agreed = agreement(evidence.products);
    evidence.cleared_s -= kCheckIntervalS;
    if (is_ripe && agreed < kOwnBitsBelow) evidence.cleared_s = kClearedS;
    evidence.is_suspect =
        evidence.cleared_s <= 0 && (!is_ripe || std::abs(evidence.offset_hz) < kLockedHz);
    const bool is_alike = evidence.is_suspect && is_ripe && agreed > kSameBitsAbove;
    evidence.alike_s = is_alike ? evidence.alike_s + kCheckIntervalS : 0;
}

// Each prompt takes the sign of the strong track's period in which its middle lies.
Complex CrossCorrelationGuard::sum_without_bits(const CrossCorrelationGuard& others,
                                                int64_t period_samples,
                                                int64_t& summed_until) const {
    Complex sum;
    auto strong = others.prompts_.begin();
    for (const Prompt& prompt : prompts_) {
        if (prompt.end_sample <= summed_until) continue;
        strong = std::find_if(strong, others.prompts_.end(), [&](const Prompt& each) {
            return each.end_sample >= prompt.end_sample - period_samples / 2;
        });
        if (strong == others.prompts_.end()) break;
        sum += strong->value.real() < 0 ? -prompt.value : prompt.value;
        summed_until = prompt.end_sample;
    }
    return sum;
}

CrossCorrelationGuard::Verdict CrossCorrelationGuard::conclude(int64_t now) {
    Verdict verdict = Verdict::kGenuine;
    for (auto entry = evidence_.begin(); entry != evidence_.end();) {
        const auto& [prn, evidence] = *entry;
        if (evidence.checked_at != now) {
            entry = evidence_.erase(entry);
            continue;
        }
        if (evidence.alike_s > kAlikeS) {
            source_prn_ = prn;
            return Verdict::kFalse;
        }
        if (evidence.is_suspect) verdict = Verdict::kSuspect;
        ++entry;
    }
    return verdict;
}

}  // namespace gnss_icd
