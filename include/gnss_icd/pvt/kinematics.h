// SPDX-License-Identifier: GPL-3.0-or-later
// The states of an antenna's motion, which lead those of the filter and are all of the smoother's.
#pragma once

#include <Eigen/LU>

#include "gnss_icd/pvt/geodesy.h"

namespace gnss_icd {

// The displacement is that since the last epoch, which differences of carrier phase measure.
// The drift of one of the receiver's clocks is in m/s.
constexpr int kPosition = 0, kDisplacement = 3, kVelocity = 6, kDrift = 9, kMotionStates = 10;
constexpr int kRateStates = kMotionStates - kDisplacement;

// Of the states from the displacement on.
using RateMatrix = Eigen::Matrix<double, kRateStates, kRateStates>;
using RateVector = Eigen::Matrix<double, kRateStates, 1>;

// Normal equations about a reference value.
template <int size>
struct Information {
    using Square = Eigen::Matrix<double, size, size>;
    using Column = Eigen::Matrix<double, size, 1>;
    Column reference = Column::Zero();
    Square normal = Square::Zero();
    Column pull = Column::Zero();
};

// The densities of the white accelerations of the antenna and of the clock, in m^2/s^3.
struct Shaking {
    Matrix3 antenna = Matrix3::Zero();
    double clock = 0;
    double creep_m2ps = 0;  // how fast the position creeps away from the sum of the rates

    RateMatrix noise(double dt) const {
        RateMatrix noise = RateMatrix::Zero();
        noise.topLeftCorner<6, 6>() << antenna * (dt * dt * dt / 3), antenna * (dt * dt / 2),
            antenna * (dt * dt / 2), antenna * dt;
        noise(6, 6) = clock * dt;
        return noise;
    }
};

template <int states>
struct Gaussian {
    Eigen::Matrix<double, states, 1> mean;
    Eigen::Matrix<double, states, states> covariance;

    // Multiplies the rows of the motion by its transition.
    template <typename Rows>
    static void advance(Rows&& rows, double dt) {
        rows.template middleRows<3>(kDisplacement) = dt * rows.template middleRows<3>(kVelocity);
        rows.template middleRows<3>(kPosition) += rows.template middleRows<3>(kDisplacement);
    }

    void coast(double dt) {
        advance(mean, dt);
        advance(covariance, dt);
        advance(covariance.transpose(), dt);
    }

    void shake(const Shaking& shaking, double dt) {
        constexpr int n = kRateStates;
        const RateMatrix noise = shaking.noise(dt);
        covariance.template block<n, n>(kDisplacement, kDisplacement) += noise;
        covariance.template block<3, n>(kPosition, kDisplacement) += noise.topRows<3>();
        covariance.template block<n, 3>(kDisplacement, kPosition) += noise.leftCols<3>();
        covariance.template block<3, 3>(kPosition, kPosition) +=
            noise.topLeftCorner<3, 3>() + shaking.creep_m2ps * dt * Matrix3::Identity();
    }

    // Of the states from `first` on. Returns minus twice the log likelihood, but for a term that
    // depends on the measurements alone.
    template <int size>
    double absorb(int first, const Information<size>& information) {
        using Square = typename Information<size>::Square;
        const auto& [reference, normal, pull] = information;
        const Eigen::Matrix<double, states, size> cross =
            covariance.template middleCols<size>(first);
        const Square prior = cross.template middleRows<size>(first);
        const Eigen::PartialPivLU<Square> factors(Square::Identity() + normal * prior);
        const auto offset = (mean.template segment<size>(first) - reference).eval();
        const auto left = (pull - normal * offset).eval();
        const auto weighted = factors.solve(left).eval();
        mean += cross * weighted;
        const Square gain = factors.solve(normal);
        const Eigen::Matrix<double, states, size> scaled = cross * ((gain + gain.transpose()) / 2);
        covariance.noalias() -= scaled * cross.transpose();
        return std::log(factors.determinant()) - left.dot(prior * weighted) -
               offset.dot(pull + left);
    }

    // Rounding makes a covariance lopsided, and the updates would make that grow.
    void even_out() {
        covariance.template triangularView<Eigen::StrictlyUpper>() = covariance.transpose();
    }
};

using Motion = Gaussian<kMotionStates>;

// What one epoch tells of the motion, without the errors that last.
struct Step {
    double dt = 0;  // zero where the track begins anew
    Shaking shaking;
    Information<kRateStates> rates;
    Information<3> position;
};

constexpr double kUnknownSpeedMps = 300;

// Nothing is known of it but that it is near this position. `speed_mps` is a standard deviation.
inline Motion unknown_motion(const Vector3& position_m, double speed_mps) {
    Motion motion{decltype(Motion::mean)::Zero(), decltype(Motion::covariance)::Zero()};
    motion.mean.segment<3>(kPosition) = position_m;
    motion.covariance.diagonal().segment<3>(kPosition).setConstant(1e6);
    motion.covariance.diagonal().segment<3>(kVelocity).setConstant(speed_mps * speed_mps);
    motion.covariance(kDrift, kDrift) = 1e6;
    return motion;
}

}  // namespace gnss_icd
