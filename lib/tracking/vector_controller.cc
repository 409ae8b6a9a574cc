// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/tracking/vector_controller.h"

#include "gnss_icd/tracking/vector_channel.h"

namespace gnss_icd {
namespace {

// No channel pulls the common phase more than this many times as hard as the third strongest, so
// that the others outvote it if it goes wrong.
constexpr double kLargestOverThird = 1.5;
// cycles^2 / s^5 at L1: the jerk of a car that enters a turn at this speed. Where the signals are
// too weak for any phase to be held, the frequencies can still follow more.
constexpr double kTurnNoise = 50, kCarMps = 10;
constexpr double kFrequencyLockFactor = 4, kLeastFrequencyLockNoise = 20;

}  // namespace

void VectorController::retune(double now_s, double interval_s) {
    for (VectorChannel* channel : channels_) channel->join_or_leave(interval_s);
    share_weights();
    double total_hz = 0, largest_hz = 0;
    bool is_supported = false;
    for (const VectorChannel* channel : channels_) {
        total_hz += channel->oscillator_cn0_hz();
        largest_hz = std::max(largest_hz, channel->oscillator_cn0_hz());
        is_supported |= channel->is_joined() && channel->has_signal();
    }
    unsupported_s_ = is_supported ? 0 : unsupported_s_ + interval_s;
    oscillator_.retune(now_s, interval_s, total_hz, largest_hz);

    std::vector<JointFilter::Model> models;
    int frequency_locks_over_phase_locks = 0;
    for (const VectorChannel* member : members_) {
        const auto& model = models.emplace_back(member->model());
        if (member->has_signal()) frequency_locks_over_phase_locks += model.knows_phase ? -1 : 1;
    }
    double jerk_noise = kTurnNoise * std::pow(std::min(speed_mps_ / kCarMps, 1.0), 2);
    if (is_moving() && frequency_locks_over_phase_locks > 0) {
        jerk_noise = std::max(kFrequencyLockFactor * jerk_noise, kLeastFrequencyLockNoise);
    }
    filter_.predict(now_s + interval_s, models, oscillator_.frequency_noise(),
                    {is_moving(), jerk_noise});
}

void VectorController::share_weights() {
    std::vector<double> offers_hz;
    for (const VectorChannel* channel : channels_) {
        if (const double cn0_hz = channel->offered_cn0_hz()) offers_hz.push_back(cn0_hz);
    }
    std::sort(offers_hz.rbegin(), offers_hz.rend());
    // Much weaker ones could not outvote it, and would only lose its help.
    const bool is_capped = offers_hz.size() >= 3 && offers_hz[2] > VectorChannel::kStrongCn0Hz;
    for (VectorChannel* channel : channels_) {
        const double cn0_hz = channel->offered_cn0_hz();
        channel->set_oscillator_cn0_hz(
            is_capped ? std::min(cn0_hz, kLargestOverThird * offers_hz[2]) : cn0_hz);
    }
}

}  // namespace gnss_icd
