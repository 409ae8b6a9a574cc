// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/pvt/rates.h"

#include <Eigen/Geometry>

#include "gnss_icd/pvt/error_model.h"

namespace gnss_icd {
namespace {

// At 45 dB-Hz.
constexpr double kDopplerNoiseMps = 0.03;
constexpr double kPhaseNoiseM = 0.005;
// The unmodelled rate of the orbit, and of the atmosphere at the zenith.
constexpr double kOrbitDriftMps = 0.005;
constexpr double kAtmosphereAtZenithMps = 4e-4;
// A reflection arrives from another direction, so its rate errs by a part of the antenna's speed.
// Whatever is faster than this has no walls beside it.
constexpr double kReflectedShare = 0.4;
constexpr double kFastestInAStreetMps = 15;
constexpr double kCauchySigmas = 1.5;
// The degrees of freedom of the acceleration's tail.
constexpr double kManoeuvreFreedom = 3;
constexpr int kMostRounds = 20;
// Minus the log of the chance of a manoeuvre that is unlike those before.
constexpr double kSuddenCost = 15;

}  // namespace

RateFit::RateFit(const Sights& sights, const std::vector<double>& phase_steps_m, double dt,
                 const RateVector& expected, int32_t carrier)
    : dt_(dt), carrier_(carrier) {
    const Vector3 expected_mps = expected.segment<3>(3);
    information.reference = expected;
    constexpr double kLikelyReflected = 0.4;
    const auto is_direct = [](const Sight& each) {
        return std::isfinite(each.rate_mps) && reflection_chance(each) < kLikelyReflected;
    };
    is_blind = count_of(sights, &Link::satellite, is_direct) < 4;
    const double speed_mps = std::min(expected_mps.norm(), kFastestInAStreetMps);
    for (size_t n = 0; n < sights.size(); ++n) {
        const Sight& each = sights[n];
        const double noise = noise_factor(each.measured.cn0_dbhz);
        const double unmodelled =
            square(kOrbitDriftMps) + square(kAtmosphereAtZenithMps / square(each.sin_elevation));
        const double reflected = square(kReflectedShare * speed_mps * reflection_chance(each));
        const int32_t clock = each.link->carrier;
        dopplers_.add(each.direction, each.rate_excess_mps(expected_mps),
                      square(kDopplerNoiseMps * noise) + unmodelled + reflected, clock);
        if (n < phase_steps_m.size()) {
            phases_.add(
                each.direction, phase_steps_m[n],
                square(kPhaseNoiseM * noise) + (unmodelled + reflected) * dt * std::max(dt, 1.0),
                clock);
        }
    }
    phases_.center();
    dopplers_.center();
}

void RateFit::solve(const RateMatrix& prior, const Dynamics& usual, const Vector3& up) {
    RateFit sudden = *this;
    // Against what was expected, a sudden manoeuvre would make all the rates pass for outliers.
    settle(prior, usual, up, dt_ == 0);
    if (dt_ == 0 || cost() < kSuddenCost + (dopplers() + phases()) / 2.0) return;
    sudden.settle(prior, usual, up, true);
    if (sudden.cost() + kSuddenCost < cost() && sudden.cost() < cost() / 2)
        *this = std::move(sudden);
}

double RateFit::cost() const {
    return phases_.cost(kCauchySigmas) + dopplers_.cost(kCauchySigmas);
}

void RateFit::settle(const RateMatrix& prior, const Dynamics& usual, const Vector3& up,
                     bool is_sudden) {
    // If it is sudden, the weights start wide and narrow in each round.
    double spread_mps = is_sudden ? dopplers_.median_residual() : 0;
    double spread_m = is_sudden ? phases_.median_residual() : 0;
    const Dynamics is_learning = (usual > 0).cast<double>() * (dt_ > 0);
    Dynamics assumed = usual + is_learning * (is_sudden ? 1e6 : 1) * Dynamics(1, 0.1, 0.1);
    observed = usual;
    for (int round = 0; round < kMostRounds; ++round) {
        phases_.weigh(spread_m, kCauchySigmas);
        dopplers_.weigh(spread_mps, kCauchySigmas);
        const auto [phase_normal, phase_pull] = phases_.reduce();
        const auto [doppler_normal, doppler_pull] = dopplers_.reduce();
        auto& [reference, normal, pull] = information;
        normal.setZero();
        normal.block<3, 3>(0, 0) = phase_normal;
        normal.block<3, 3>(3, 3) = doppler_normal;
        pull << phase_pull, doppler_pull, 0;
        if (const auto mean = dopplers_.mean_row(carrier_)) {
            const Eigen::Vector4d design = mean->design.homogeneous();
            normal.bottomRightCorner<4, 4>() += mean->weight * design * design.transpose();
            pull.tail<4>() += mean->weight * (mean->value - reference[6]) * design;
        }

        shaking.antenna =
            assumed[0] * Matrix3::Identity() + (assumed[1] - assumed[0]) * up * up.transpose();
        shaking.clock = assumed[2];
        const RateMatrix noise = shaking.noise(dt_), before = prior + noise;
        const RateMatrix inverse = (RateMatrix::Identity() + normal * before).inverse();
        const RateVector weighted = inverse * pull, step = before * weighted;
        const double change = (reference + step - solution).cwiseAbs().maxCoeff();
        solution = reference + step;
        covariance = before * inverse;
        phases_.find_residuals(step.head<3>());
        dopplers_.find_residuals(step.segment<3>(3), {carrier_, solution[6]});
        bool is_settled = change < 0.003 && spread_mps < 0.01 && spread_m < 0.003;
        spread_mps /= 4, spread_m /= 4;
        if (dt_ > 0) {
            const auto rows = noise.bottomRows<4>();
            const Eigen::Vector4d change_mps = rows * weighted;
            const Eigen::Matrix4d squares = change_mps * change_mps.transpose() +
                                            rows.rightCols<4>() -
                                            rows * (inverse * normal) * rows.transpose();
            const double vertical = up.dot(squares.topLeftCorner<3, 3>() * up);
            const double horizontal = (squares.topLeftCorner<3, 3>().trace() - vertical) / 2;
            observed = Dynamics(horizontal, vertical, squares(3, 3)).max(0) / dt_;
            const Dynamics next = (kManoeuvreFreedom * usual + observed) / (kManoeuvreFreedom + 1);
            is_settled &= (assumed <= 1.5 * next).all();
            assumed = next;
        }
        if (is_settled) break;
    }
}

double RateFit::agreement() const {
    const auto& rows = dopplers_.rows;
    const auto fits = [](const auto& row) { return square(row.residual) < 25 * row.variance; };
    return rows.empty() ? 0 : std::count_if(rows.begin(), rows.end(), fits) / double(rows.size());
}

double RateFit::clock_drift(const Sights& sights) const {
    const Link* first = nullptr;
    for (const Sight& each : sights) {
        if (std::isfinite(each.rate_mps) && (!first || each.link->clock < first->clock)) {
            first = each.link;
        }
    }
    return first ? dopplers_.clock(first->carrier) / kSpeedOfLight : NAN;
}

RateFit fit_dopplers(const Sights& sights, const Vector3& up) {
    RateMatrix prior = RateMatrix::Zero();
    prior.diagonal().segment<3>(3).setConstant(1e8);
    // The weights depend on the speed.
    RateFit fit(sights, {}, 0, RateVector::Zero(), -1);
    fit.solve(prior, Dynamics::Zero(), up);
    fit = RateFit(sights, {}, 0, fit.solution, -1);
    fit.solve(prior, Dynamics::Zero(), up);
    return fit;
}

}  // namespace gnss_icd
