// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/pvt/history.h"

namespace gnss_icd {
namespace {

constexpr double kFadeS = 30;
// A new data set that differs by more than this corrects an error, and is used at once.
constexpr double kLargestCutoverM = 5;
// A link's polynomials hold for this long before their span.
constexpr double kReachS = 125;

}  // namespace

void History::change_model(const Model& old, const Model& next, double time_s) {
    channels_.resize(std::max(channels_.size(), next.links.size()));
    if (measurements_.empty()) return;
    const Site site(position_m_);
    Sights pair;
    for (const Measurement& each : measurements_) {
        Channel& channel = channels_[each.link];
        const Link &before = old.links[each.link], &after = next.links[each.link];
        if (before.satellite < 0 || after.satellite < 0 || std::abs(time_s - time_s_) > kReachS) {
            channel.phase_excess_m = NAN;
            continue;
        }
        pair = {Sight(before, each, 0, time_s_)};
        look_from(site, old, pair);
        const Sight first = pair[0];
        pair = {Sight(after, each, 0, time_s_)};
        look_from(site, next, pair);
        channel.phase_excess_m += pair[0].phase_excess_m() - first.phase_excess_m();
        if (before.data_set != after.data_set) {
            const double step_m = first.excess_m() - pair[0].excess_m();
            channel.cutover_m = std::abs(step_m) < kLargestCutoverM ? step_m : 0;
            channel.cutover_s = time_s;
        }
    }
}

void History::begin_epoch(Sights& sights, double time_s) {
    ++epoch_;
    for (Sight& each : sights) {
        Measurement& measured = each.measured;
        Channel& channel = channels_[measured.link];
        measured.slipped |= channel.epoch != epoch_ - 1 ||
                            channel.half_cycle_resolved != measured.half_cycle_resolved;
        if (measured.slipped || std::isnan(each.phase_m)) {
            channel.phase_excess_m = NAN;
            ++channel.arc;
        }
        channel.epoch = epoch_;
        channel.half_cycle_resolved = measured.half_cycle_resolved;
        const double left = 1 - std::abs(time_s - channel.cutover_s) / kFadeS;
        each.range_m += channel.cutover_m * std::max(left, 0.0);
    }
}

std::vector<double> History::phase_steps_m(const Sights& sights) const {
    std::vector<double> steps_m;
    steps_m.reserve(sights.size());
    for (const Sight& each : sights) {
        steps_m.push_back(each.phase_excess_m() - channels_[each.measured.link].phase_excess_m);
    }
    return steps_m;
}

void History::note_fix(const Sights& sights, const Site& site, const Vector3& position_m,
                       double time_s) {
    for (const Measurement& each : measurements_) channels_[each.link].phase_excess_m = NAN;
    measurements_.clear();
    for (const Sight& each : sights) {
        measurements_.push_back(each.measured);
        channels_[each.measured.link].phase_excess_m =
            each.phase_excess_m() + each.direction.dot(position_m - site.position_m);
    }
    position_m_ = position_m;
    time_s_ = time_s;
}

}  // namespace gnss_icd
