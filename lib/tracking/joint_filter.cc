// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/tracking/joint_filter.h"

#include <Eigen/Eigenvalues>

namespace gnss_icd {
namespace {

using Eigen::Matrix3d;
using Eigen::Vector3d;
using Square = Eigen::Map<Eigen::MatrixXd>;

constexpr double kFreshPhaseVariance = 0.05 * 0.05;
// Only a part of the jitter along an axis shows in each carrier. A moving antenna needs that margin
// for bandwidth.
constexpr double kMovingWidening = 2;

Vector3d scaled_direction(const JointFilter::Model& model) {
    return model.carrier_ratio * Vector3d(model.direction->data());
}

// The spectral density of the antenna's jerk. Along each principal axis of the geometry it makes
// the loop as wide as the satellites' power along that axis allows.
Matrix3d motion_noise(const std::vector<JointFilter::Model>& models,
                      const JointFilter::Motion& motion) {
    Matrix3d information = Matrix3d::Zero();
    Vector3d sum = Vector3d::Zero();
    double total = 0;
    for (const auto& model : models) {
        if (!model.direction) continue;
        const Vector3d direction = scaled_direction(model);
        information += model.motion_cn0_hz * direction * direction.transpose();
        sum += model.motion_cn0_hz * model.carrier_ratio * direction;
        total += model.motion_cn0_hz * model.carrier_ratio * model.carrier_ratio;
    }
    // What all the directions have in common cannot be told from the oscillator.
    if (total > 0) information -= sum * sum.transpose() / total;
    Eigen::SelfAdjointEigenSolver<Matrix3d> axes;
    axes.computeDirect(information);
    const Vector3d noises = axes.eigenvalues().unaryExpr([&](double cn0_hz) {
        cn0_hz = std::max(cn0_hz, 1.0);
        const double hz = aided_bandwidth_hz(motion.is_moving ? kMovingWidening * cn0_hz : cn0_hz);
        return std::max(third_order_noise(hz, cn0_hz), motion.least_noise);
    });
    return axes.eigenvectors() * noises.asDiagonal() * axes.eigenvectors().transpose();
}

}  // namespace

void JointFilter::add(CarrierNco* carrier, const std::array<double, 3>& sigmas) {
    const int n = size();
    std::vector<double> grown((n + 3) * (n + 3));
    for (int column = 0; column < n; ++column) {
        std::copy_n(&covariance_[column * n], n, &grown[column * (n + 3)]);
    }
    covariance_ = std::move(grown);
    carriers_.push_back(carrier);
    add_uncertainty(n / 3, sigmas);
}

void JointFilter::remove(int member) {
    const int n = size();
    int kept = 0;
    for (int place = 0; place < n * n; ++place) {
        if (place / n / 3 != member && place % n / 3 != member) {
            covariance_[kept++] = covariance_[place];
        }
    }
    covariance_.resize(kept);
    carriers_.erase(carriers_.begin() + member);
}

int JointFilter::find(const CarrierNco* carrier) const {
    return static_cast<int>(std::find(carriers_.begin(), carriers_.end(), carrier) -
                            carriers_.begin());
}

void JointFilter::add_uncertainty(int member, const std::array<double, 3>& sigmas) {
    for (int k = 0; k < 3; ++k)
        covariance_[(3 * member + k) * (size() + 1)] += sigmas[k] * sigmas[k];
}

void JointFilter::predict(double end_s, const std::vector<Model>& models, double oscillator_noise,
                          const Motion& motion) {
    const double seconds = end_s - time_s_;
    time_s_ = end_s;
    const int n = size(), members = n / 3;
    Square p(covariance_.data(), n, n);
    p.triangularView<Eigen::StrictlyUpper>() = p.transpose();
    double total_weight = 0;
    for (int i = 0; i < members; ++i) {
        const Model& model = models[i];
        total_weight += model.oscillator_weight;
        if (!model.knows_phase) {
            p.row(3 * i).setZero();
            p.col(3 * i).setZero();
            p(3 * i, 3 * i) = kFreshPhaseVariance;
        }
        p(3 * i, 3 * i) += seconds * model.phase_noise;
        p(3 * i + 2, 3 * i + 2) += seconds * model.rate_noise;
        for (int j = 0; j < members; ++j) {
            p(3 * i + 1, 3 * j + 1) +=
                seconds * oscillator_noise * model.carrier_ratio * models[j].carrier_ratio;
        }
    }
    if (std::any_of(models.begin(), models.end(),
                    [](const Model& each) { return each.direction; })) {
        add_motion_noise(models, seconds, motion);
    } else {
        remove_mean_noise(models, seconds);
    }

    // Both sides of the covariance in turn. The oscillator's loop is so much faster than this
    // filter that it takes over the weighted mean of all the errors at once.
    Eigen::MatrixXd mean(n, 3);
    for (int side = 0; side < 2; ++side) {
        mean.setZero();
        for (int i = 0; i < members; ++i) {
            p.col(3 * i) += seconds * p.col(3 * i + 1) + seconds * seconds / 2 * p.col(3 * i + 2);
            p.col(3 * i + 1) += seconds * p.col(3 * i + 2);
            if (models[i].oscillator_weight == 0) continue;
            mean += models[i].oscillator_weight / (total_weight * models[i].carrier_ratio) *
                    p.middleCols<3>(3 * i);
        }
        for (int i = 0; i < members; ++i) p.middleCols<3>(3 * i) -= models[i].carrier_ratio * mean;
        if (side == 0) p.transposeInPlace();
    }
}

void JointFilter::add_motion_noise(const std::vector<Model>& models, double seconds,
                                   const Motion& motion) {
    Square p(covariance_.data(), size(), size());
    const Matrix3d noise = seconds * motion_noise(models, motion);
    for (size_t i = 0; i < models.size(); ++i) {
        if (!models[i].direction) continue;
        const Vector3d along = noise * scaled_direction(models[i]);
        for (size_t j = 0; j < models.size(); ++j) {
            if (models[j].direction)
                p(3 * i + 2, 3 * j + 2) += along.dot(scaled_direction(models[j]));
        }
    }
}

// Without directions, each channel's own noise stands for the motion. What the strong channels have
// in common of it must count as common to all, or the weak ones would need as wide a loop as they.
void JointFilter::remove_mean_noise(const std::vector<Model>& models, double seconds) {
    Square p(covariance_.data(), size(), size());
    Eigen::VectorXd shares(models.size());
    double variance = 0;
    for (size_t i = 0; i < models.size(); ++i) {
        const double weight = models[i].oscillator_weight / models[i].carrier_ratio;
        shares[i] = weight * models[i].rate_noise;
        variance += weight * shares[i];
    }
    if (!(variance > 0)) return;
    for (size_t i = 0; i < models.size(); ++i) {
        for (size_t j = 0; j < models.size(); ++j) {
            p(3 * i + 2, 3 * j + 2) -= seconds * shares[i] * shares[j] / variance;
        }
    }
}

double JointFilter::phase_variance(int member, double t) const {
    const double* own = &covariance_[3 * member * (size() + 1)];
    const double seconds = t - time_s_;
    return own[0] + seconds * (2 * own[1] + seconds * own[size() + 1]);
}

void JointFilter::update_phase(int member, double t, const PhaseError& error) {
    const double seconds = t - time_s_;
    update(member, {1, seconds, seconds * seconds / 2}, error.cycles, error.variance);
}

void JointFilter::update_frequency(int member, double t, double error_hz, double variance) {
    update(member, {0, 1, t - time_s_}, error_hz, variance);
}

void JointFilter::update(int member, const std::array<double, 3>& sensitivities, double innovation,
                         double variance) {
    const int n = size();
    Square p(covariance_.data(), n, n);
    column_.resize(n);
    Eigen::Map<Eigen::VectorXd> column(column_.data(), n);
    const Vector3d h(sensitivities.data());
    const int own = 3 * member, below = n - own - 3;
    column.head(own).noalias() = p.block(own, 0, 3, own).transpose().lazyProduct(h);
    column.segment<3>(own) = Matrix3d(p.block<3, 3>(own, own).selfadjointView<Eigen::Lower>()) * h;
    column.tail(below).noalias() = p.middleCols<3>(own).bottomRows(below).lazyProduct(h);
    const double scale = 1 / std::sqrt(std::max(h.dot(column.segment<3>(own)), 0.0) + variance);
    column *= scale;
    for (int k = 0; k < n; ++k) p.col(k).tail(n - k) -= column[k] * column.tail(n - k);
    for (int i = 0; i < n / 3; ++i) {
        carriers_[i]->add({column[3 * i], column[3 * i + 1], column[3 * i + 2], time_s_},
                          innovation * scale);
    }
}

}  // namespace gnss_icd
