// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/pvt/ambiguities.h"

#include <map>
#include <numeric>
#include <set>

#include "gnss_icd/pvt/innovations.h"
#include "gnss_icd/pvt/integer_search.h"
#include "gnss_icd/pvt/sight.h"

namespace gnss_icd {
namespace {

// The best integers must be so many times likelier than the next. The scale of the errors is not
// trusted for that: the model's counts as so many observations beside those of the integers.
// In benchmarks/rtk_starts.py and on real pairs, the first wrong ones pass at odds of 30.
constexpr double kLeastOdds = 1e3, kModelObservations = 8;
// Otherwise the integers beyond the second best would together be likely too.
constexpr double kLeastSuccess = 0.2;
constexpr double kHeldSigmas = 4;
// Fewer could fit any position, or could hide one wrong integer.
constexpr int kLeastIntegers = 5, kLeastFixedSatellites = 5;
// The first search takes the best, and the others follow from those.
constexpr size_t kMostSearched = 40;
constexpr int kMostSubsets = 6, kMostSearches = 3;

using Members = std::vector<int>;

class Resolution {
public:
    Resolution(const std::vector<Ambiguity>& ambiguities, const Vector& mean, Matrix covariance)
        : all_(ambiguities), floats_(mean), float_covariance_(std::move(covariance)) {
        for (size_t n = 0; n < all_.size(); ++n) {
            float_covariance_(3 + n, 3 + n) += all_[n].multipath_m2;
        }
    }

    // Conditions on the integers that still hold.
    void apply_held();
    // Whether any more were fixed.
    bool fix_more();

    Resolved result() const {
        return {mean_.head<3>(), covariance_.topLeftCorner<3, 3>(), integers(held_),
                satellites(held_)};
    }

private:
    struct Pair {
        int own, pivot;
        double cycle_m;
    };

    bool is_held(int n) const { return std::isfinite(*all_[n].fixed_m); }
    int integers(const Members& members) const;
    int satellites(const Members& members) const;
    bool are_enough(const Members& members) const {
        return integers(members) >= kLeastIntegers && satellites(members) >= kLeastFixedSatellites;
    }
    std::vector<Pair> pairs_of(const Members& members) const;
    Members doubtful(const std::vector<Pair>& pairs, const Integers& found) const;

    const std::vector<Ambiguity>& all_;
    const Vector& floats_;
    Matrix float_covariance_;
    Members held_, open_;
    std::map<int32_t, int> pivots_;  // a held one of each group
    // Given the held ones: of the position, the open ones and the pivots.
    Vector mean_;
    Matrix covariance_;
    std::vector<int> places_;  // of each ambiguity in those
};

int Resolution::integers(const Members& members) const {
    std::set<int32_t> groups;
    for (int n : members) groups.insert(all_[n].group);
    return members.size() - groups.size();
}

int Resolution::satellites(const Members& members) const {
    std::set<int32_t> seen;
    for (int n : members) seen.insert(all_[n].satellite);
    return seen.size();
}

void Resolution::apply_held() {
    for (size_t dropped = 0;;) {
        held_.clear(), open_.clear(), pivots_.clear();
        for (size_t n = 0; n < all_.size(); ++n) (is_held(n) ? held_ : open_).push_back(n);
        if (!held_.empty() && (!are_enough(held_) || 3 * dropped > held_.size())) {
            for (int n : held_) *all_[n].fixed_m = NAN;
            continue;
        }
        std::vector<int> rows, kept{0, 1, 2};
        std::vector<int32_t> groups;
        Vector misses_m(held_.size());
        for (int n : held_) {
            misses_m[rows.size()] = *all_[n].fixed_m - floats_[3 + n];
            rows.push_back(3 + n), groups.push_back(all_[n].group);
            int& pivot = pivots_.try_emplace(all_[n].group, n).first->second;
            if (all_[n].cycle_m > all_[pivot].cycle_m) pivot = n;
        }
        places_.assign(all_.size(), -1);
        for (int n : open_) places_[n] = kept.size(), kept.push_back(3 + n);
        for (const auto& [group, n] : pivots_) places_[n] = kept.size(), kept.push_back(3 + n);
        mean_ = floats_(kept);
        covariance_ = float_covariance_(kept, kept);
        if (held_.empty()) return;

        const Innovations innovations(misses_m, float_covariance_(rows, rows), groups);
        const std::vector<int> outliers = innovations.outliers(kHeldSigmas);
        if (outliers.empty()) {
            return innovations.update(float_covariance_(kept, rows), mean_, covariance_);
        }
        for (int each : outliers) *all_[held_[each]].fixed_m = NAN;
        dropped += outliers.size();
    }
}

// The members come in the order of their quality. A half cycle in a pivot is one in all its pairs.
std::vector<Resolution::Pair> Resolution::pairs_of(const Members& members) const {
    std::map<int32_t, int> pivots = pivots_;
    for (int n : members) {
        int& pivot = pivots.try_emplace(all_[n].group, n).first->second;
        if (!is_held(pivot) && all_[n].cycle_m > all_[pivot].cycle_m) pivot = n;
    }
    std::vector<Pair> pairs;
    for (int n : members) {
        const int pivot = pivots[all_[n].group];
        if (n != pivot) pairs.push_back({n, pivot, std::min(all_[n].cycle_m, all_[pivot].cycle_m)});
    }
    return pairs;
}

// Those on which the two best sets of integers disagree.
Members Resolution::doubtful(const std::vector<Pair>& pairs, const Integers& found) const {
    std::map<int, std::array<Members, 2>> by_pivot;
    for (size_t n = 0; n < pairs.size(); ++n) {
        by_pivot[pairs[n].pivot][found.values[0][n] != found.values[1][n]].push_back(pairs[n].own);
    }
    Members members;
    for (const auto& [pivot, own] : by_pivot) {
        const bool is_the_pivot = own[0].empty() && own[1].size() > 1 && !is_held(pivot);
        const Members& blamed = is_the_pivot ? Members{pivot} : own[1];
        members.insert(members.end(), blamed.begin(), blamed.end());
    }
    return members;
}

bool Resolution::fix_more() {
    std::map<int32_t, double> worst_m2;
    for (int n : open_) {
        double& own_m2 = worst_m2[all_[n].satellite];
        own_m2 = std::max(own_m2, all_[n].multipath_m2);
    }
    Members members = open_;
    std::stable_sort(members.begin(), members.end(), [&](int a, int b) {
        return worst_m2[all_[a].satellite] < worst_m2[all_[b].satellite];
    });
    members.resize(std::min(members.size(), kMostSearched));
    for (int subset = 0; subset < kMostSubsets; ++subset) {
        const std::vector<Pair> pairs = pairs_of(members);
        const int size = pairs.size();
        if (!size || (held_.empty() && !are_enough(members))) return false;
        Matrix differencing = Matrix::Zero(size, mean_.size());
        for (int n = 0; n < size; ++n) {
            differencing(n, places_[pairs[n].own]) = 1 / pairs[n].cycle_m;
            differencing(n, places_[pairs[n].pivot]) = -1 / pairs[n].cycle_m;
        }
        const auto found =
            search_integers(differencing * mean_,
                            differencing * covariance_ * differencing.transpose(), kLeastSuccess);
        Members dropped;
        if (found) {
            const auto [best, second] = found->squares;
            const double log_odds =
                (kModelObservations + size) / 2 *
                std::log((kModelObservations + second) / (kModelObservations + best));
            if (log_odds > std::log(kLeastOdds) && best < size + 4 * std::sqrt(2 * size) + 4) {
                for (int n = 0; n < size; ++n) {
                    double& pivot_m = *all_[pairs[n].pivot].fixed_m;
                    if (std::isnan(pivot_m)) pivot_m = 0;
                    *all_[pairs[n].own].fixed_m = pivot_m + found->values[0][n] * pairs[n].cycle_m;
                }
                return true;
            }
            dropped = doubtful(pairs, *found);
        }
        if (dropped.empty() || dropped.size() > std::max<size_t>(members.size() / 5, 1)) {
            dropped.assign(members.end() - (members.size() + 5) / 6, members.end());
        }
        for (int n : dropped) members.erase(std::find(members.begin(), members.end(), n));
    }
    return false;
}

}  // namespace

Resolved resolve(const std::vector<Ambiguity>& ambiguities, const Vector& mean, Matrix covariance,
                 bool may_search) {
    Resolution resolution(ambiguities, mean, std::move(covariance));
    resolution.apply_held();
    for (int round = 0; may_search && round < kMostSearches && resolution.fix_more(); ++round) {
        resolution.apply_held();
        if (!resolution.result().integers) break;
    }
    return resolution.result();
}

}  // namespace gnss_icd
