// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/pvt/smoother.h"

#include <Eigen/Cholesky>

namespace gnss_icd {
namespace {

Shaking scaled(Shaking shaking, double factor) {
    shaking.antenna *= factor;
    return shaking;
}

}  // namespace

void Smoother::add(const Step& step, const Matrix3& lasting_m2, bool is_static) {
    entries_.push_back({step, lasting_m2, is_static});
    if (entries_.size() == 1) entries_[0].step.dt = 0;
}

void Smoother::add_fix(const Solution& fix, double dt, double vertical_share,
                       double lasting_share) {
    const Site site(Vector3::Map(fix.position_m));
    const Matrix3 own_m2 =
        site.axes.transpose() * Matrix3::Map(fix.covariance_enu_m2[0]) * site.axes;
    Step step{dt,
              {site.axes.transpose() * Vector3(1, 1, vertical_share).asDiagonal() * site.axes},
              {},
              {site.position_m, ((1 - lasting_share) * own_m2).inverse(), Vector3::Zero()}};
    if (std::isfinite(fix.velocity_sigma_mps)) {
        step.rates.reference.segment<3>(3) = Vector3::Map(fix.velocity_mps);
        step.rates.normal.diagonal().segment<3>(3).setConstant(3 /
                                                               std::pow(fix.velocity_sigma_mps, 2));
    }
    add(step, lasting_share * own_m2);
}

double Smoother::filter(Motion& motion, const Entry& entry, double factor) const {
    const Step& step = entry.step;
    if (step.dt == 0) {
        motion = unknown_motion(step.position.reference, entry.is_static ? 0 : kUnknownSpeedMps);
        motion.mean.segment<4>(kVelocity) = step.rates.reference.tail<4>();
    }
    motion.coast(step.dt);
    motion.shake(scaled(step.shaking, factor), step.dt);
    double cost = motion.absorb(kDisplacement, step.rates);
    motion.even_out();
    cost += motion.absorb(kPosition, step.position);
    motion.even_out();
    return cost;
}

void Smoother::learn_density(const std::vector<double>& factors) {
    double least = INFINITY;
    for (double factor : factors) {
        Motion motion = unknown_motion(Vector3::Zero(), 0);
        double cost = 0;
        for (const Entry& each : entries_) cost += filter(motion, each, factor);
        if (cost < least) least = cost, factor_ = factor;
    }
}

std::vector<Smoother::Point> Smoother::track() const {
    std::vector<Motion> motions(entries_.size());
    Motion motion = unknown_motion(Vector3::Zero(), 0);
    for (size_t n = 0; n < entries_.size(); ++n) {
        filter(motion, entries_[n], factor_);
        motions[n] = motion;
    }
    std::vector<Point> points(entries_.size());
    for (size_t n = entries_.size(); n-- > 0;) {
        Motion& own = motions[n];
        if (n + 1 < entries_.size() && entries_[n + 1].step.dt > 0) {
            const Step& step = entries_[n + 1].step;
            Motion ahead = own;
            ahead.coast(step.dt);
            ahead.shake(scaled(step.shaking, factor_), step.dt);
            auto cross = own.covariance;
            Motion::advance(cross, step.dt);
            const auto gain = ahead.covariance.ldlt().solve(cross).transpose().eval();
            own.mean += gain * (motions[n + 1].mean - ahead.mean);
            own.covariance +=
                gain * (motions[n + 1].covariance - ahead.covariance) * gain.transpose();
        }
        points[n] = {own.mean.segment<3>(kPosition), own.mean.segment<3>(kVelocity),
                     own.covariance.block<3, 3>(kPosition, kPosition) + entries_[n].lasting_m2,
                     own.covariance.block<3, 3>(kVelocity, kVelocity)};
    }
    return points;
}

void put_position(const Vector3& position_m, const Matrix3& position_m2, Solution& solution) {
    const Site site(position_m);
    Vector3::Map(solution.position_m) = position_m;
    std::copy(site.place.begin(), site.place.end(), solution.place);
    const Matrix3 local_m2 = site.axes * position_m2 * site.axes.transpose();
    Matrix3::Map(solution.covariance_enu_m2[0]) = (local_m2 + local_m2.transpose()) / 2;
}

void put_motion(const Smoother::Point& point, Solution& solution) {
    constexpr double kWeakestSigmaMps = 5;
    put_position(point.position_m, point.position_m2, solution);
    const double sigma_mps = std::sqrt(std::max(point.velocity_m2.trace(), 0.0));
    Vector3::Map(solution.velocity_mps) = point.velocity_mps;
    solution.velocity_sigma_mps = sigma_mps < kWeakestSigmaMps ? sigma_mps : NAN;
}

}  // namespace gnss_icd
