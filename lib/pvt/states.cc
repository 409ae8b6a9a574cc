// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/pvt/states.h"

#include <numeric>

namespace gnss_icd {

namespace {

double memory_s(Kind kind) {
    switch (kind) {
        case Kind::kAmbiguity:
            return INFINITY;
        // With a standard deviation of 100 m, the delay of a band wanders by 1 cm in a second.
        case Kind::kClock:
            return 2e8;
        case Kind::kSlant:
            return 900;
        // By 8 mm in a second, with 15 m.
        case Kind::kWholeSlant:
            return 7e6;
        // By 8 mm in an hour, with 0.25 m.
        case Kind::kWetZenith:
            return 6.5e6;
        case Kind::kBrief:
            return 60;
        case Kind::kWhite:
            return 0.5;
        default:
            return 3600;
    }
}

}  // namespace

Loading States::loading(const Source& source, double time_s) {
    const auto [found, is_new] = places_.try_emplace(source.name(), mean.size());
    const int state = found->second;
    if (is_new) {
        entries_.push_back({source.name(), memory_s(source.kind), time_s});
        mean.conservativeResizeLike(Vector::Zero(state + 1));
        covariance.conservativeResizeLike(Matrix::Zero(state + 1, state + 1));
        covariance(state, state) = 1;
    }
    entries_[state - kMotionStates].seen_s = time_s;
    return {state, source.sigma_m};
}

void States::renew(int state, double value, double variance) {
    covariance.row(state).setZero();
    covariance.col(state).setZero();
    covariance(state, state) = variance;
    mean[state] = value;
}

void States::forget(double time_s, double away_s) {
    const auto is_gone = [&](const Entry& each) { return time_s - each.seen_s > away_s; };
    if (std::none_of(entries_.begin(), entries_.end(), is_gone)) return;
    std::vector<int> kept(kMotionStates);
    std::iota(kept.begin(), kept.end(), 0);
    places_.clear();
    for (size_t n = 0; n < entries_.size(); ++n) {
        if (is_gone(entries_[n])) continue;
        places_[entries_[n].name] = kept.size();
        kept.push_back(kMotionStates + n);
    }
    entries_.erase(std::remove_if(entries_.begin(), entries_.end(), is_gone), entries_.end());
    mean = mean(kept).eval();
    covariance = covariance(kept, kept).eval();
}

void States::age(double seconds) {
    Vector kept = Vector::Ones(mean.size());
    for (size_t n = 0; n < entries_.size(); ++n) {
        kept[kMotionStates + n] = std::exp(-seconds / entries_[n].memory_s);
    }
    mean.array() *= kept.array();
    covariance = kept.asDiagonal() * covariance * kept.asDiagonal();
    covariance.diagonal().array() += 1 - kept.array().square();
}

}  // namespace gnss_icd
