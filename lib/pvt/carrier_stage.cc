// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/pvt/carrier_stage.h"

#include <set>
#include <utility>

#include "gnss_icd/pvt/smoother.h"

namespace gnss_icd {
namespace {

// The first stage has its motion from the same phases. With this much doubt added, they do not
// count twice.
constexpr double kMotionDoubt = 9, kMotionDoubtM2ps = 0.03;
// Two fixed positions that are further apart cannot both be right.
constexpr double kContradictionM = 0.15;

bool are_enough(const std::vector<Difference>& rows) {
    std::map<int32_t, std::set<int32_t>> groups;
    for (const Difference& each : rows) groups[each.group].insert(each.satellite);
    // A satellite's bands give one direction, so each system counts by its best group.
    std::map<int32_t, size_t> directions;
    for (const auto& [group, satellites] : groups) {
        size_t& own = directions[group >> 16];
        own = std::max(own, satellites.size() - 1);
    }
    size_t sum = 0;
    for (const auto& [system, count] : directions) sum += count;
    return sum >= 3;
}

void put_fix(const CarrierFix& fix, Solution& solution) {
    // On one band it must first learn the ionosphere, of which the first stage has a model.
    const double plain_m2 = Matrix3::Map(solution.covariance_enu_m2[0]).trace();
    if (fix.mode == kPrecise && fix.position_m2.trace() > plain_m2) return;
    put_position(fix.position_m, fix.position_m2, solution);
    solution.mode = fix.mode, solution.integers = fix.integers;
}

CarrierFix combined(const CarrierFix& a, const CarrierFix& b) {
    const Vector3 apart_m = b.position_m - a.position_m;
    if ((a.mode == kFixed) != (b.mode == kFixed)) return a.mode == kFixed ? a : b;
    const Matrix3 sum_m2 = a.position_m2 + b.position_m2, gain = a.position_m2 * sum_m2.inverse();
    // The two share this epoch's errors, so the better one's covariance stays.
    CarrierFix both = a.position_m2.trace() < b.position_m2.trace() ? a : b;
    both.position_m = a.position_m + gain * apart_m;
    if (both.mode == kFixed && apart_m.norm() > kContradictionM) {
        both = {both.position_m, sum_m2 + apart_m * apart_m.transpose(), kFloat, 0};
    }
    return both;
}

}  // namespace

void CarrierStage::note_step(const Motion& motion, double dt) {
    if (dt <= 0) {
        displacement_m2_.diagonal().setConstant(INFINITY);
        return;
    }
    displacement_m_ += motion.mean.segment<3>(kDisplacement);
    displacement_m2_ += kMotionDoubt * motion.covariance.block<3, 3>(kDisplacement, kDisplacement) +
                        kMotionDoubtM2ps * dt * Matrix3::Identity();
}

void CarrierStage::improve(const Sights& sights, const Site& site, const Model& model,
                           const History& history, double time_s, Solution& solution) {
    ++fixes_;
    const auto corrections = base.at(model, time_s);
    solution.base_use = !corrections ? kNoBase : corrections->fits ? kBaseUsed : kBaseMisplaced;
    Differences epoch{time_s, site.position_m, displacement_m_, displacement_m2_, {}};
    if (solution.base_use == kBaseUsed) {
        epoch.rows = against_base(sights, site, model, history, *corrections, choice_);
        if (!are_enough(epoch.rows)) solution.base_use = kTooFewShared;
    }
    if (solution.base_use != kBaseUsed) {
        if (model.precise.empty()) return;
        epoch.rows = precise_ranges_.of(sights, site, model, history, time_s);
        if (!are_enough(epoch.rows)) return;
        epoch.is_precise = solution.is_precisely_corrected = true;
    }
    if (std::exchange(is_precise_, epoch.is_precise) != epoch.is_precise) forget();
    displacement_m_.setZero(), displacement_m2_.setZero();
    const CarrierFix fix = filter_.take(epoch);
    if (!fix.position_m.allFinite() || !fix.position_m2.allFinite()) {
        if (!epoch.is_precise) solution.base_use = kTooFewShared;
        return forget();
    }
    put_fix(fix, solution);
    if (!epoch.is_precise) {
        solution.base_age_s = corrections->age_s;
        solution.baseline_m = (fix.position_m - corrections->position_m).norm();
    }
    if (is_smoothing_) kept_.push_back({fixes_ - 1, std::move(epoch), fix});
}

void CarrierStage::smooth(Solution* solutions, size_t count) const {
    CarrierFilter filter(is_static_);
    for (size_t n = kept_.size(); n-- > 0 && kept_[n].fix < count;) {
        Differences epoch = kept_[n].epoch;
        const Differences& later = kept_[std::min(n + 1, kept_.size() - 1)].epoch;
        if (epoch.is_precise != later.is_precise) filter = CarrierFilter(is_static_);
        epoch.displacement_m = -later.displacement_m, epoch.displacement_m2 = later.displacement_m2;
        put_fix(combined(kept_[n].forward, filter.take(epoch)), solutions[kept_[n].fix]);
    }
}

}  // namespace gnss_icd
