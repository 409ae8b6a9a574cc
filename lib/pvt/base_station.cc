// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/pvt/base_station.h"

#include <map>

#include "gnss_icd/dsp/common.h"

namespace gnss_icd {
namespace {

constexpr double kOldestBaseS = 30.5, kSameEpochS = 0.03;
// A message may be lost, and the base then flags any slip in the next.
constexpr double kLongestBaseGapS = 61;
// No orbit and no atmosphere puts half of the ranges this far from their median.
constexpr double kMisplacedM = 25;

bool ranges_fit(const Sights& sights) {
    std::map<int32_t, std::vector<double>> clocks;
    for (const Sight& each : sights) clocks[each.link->clock].push_back(each.excess_m());
    std::vector<double> misses_m;
    for (const auto& [clock, own_m] : clocks) {
        const double middle_m = median(own_m);
        for (double each : own_m) {
            if (own_m.size() > 2) misses_m.push_back(std::abs(each - middle_m));
        }
    }
    return median(std::move(misses_m)) < kMisplacedM;
}

}  // namespace

void BaseStation::add(double time_s, const Vector3& position_m, const Measurement* measurements,
                      int count) {
    if (!epochs_.empty() && !(time_s > epochs_.back().time_s)) return;
    const bool has_moved = !epochs_.empty() && epochs_.back().position_m != position_m;
    if (has_moved) {
        for (Channel& each : channels_) each.phase_s = -INFINITY;
    }
    Epoch epoch{time_s, position_m, {measurements, measurements + count}, {}};
    for (Measurement& each : epoch.measurements) {
        require(each.link >= 0 && each.link < 1 << 20, "a base's measurement has no link");
        channels_.resize(std::max<size_t>(channels_.size(), each.link + 1));
        Channel& channel = channels_[each.link];
        channel.arc += each.slipped || time_s - channel.phase_s > kLongestBaseGapS ||
                       channel.half_cycle_resolved != each.half_cycle_resolved;
        channel.phase_s = std::isfinite(each.phase_cycles) ? time_s : -INFINITY;
        channel.half_cycle_resolved = each.half_cycle_resolved;
        each.smoothed_m = each.pseudorange_m;
        epoch.arcs.push_back(channel.arc);
    }
    epochs_.push_back(std::move(epoch));
}

BaseStation::Corrections BaseStation::of(const Model& model, const Epoch& epoch) {
    Sights sights;
    sights.reserve(epoch.measurements.size());
    for (size_t n = 0; n < epoch.measurements.size(); ++n) {
        const Measurement& each = epoch.measurements[n];
        if (static_cast<size_t>(each.link) >= model.links.size()) continue;
        const Link& link = model.links[each.link];
        if (link.satellite >= 0) sights.emplace_back(link, each, n, epoch.time_s);
    }
    look_from(Site(epoch.position_m), model, sights);
    Corrections found{std::vector<Correction>(model.links.size()), epoch.position_m, 0, 0,
                      ranges_fit(sights)};
    for (const Sight& each : sights) {
        const Measurement& measured = each.measured;
        if (each.sin_elevation <= 0) continue;
        found.links[measured.link] = {each.excess_m(), each.phase_excess_m(), measured.cn0_dbhz,
                                      epoch.arcs[each.index], measured.half_cycle_resolved};
    }
    return found;
}

std::optional<BaseStation::Corrections> BaseStation::at(const Model& model, double time_s) {
    while (epochs_.size() > 1 && epochs_[1].time_s < time_s + kSameEpochS) epochs_.pop_front();
    if (epochs_.empty()) return std::nullopt;
    const Epoch &first = epochs_[0], &next = epochs_[epochs_.size() > 1];
    const double since_s = time_s - first.time_s, until_s = next.time_s - time_s;
    const bool is_between = since_s > kSameEpochS && until_s > 0 &&
                            since_s + until_s < kLongestBaseGapS &&
                            first.position_m == next.position_m;
    const double age_s = std::min(std::abs(since_s), std::abs(until_s));
    if (age_s > kOldestBaseS) return std::nullopt;
    Corrections found = of(model, is_between || age_s == std::abs(since_s) ? first : next);
    found.age_s = found.drift_s = age_s;
    if (!is_between) return found;

    const double share = since_s / (since_s + until_s);
    found.drift_s = share * until_s;
    const Corrections later = of(model, next);
    for (size_t n = 0; n < found.links.size(); ++n) {
        Correction& own = found.links[n];
        const Correction& other = later.links[n];
        own.code_m += share * (other.code_m - own.code_m);
        own.phase_m += own.arc == other.arc ? share * (other.phase_m - own.phase_m) : NAN;
    }
    return found;
}

}  // namespace gnss_icd
