// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/pvt/protection.h"

#include "gnss_icd/pvt/exclusion.h"

namespace gnss_icd {
namespace {

// The probability, at one instant, that the error exceeds a level.
constexpr double kRisk = 1e-7;
// Hypotheses that are together less likely than this are not monitored, but counted as failures.
constexpr double kNegligibleSystems = kRisk / 2, kNegligiblePairs = kRisk * 0.4;
// More faults at once are not independent ones, but a place where any range may be a reflection.
constexpr int kMostFaults = 3;
// Beyond this the linear equations do not hold, so a level would promise nothing.
constexpr double kLargestLevelM = 100e3;

struct Hypotheses {
    std::vector<std::pair<double, Satellites>> priors;
    double unmonitored = 0;
};

// Those with further faults beside `known`.
void add_further_faults(const Sights& sights, const Satellites& known, Hypotheses& hypotheses) {
    std::map<int32_t, std::pair<double, Satellites>> systems;
    std::vector<std::pair<int32_t, double>> satellites;
    double total = 0;
    for (const Sight& each : sights) {
        const Link& link = *each.link;
        const bool is_repeated = !satellites.empty() && satellites.back().first == link.satellite;
        if (is_repeated || contains(known, link.satellite)) continue;
        satellites.emplace_back(link.satellite, link.satellite_fault);
        total += link.satellite_fault;
        auto& [prior, members] = systems[link.system];
        prior = std::max(prior, link.system_fault);
        members.push_back(link.satellite);
    }
    for (const auto& [system, own] : systems) {
        if (own.first * systems.size() > kNegligibleSystems) {
            hypotheses.priors.emplace_back(own.first, joined(known, own.second));
        } else {
            hypotheses.unmonitored += own.first;
        }
    }
    const bool takes_singles = total > kNegligiblePairs;
    const bool takes_pairs = total * total / 2 > kNegligiblePairs;
    hypotheses.unmonitored +=
        total * (takes_singles ? total / 2 : 1) * (takes_pairs ? total / 3 : 1);
    for (size_t n = 0; takes_singles && n < satellites.size(); ++n) {
        const auto [first, prior] = satellites[n];
        hypotheses.priors.emplace_back(prior, joined(known, {first}));
        for (size_t k = 0; takes_pairs && k < n; ++k) {
            hypotheses.priors.emplace_back(prior * satellites[k].second,
                                           joined(known, {satellites[k].first, first}));
        }
    }
}

std::optional<Hypotheses> hypotheses_of(const Sights& sights, const Fit& nominal) {
    FaultSearch search(nominal, {});
    std::vector<Satellites> simplest = search.next();
    for (int n = 0; simplest.empty() && n < kMostFaults; ++n) simplest = search.next();
    if (simplest.empty()) return std::nullopt;
    Hypotheses hypotheses;
    for (const Satellites& each : simplest) hypotheses.priors.emplace_back(1, each);
    add_further_faults(sights, simplest[0], hypotheses);
    if (!simplest[0].empty()) {
        double prior = 0;
        for (const Sight& each : sights) prior = std::max(prior, each.link->satellite_fault);
        for (const Satellites& each : search.next()) hypotheses.priors.emplace_back(prior, each);
    }
    return hypotheses;
}

}  // namespace

std::array<double, 2> protection_levels(const Sights& sights, const Site& site, const Fit& nominal,
                                        const Vector3& position_m) {
    const auto hypotheses = hypotheses_of(sights, nominal);
    const Fit bounding(sights, false, true);
    if (!hypotheses || !bounding.is_solvable()) return {NAN, NAN};
    std::vector<std::pair<double, Subset>> subsets;
    double budget = kRisk - hypotheses->unmonitored;
    for (const auto& [prior, faulty] : hypotheses->priors) {
        const Subset subset = bounding.without(faulty);
        if (subset.fixes_position()) {
            subsets.emplace_back(prior, subset);
        } else {
            budget -= prior;
        }
    }
    if (budget <= 0) return {NAN, NAN};
    double horizontal_m = 0, vertical_m = 0;
    for (const auto& [prior, subset] : subsets) {
        // Each takes an equal share of the risk. In one or two dimensions, less than exp(-k^2 / 2)
        // lies beyond k sigmas of the major axis.
        const double odds = prior * subsets.size() / budget;
        if (odds <= 1) continue;
        const double k = std::sqrt(2 * std::log(odds)) + bounding.bias_sigmas();
        const Vector3 apart_m = site.axes * (site.position_m + subset.step_m - position_m);
        const Matrix3 c = site.axes * subset.covariance_m2 * site.axes.transpose();
        const double major_m2 =
            (c(0, 0) + c(1, 1)) / 2 + std::sqrt(square((c(0, 0) - c(1, 1)) / 2) + square(c(0, 1)));
        horizontal_m = std::max(horizontal_m, apart_m.head<2>().norm() + k * std::sqrt(major_m2));
        vertical_m = std::max(vertical_m, std::abs(apart_m.z()) + k * std::sqrt(c(2, 2)));
    }
    if (!(std::max(horizontal_m, vertical_m) < kLargestLevelM)) return {NAN, NAN};
    return {horizontal_m, vertical_m};
}

}  // namespace gnss_icd
