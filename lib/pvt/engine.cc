// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/pvt/engine.h"

#include "gnss_icd/dsp/common.h"
#include "gnss_icd/pvt/approach.h"
#include "gnss_icd/pvt/protection.h"

namespace gnss_icd {
namespace {

constexpr double kLowestM = -2e3, kHighestM = 3e6;
// The atmosphere's model serves this far from its place.
constexpr double kModelReachM = 5000, kModelClimbM = 1000;
// Within this distance the sights need not be recomputed.
constexpr double kSettledM = 3;
constexpr double kLargestPdop = 20;
constexpr int kLeastSatellites = 4;
constexpr double kStormMemoryS = 60;
// Minus the log of the chance that a filter which the ranges bear out is in the wrong place.
constexpr double kTakeOverSurprise = 30;
// It is also in the wrong place if the strong signals fit another so many times better.
constexpr double kLargestMisfit = 4;
// After this long, even a solution that cannot be checked replaces a filter that is contradicted.
constexpr double kLongestDoubtS = 30;

}  // namespace

// One epoch on its way through the engine.
struct Engine::Work {
    const Epoch& epoch;
    const Remodel& remodel;
    Outcome* outcomes;
    Sights all;
    Sights sights{};  // those above the mask
    std::optional<Site> site{};
    Solution solution{};

    bool fail(Failure failure) {
        solution.failure = failure;
        return false;
    }

    bool has_enough(const Sights& own, Failure failure) {
        solution.satellites = count_of(own, &Link::satellite);
        solution.needed = satellites_needed(own, epoch.time_is_rough);
        return solution.satellites >= solution.needed || fail(failure);
    }

    // The time on the satellites' scale, to a microsecond.
    double true_time_s() const {
        std::vector<double> excess_m;
        for (const Sight& each : sights) excess_m.push_back(each.excess_m());
        return epoch.time_s - median(std::move(excess_m)) / kSpeedOfLight;
    }
};

struct Engine::Single {
    Verdict verdict;
    Fit fit;  // without those left out
    RateFit rates;
};

struct Engine::Filtered {
    Filter::Ranges ranges;
    Satellites left_out;
    bool is_borne_out;
};

void Engine::set_model(Model model, double time_s) {
    require(model.links.size() >= model_.links.size(), "links keep their numbers");
    history_.change_model(model_, model, time_s);
    model_ = std::move(model);
}

void Engine::look(Work& work, const Vector3& position_m) {
    const Site& site = work.site.emplace(position_m);
    const Vector3 away_m = position_m - model_.place_m.value_or(Vector3::Zero());
    const bool is_far =
        away_m.norm() > kModelReachM || std::abs(site.axes.row(2).dot(away_m)) > kModelClimbM;
    if (is_far && site.place[2] > kLowestM && site.place[2] < kHighestM) {
        // What the screen and the history have added to a range stays.
        Model next = work.remodel(position_m);
        require(next.links.size() == model_.links.size(), "links keep their numbers");
        Sights moved;
        for (const Sight& each : work.all) {
            const Link& link = next.links[each.measured.link];
            if (link.satellite < 0) continue;
            const double time_s = work.epoch.time_s;
            Sight& sight = moved.emplace_back(link, each.measured, each.index, time_s);
            sight.range_m += each.range_m - Sight(*each.link, each.measured, 0, time_s).range_m;
            if (std::isnan(each.rate_mps)) sight.rate_mps = NAN;
            sight.best_cn0_dbhz = each.best_cn0_dbhz;
            sight.path_cn0_dbhz = each.path_cn0_dbhz;
            sight.is_doubtful = each.is_doubtful;
        }
        work.all = std::move(moved);
        set_model(std::move(next), work.epoch.time_s);
    }
    look_from(site, model_, work.all);
    const double lowest = std::sin(std::max(work.epoch.mask_deg * M_PI / 180, 1e-3));
    work.sights.clear();
    work.sights.reserve(work.all.size());
    for (const Sight& each : work.all) {
        if (each.sin_elevation >= lowest) work.sights.push_back(each);
    }
    if (const double dt = std::abs(work.epoch.time_s - storm_s_); std::isnan(storm_) || dt >= 5) {
        const double found = storm_factor(work.sights), share = std::min(dt / kStormMemoryS, 1.0);
        if (!std::isnan(found))
            storm_ = std::isnan(storm_) ? found : storm_ + share * (found - storm_);
        storm_s_ = work.epoch.time_s;
    }
    for (Sight& each : work.sights) each.storm = std::isnan(storm_) ? 1 : storm_;
}

std::optional<Engine::Single> Engine::solve_alone(Work& work) {
    const bool is_rough = work.epoch.time_is_rough;
    const auto failed = [&](Failure failure) { return work.fail(failure), std::nullopt; };
    if (!work.has_enough(work.all, kTooFewUsable)) return std::nullopt;
    std::optional<Vector3> trial_m = consensus_position(work.all, last_m_, is_rough);
    if (!trial_m) return failed(kNoMeeting);
    for (int round = 0;; ++round) {
        look(work, *trial_m);
        const double height_m = work.site->place[2];
        if (!(height_m > kLowestM && height_m < kHighestM)) return failed(kFarFromSurface);
        if (!work.has_enough(work.sights, kTooFewHigh)) return std::nullopt;
        Fit fit(work.sights, is_rough);
        if (!fit.is_solvable()) return failed(kWeakGeometry);
        const auto verdict = judge(fit, work.sights,
                                   quarantine_.held(fit.satellites(), work.epoch.time_s), is_rough);
        // From afar, the troposphere's delay is wrong enough to fail the test.
        const Vector3 step_m = verdict ? fit.without(verdict->left_out).step_m : fit.all().step_m;
        if (step_m.norm() > kSettledM && round < (verdict ? 4 : step_m.norm() < 1000)) {
            *trial_m += step_m;
            continue;
        }
        if (!verdict) return failed(kContradiction);

        const Sights used = without(work.sights, verdict->left_out);
        if (!verdict->left_out.empty()) fit = Fit(used, is_rough);
        const double pdop = dilutions(used, *work.site, is_rough, &Link::time_scale)[1];
        if (!fit.is_solvable() || !(pdop <= kLargestPdop)) return failed(kWeakGeometry);
        Single single{*verdict, std::move(fit), fit_dopplers(used, work.site->axes.row(2))};
        // Channels that may hold noise must be enough to check each other, in range and in rate.
        work.has_enough(used, kTooFewHigh);
        const int sure = count_of(used, &Link::satellite, [](auto& e) { return !e.is_doubtful; });
        const bool is_checked = work.solution.satellites >= work.solution.needed + 2 &&
                                (single.rates.dopplers() == 0 || single.rates.agreement() > 0.8);
        if (sure < kLeastSatellites && !is_checked) return failed(kUnconfirmed);
        return single;
    }
}

std::optional<Engine::Filtered> Engine::run(Filter& filter, Work& work, Satellites held,
                                            bool is_new) {
    const bool is_rough = work.epoch.time_is_rough;
    Satellites present;
    for (const Sight& each : work.sights) place_in(present, each.link->satellite);
    if (present.size() < kLeastSatellites) return std::nullopt;
    if (!is_new) held = quarantine_.held(present, work.epoch.time_s);
    if (present.size() < held.size() + kLeastSatellites) held.clear();

    const Sights trusted = without(work.sights, is_new ? held : Satellites{});
    filter.take_rates(trusted,
                      is_new || is_rough ? std::vector<double>() : history_.phase_steps_m(trusted),
                      work.true_time_s(), work.site->axes.row(2));
    const Vector3 moved_m = filter.position_m();
    if ((moved_m - work.site->position_m).norm() > 10 * kSettledM) look(work, moved_m);
    Filtered filtered{filter.take_ranges(work.sights, *work.site, held, is_rough), {}, false};
    const Satellites& faulty = filtered.ranges.faulty;
    filtered.left_out = joined(held, faulty);
    if (present.size() < filtered.left_out.size() + kLeastSatellites) filtered.left_out = faulty;
    // A reflection gives no position, but it does not speak against this one either.
    const int count = count_of(work.sights, &Link::satellite), direct = count - faulty.size();
    const int agreeing = direct + filtered.ranges.reflections;
    filtered.is_borne_out = direct >= 2 && agreeing >= kLeastSatellites + is_rough &&
                            2 * agreeing > count && filter.position_m().allFinite();
    return filtered;
}

std::optional<Engine::Filtered> Engine::go_on(Work& work) {
    if (!filter_ || count_of(work.all, &Link::satellite) < kLeastSatellites) return std::nullopt;
    // The receiver's clock may have jumped, so its bias comes first.
    look(work, filter_->position_m());
    const auto predicted_m = filter_->predicted_m(work.true_time_s());
    if (!predicted_m) return filter_.reset(), std::nullopt;
    if ((*predicted_m - work.site->position_m).norm() > 0.1) look(work, *predicted_m);
    return run(*filter_, work, {}, false);
}

// A filter that begins anew from the epoch's own solution takes over if it explains the ranges
// far better.
void Engine::challenge(Work& work, std::optional<Filtered>& filtered) {
    const std::optional<Single> single = solve_alone(work);
    const bool is_lost = !filtered || work.epoch.time_s - borne_out_s_ > kLongestDoubtS;
    if (single && (is_lost || work.solution.satellites > work.solution.needed)) {
        work.fail(kContradiction);
        look(work, work.site->position_m + single->fit.all().step_m);
        Filter fresh(work.all, *work.site, single->rates, work.true_time_s(), settings_.is_static);
        auto found = run(fresh, work, single->verdict.left_out, true);
        const double margin = filtered && filtered->is_borne_out ? kTakeOverSurprise : 0;
        const auto misfit_of = [&](const Filtered& each) {
            return std::max({each.ranges.misfit, filter_->usual_misfit(), 1.0});
        };
        if (found && found->is_borne_out &&
            (is_lost || found->ranges.surprise + margin < filtered->ranges.surprise ||
             filtered->ranges.misfit > kLargestMisfit * misfit_of(*found))) {
            quarantine_.clear();
            quarantine_.add(single->verdict.left_out, work.epoch.time_s);
            filter_ = std::move(fresh);
            filtered = std::move(found);
        }
    } else if (single) {
        work.fail(kContradiction);
    }
    if (filtered) look(work, filter_->position_m());
}

bool Engine::solve_filtered(Work& work) {
    std::optional<Filtered> filtered = go_on(work);
    if (!filtered || !filtered->is_borne_out || filtered->ranges.faulty.size() > 1 ||
        filtered->ranges.misfit > kLargestMisfit) {
        challenge(work, filtered);
    }
    const Motion motion = filtered ? filter_->motion() : unknown_motion(Vector3::Zero(), 0);
    carriers_.note_step(motion, filtered && filtered->is_borne_out ? filter_->last_step().dt : 0);
    if (!filtered) return false;
    history_.note_fix(work.epoch.time_is_rough ? Sights() : work.sights, *work.site,
                      filter_->position_m(), work.epoch.time_s);
    if (settings_.is_smoothing) {
        smoother_.add(filter_->last_step(), filter_->lasting_m2(), settings_.is_static);
    }
    if (!filtered->is_borne_out) return false;
    borne_out_s_ = work.epoch.time_s;
    quarantine_.add(filtered->ranges.faulty, work.epoch.time_s);
    for (const auto& [index, residual_m, clock_m] : filtered->ranges.fits) {
        work.outcomes[index].residual_m = residual_m;
        work.outcomes[index].clock_m = clock_m;
    }
    put_motion({motion.mean.segment<3>(kPosition), motion.mean.segment<3>(kVelocity),
                motion.covariance.block<3, 3>(kPosition, kPosition),
                motion.covariance.block<3, 3>(kVelocity, kVelocity)},
               work.solution);
    work.solution.clock_drift = filter_->clock_drift();
    work.solution.later_s = filtered->ranges.later_s;
    report(work, filtered->left_out);
    if (settings_.is_smoothing) fix_steps_.push_back(smoother_.size() - 1);
    return true;
}

bool Engine::solve_unfiltered(Work& work) {
    const std::optional<Single> single = solve_alone(work);
    if (!single) return false;
    const auto& [verdict, fit, rates] = *single;
    if (verdict.left_out.empty()) quarantine_.clear();
    quarantine_.add(verdict.faulty, work.epoch.time_s);
    for (const Sight& each : work.sights) {
        Outcome& outcome = work.outcomes[each.index];
        outcome.clock_m = fit.clock_m(each.link->clock);
        outcome.residual_m = each.excess_m() + each.direction.dot(fit.all().step_m) -
                             each.receding_mps * fit.later_s() - outcome.clock_m;
    }
    const Vector3 position_m = work.site->position_m + fit.all().step_m;
    put_motion({position_m, rates.velocity_mps(), fit.all().covariance_m2,
                rates.covariance.block<3, 3>(3, 3)},
               work.solution);
    work.solution.clock_drift = rates.clock_drift(without(work.sights, verdict.left_out));
    work.solution.later_s = fit.later_s();
    carriers_.forget();
    report(work, verdict.left_out);
    history_.note_fix(work.sights, *work.site, position_m, work.epoch.time_s);
    return true;
}

void Engine::report(Work& work, const Satellites& left_out) {
    const Site& site = *work.site;
    for (const Sight& each : work.all) {
        Outcome& outcome = work.outcomes[each.index];
        outcome.use = kLow;
        if (!settings_.is_detailed) continue;
        const Vector3 local = site.axes * each.direction;
        outcome.azimuth_deg = std::atan2(-local.x(), -local.y()) * 180 / M_PI + 180;
        outcome.elevation_deg = std::asin(std::clamp(local.z(), -1.0, 1.0)) * 180 / M_PI;
    }
    for (const Sight& each : work.sights) {
        work.outcomes[each.index].use = contains(left_out, each.link->satellite) ? kFaulty : kUsed;
    }
    const Sights used = without(work.sights, left_out);
    Solution& solution = work.solution;
    solution.satellites = count_of(used, &Link::satellite);
    solution.needed = satellites_needed(used, work.epoch.time_is_rough);
    // The filter knows the offsets between the systems' times, and can do without their satellites.
    auto dops = dilutions(used, site, work.epoch.time_is_rough, &Link::time_scale);
    if (!(dops[1] <= kLargestPdop)) dops = dilutions(used, site, false, &Link::oscillator);
    for (size_t n = 0; n < dops.size(); ++n) solution.dops[n] = std::min(dops[n], 99.9);
    carriers_.improve(work.epoch.time_is_rough ? Sights() : used, site, model_, history_,
                      work.epoch.time_s, solution);
    solution.hpl_m = solution.vpl_m = NAN;
    if (settings_.is_detailed && !work.epoch.time_is_rough) {
        if (const Fit fit(work.sights, false); fit.is_solvable()) {
            const auto levels =
                protection_levels(work.sights, site, fit, Vector3::Map(solution.position_m));
            solution.hpl_m = levels[0], solution.vpl_m = levels[1];
        }
    }
}

Solution Engine::solve(const Epoch& epoch, const Remodel& remodel, Outcome* outcomes) {
    std::fill_n(outcomes, epoch.count, Outcome{NAN, NAN, NAN, NAN, kUnlinked});
    Work work{epoch, remodel, outcomes,
              sights_of(model_, epoch.measurements, epoch.count, epoch.time_s)};
    history_.begin_epoch(work.all, epoch.time_s);
    if (settings_.is_logged) screen_.screen(work.all, epoch.time_s, outcomes);
    if (settings_.is_filtering ? solve_filtered(work) : solve_unfiltered(work)) {
        work.solution.failure = kNone;
        last_m_ = Vector3::Map(work.solution.position_m);
    }
    return work.solution;
}

void Engine::smooth(Solution* solutions, size_t count) const {
    const std::vector<Smoother::Point> track = smoother_.track();
    require(count == fix_steps_.size(), "each fix of the filter is needed");
    std::vector<Vector3> before_m;
    for (size_t n = 0; n < count; ++n) {
        before_m.push_back(Vector3::Map(solutions[n].position_m));
        put_motion(track[fix_steps_[n]], solutions[n]);
    }
    carriers_.smooth(solutions, count);
    // The levels grow by as much as the position moves.
    for (size_t n = 0; n < count; ++n) {
        Solution& each = solutions[n];
        const Vector3 moved_m =
            Site(before_m[n]).axes * (Vector3::Map(each.position_m) - before_m[n]);
        each.hpl_m += moved_m.head<2>().norm();
        each.vpl_m += std::abs(moved_m.z());
    }
}

}  // namespace gnss_icd
