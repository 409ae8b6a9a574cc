// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/pvt/filter.h"

#include <Eigen/Cholesky>
#include <map>
#include <utility>

namespace gnss_icd {
namespace {

// The dynamics: as of a car with a TCXO until they are learned, and never quite at rest.
const Dynamics kUnknownDynamics(1, 0.1, 0.1);
constexpr double kLeastDensity = 1e-4;
constexpr double kDynamicsMemoryS = 5;
// Over a longer gap, only the carrier can tell what the antenna did.
constexpr double kShortGapS = 3;
// The errors of the orbits and of the ionosphere wander in the carriers as they do in the ranges.
constexpr double kCreepM2ps = 0.03;
constexpr double kLostM = 1000;

// The delays of a receiver's bands differ by no more than this.
constexpr double kClockSigmaM = 100;
// So wide that they leave their unknowns free.
constexpr double kFreeClockM2 = 1e6, kFreeTimeS2 = 1, kNewModelM2 = 400;

// Multipath lasts this long at rest, and this far on the move.
constexpr double kMultipathS = 40, kMultipathM = 20;
// While the carrier holds the position this well, the smoothed ranges are taken less often.
constexpr double kHeldM2 = 0.01, kSparseS = 4.99, kSettlingS = 20;

int32_t commonest_carrier(const Sights& sights) {
    std::map<int32_t, int> counts;
    for (const Sight& each : sights) counts[each.link->carrier] += std::isfinite(each.rate_mps);
    const auto has_fewer = [](const auto& a, const auto& b) { return a.second < b.second; };
    return std::max_element(counts.begin(), counts.end(), has_fewer)->first;
}

Motion first_motion(const Site& site, const RateFit& rates, int32_t carrier, bool is_static) {
    Motion motion = unknown_motion(site.position_m, is_static ? 0 : kUnknownSpeedMps);
    if (!is_static) motion.mean.segment<3>(kVelocity) = rates.velocity_mps();
    if (std::isfinite(rates.drift_mps(carrier))) motion.mean[kDrift] = rates.drift_mps(carrier);
    return motion;
}

}  // namespace

Filter::Filter(const Sights& sights, const Site& site, const RateFit& rates, double time_s,
               bool is_static)
    : is_moving_(!is_static, !is_static, 1),
      carrier_(commonest_carrier(sights)),
      time_s_(time_s),
      ranges_s_(time_s),
      loose_s_(time_s),
      passing_(first_motion(site, rates, carrier_, is_static)),
      states_(passing_),
      dynamics_(is_moving_ * kUnknownDynamics) {}

std::optional<Vector3> Filter::predicted_m(double time_s) const {
    const double dt = time_s - time_s_;
    const double speed_m2 = states_.covariance.diagonal().segment<3>(kVelocity).sum();
    const double lost_m2 = dt * dt * (speed_m2 + dt * dynamics_[0] / 3);
    if (dt <= 0 || !(lost_m2 < square(kLostM))) return std::nullopt;
    return position_m() + dt * states_.mean.segment<3>(kVelocity);
}

void Filter::take_rates(const Sights& sights, const std::vector<double>& phase_steps_m,
                        double time_s, const Vector3& up) {
    constexpr int n = kRateStates;
    const double dt = time_s - std::exchange(time_s_, time_s);
    states_.coast(dt);
    passing_.coast(dt);
    RateFit fit(sights, phase_steps_m, dt, states_.mean.segment<n>(kDisplacement), carrier_);
    if (fit.phases() < 4 && (dt > kShortGapS || fit.is_blind)) {
        dynamics_ = dynamics_.max(is_moving_ * kUnknownDynamics);
    }
    fit.solve(states_.covariance.block<n, n>(kDisplacement, kDisplacement), dynamics_, up);
    clock_drift_ = fit.clock_drift(sights);
    if (dt > kShortGapS) loose_s_ = time_s;
    wander_m2_ += fit.covariance.topLeftCorner<3, 3>().trace() / 3;
    step_ = {dt, fit.shaking, fit.information, {}};
    step_.shaking.creep_m2ps = is_moving_[0] * kCreepM2ps;
    states_.shake(step_.shaking, dt);
    states_.absorb(kDisplacement, fit.information);
    states_.even_out();
    passing_.shake(step_.shaking, dt);
    passing_.absorb(kDisplacement, fit.information);
    passing_.even_out();
    dynamics_ += std::min(dt / kDynamicsMemoryS, 0.5) * (fit.observed - dynamics_);
    dynamics_ = is_moving_ * dynamics_.max(kLeastDensity);
}

// A range with new corrections, or with another model of the ionosphere, has other errors than
// before. The position that the old errors gave must not hold the filter back.
void Filter::loosen_for_new_models(const Sights& sights) {
    size_t count = 0;
    for (const Sight& each : sights) {
        const Link& link = *each.link;
        const bool is_known = states_.has({Kind::kOrbit, link.orbit_source, 0}) &&
                              (link.ionosphere_sigma_m == 0 ||
                               states_.has({Kind::kIonosphere, link.ionosphere_source, 0}));
        if (!is_known) count += last_taken_s_.erase(each.measured.link);
    }
    if (count == 0 || step_.dt <= 0) return;
    const double added_m2 = kNewModelM2 * square(static_cast<double>(count) / sights.size());
    states_.covariance.diagonal().segment<3>(kPosition).array() += added_m2;
    passing_.covariance.diagonal().segment<3>(kPosition).array() += added_m2;
    loose_s_ = time_s_;
    step_.shaking.creep_m2ps += added_m2 / step_.dt;
}

// A clock that is new starts at the median of its ranges.
void Filter::place_clocks(const Sights& sights) {
    for (const Sight& first : sights) {
        const Link& link = *first.link;
        if (states_.has({Kind::kClock, link.clock, 0})) continue;
        std::vector<double> own_m, others_m;
        for (const Sight& each : sights) {
            if (each.link->clock == link.clock) {
                own_m.push_back(each.excess_m());
            } else if (each.link->oscillator == link.oscillator &&
                       states_.has({Kind::kClock, each.link->clock, 0})) {
                others_m.push_back(each.excess_m() - offsets_m_[each.link->clock]);
            }
        }
        offsets_m_[link.clock] = others_m.empty() ? 0 : median(own_m) - median(others_m);
        states_.loading({Kind::kClock, link.clock, kClockSigmaM}, time_s_);
    }
}

Filter::Loadings Filter::loadings_of(const Sight& sight, const RangeErrors& errors) {
    Loadings loadings;
    loadings.reserve(errors.lasting.size() + 1);
    loadings.push_back(states_.loading({Kind::kClock, sight.link->clock, kClockSigmaM}, time_s_));
    for (const Source& each : errors.lasting) {
        if (each.sigma_m != 0) loadings.push_back(states_.loading(each, time_s_));
    }
    return loadings;
}

double Filter::lasting_m(const Sight& sight, const Loadings& loadings) const {
    double sum_m = offsets_m_.at(sight.link->clock);
    for (const auto [state, sigma_m] : loadings) sum_m += sigma_m * states_.mean[state];
    return sum_m;
}

double Filter::repeats(const Sight& sight, const RangeErrors& errors) const {
    const auto last = last_taken_s_.find(sight.measured.link);
    if (last == last_taken_s_.end()) return 0;
    const double speed_mps = states_.mean.segment<3>(kVelocity).norm();
    // The strong signals, which show the roughness, say nothing for the weak.
    const double roughness = std::clamp(errors.reflection_chance / kStrongChance, roughness_, 1.0);
    return square(roughness) /
           ((1 / kMultipathS + speed_mps / kMultipathM) * (time_s_ - last->second));
}

Filter::Ranges Filter::take_ranges(const Sights& sights, const Site& site, const Satellites& held,
                                   bool time_is_rough) {
    // A source stays while its satellite is away, or its error would count anew at each return.
    constexpr double kAwayS = 300;
    states_.forget(time_s_, kAwayS);
    loosen_for_new_models(sights);
    const int known_states = states_.mean.size();
    place_clocks(sights);

    const Vector3 before_m = position_m();
    const auto excess_m = [&](const Sight& each) {
        return each.excess_m() + each.direction.dot(position_m() - site.position_m);
    };
    RangeFit fit;
    std::vector<Loadings> loadings;
    std::vector<double> lastings_m;
    for (const Sight& each : sights) {
        const RangeErrors errors(each);
        lastings_m.push_back(lasting_m(each, loadings.emplace_back(loadings_of(each, errors))));
        fit.add(each, errors, excess_m(each) - lastings_m.back(), repeats(each, errors), wander_m2_,
                contains(held, each.link->satellite));
    }
    const bool is_due = time_s_ - ranges_s_ > kSparseS || wander_m2_ > kHeldM2 ||
                        states_.mean.size() > known_states || time_s_ - loose_s_ < kSettlingS;
    const Matrix3 prior_m2 = passing_.covariance.block<3, 3>(kPosition, kPosition);
    Ranges result{fit.weigh(prior_m2, time_is_rough, is_due ? 5 : 1), {}};
    Equations& equations = fit.equations;
    // It rises at once, and falls with time.
    const double found = std::isnan(result.roughness) ? 1 : std::clamp(result.roughness, 0.1, 1.0);
    const double share = step_.dt > 0 ? std::min(step_.dt / kDynamicsMemoryS, 0.5) : 1;
    roughness_ = std::max(found, roughness_ + share * (found - roughness_));
    if (!std::isnan(result.roughness)) usual_misfit_ += share * (result.roughness - usual_misfit_);
    if (is_due) update(sights, loadings, equations, time_is_rough);

    // The same equations, less what the states now take for the lasting errors.
    for (size_t n = 0; n < sights.size(); ++n) {
        equations.rows[n].value -= lasting_m(sights[n], loadings[n]) - lastings_m[n];
    }
    const auto [normal, pull] = equations.reduce();
    equations.find_residuals(position_m() - before_m);
    if (is_due) {
        step_.position = {before_m, normal, pull};
        passing_.absorb(kPosition, step_.position);
    }
    for (size_t n = 0; n < sights.size(); ++n) {
        const Sight& each = sights[n];
        const double clock_m = equations.clock(each.link->oscillator) +
                               offsets_m_[each.link->clock] +
                               kClockSigmaM * states_.mean[loadings[n][0].state];
        const double residual_m = excess_m(each) - result.later_s * each.receding_mps - clock_m;
        result.fits.push_back({each.index, residual_m, clock_m});
    }
    return result;
}

void Filter::update(const Sights& sights, const std::vector<Loadings>& loadings,
                    const Equations& equations, bool time_is_rough) {
    states_.age(time_s_ - std::exchange(ranges_s_, time_s_));
    const int count = sights.size(), size = states_.mean.size();
    // The last row takes the innovations, to have them whitened too.
    Matrix cross(size + 1, count), innovation_m2(count, count);
    for (int n = 0; n < count; ++n) {
        const auto& row = equations.rows[n];
        auto column = cross.col(n).head(size);
        column.noalias() = states_.covariance.middleCols<3>(kPosition) * row.design;
        for (const auto [state, sigma_m] : loadings[n]) {
            column += sigma_m * states_.covariance.col(state);
        }
        cross(size, n) = row.value;
        for (int k = n; k < count; ++k) {
            double sum = equations.rows[k].design.dot(column.segment<3>(kPosition));
            for (const auto [state, sigma_m] : loadings[k]) sum += sigma_m * column[state];
            sum += time_is_rough * kFreeTimeS2 * sights[n].receding_mps * sights[k].receding_mps;
            innovation_m2(k, n) = sum + (row.clock == equations.rows[k].clock) * kFreeClockM2;
        }
        innovation_m2(n, n) += 1 / row.weight;
        last_taken_s_[sights[n].measured.link] = time_s_;
    }
    const Eigen::LLT<Eigen::Ref<Matrix>> factors(innovation_m2);
    factors.matrixU().solveInPlace<Eigen::OnTheRight>(cross);
    states_.mean.noalias() += cross.topRows(size) * cross.row(size).transpose();
    states_.covariance.selfadjointView<Eigen::Lower>().rankUpdate(cross.topRows(size), -1);
    states_.even_out();
    wander_m2_ = 0;
}

Motion Filter::motion() const {
    return {states_.mean.head<kMotionStates>(),
            states_.covariance.topLeftCorner<kMotionStates, kMotionStates>()};
}

Matrix3 Filter::lasting_m2() const {
    return states_.covariance.block<3, 3>(kPosition, kPosition) -
           passing_.covariance.block<3, 3>(kPosition, kPosition);
}

}  // namespace gnss_icd
