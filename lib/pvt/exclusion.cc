// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/pvt/exclusion.h"

#include <utility>

namespace gnss_icd {
namespace {

// Only this many of the best sets of one size are extended to the next size.
constexpr size_t kBeamWidth = 8;
constexpr double kQuarantineS = 10;
// After several exclusions, a redundancy of one could pass the test by chance.
constexpr int kRedundancyAfterSeveral = 2;

}  // namespace

std::vector<Satellites> FaultSearch::next() {
    std::vector<Satellites> sets;
    if (!std::exchange(has_begun_, true)) {
        sets = trials_;
    } else {
        for (const Satellites& own : trials_) {
            for (int32_t each : fit_.satellites()) {
                if (!contains(own, each)) sets.push_back(joined(own, {each}));
            }
        }
        std::sort(sets.begin(), sets.end());
        sets.erase(std::unique(sets.begin(), sets.end()), sets.end());
    }
    std::vector<Satellites> consistent;
    std::vector<std::pair<double, size_t>> ranking;
    for (size_t n = 0; n < sets.size(); ++n) {
        const Subset subset = fit_.without(sets[n]);
        if (subset.agrees()) consistent.push_back(sets[n]);
        ranking.emplace_back(subset.chi_square, n);
    }
    std::sort(ranking.begin(), ranking.end());
    trials_.resize(std::min(kBeamWidth, sets.size()));
    for (size_t n = 0; n < trials_.size(); ++n) trials_[n] = sets[ranking[n].second];
    return consistent;
}

Satellites Quarantine::held(const Satellites& present, double time_s) const {
    Satellites held;
    for (const auto& [satellite, fault_s] : last_faults_s_) {
        const bool is_recent = std::abs(time_s - fault_s) <= kQuarantineS + 0.01;
        if (is_recent && contains(present, satellite)) held.push_back(satellite);
    }
    return held;
}

void Quarantine::add(const Satellites& faulty, double time_s) {
    for (int32_t each : faulty) last_faults_s_[each] = time_s;
}

std::optional<Verdict> judge(const Fit& fit, const Sights& sights, const Satellites& held,
                             bool time_is_rough) {
    const auto redundancy = [&](const Satellites& left_out) {
        const auto is_kept = [&](const Sight& e) { return !contains(left_out, e.link->satellite); };
        return count_of(sights, &Link::satellite, is_kept) - 3 - time_is_rough -
               count_of(sights, &Link::time_scale, is_kept);
    };
    const auto is_confirmed = [&](const Satellites& left_out) {
        const Subset subset = fit.without(left_out);
        return subset.agrees() && subset.fixes_position() && redundancy(left_out) > 0;
    };
    FaultSearch search(fit, held);
    std::vector<Satellites> sets = search.next();
    const int most = (static_cast<int>(fit.satellites().size() - held.size()) - 1) / 2;
    int size = 0;
    for (; sets.empty() && size < most; ++size) sets = search.next();

    Verdict verdict;
    for (const Satellites& each : sets) verdict.left_out = joined(verdict.left_out, each);
    const bool is_sound = !sets.empty() &&
                          (verdict.left_out.empty() || is_confirmed(verdict.left_out)) &&
                          (size < 2 || redundancy(verdict.left_out) >= kRedundancyAfterSeveral);
    if (!is_sound) {
        // The wrong satellite may be held, or too few others remain.
        if (held.empty() || redundancy({}) < 1) return std::nullopt;
        return judge(fit, sights, {}, time_is_rough);
    }
    for (int32_t each : verdict.left_out) {
        Satellites others = verdict.left_out;
        others.erase(std::find(others.begin(), others.end(), each));
        if (!contains(held, each) || !is_confirmed(others)) verdict.faulty.push_back(each);
    }
    return verdict;
}

Sights without(const Sights& sights, const Satellites& left_out) {
    Sights kept;
    kept.reserve(sights.size());
    for (const Sight& each : sights) {
        if (!contains(left_out, each.link->satellite)) kept.push_back(each);
    }
    return kept;
}

}  // namespace gnss_icd
