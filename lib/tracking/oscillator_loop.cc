// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/tracking/oscillator_loop.h"

namespace gnss_icd {
namespace {

// The loop's noise model is a TCXO's, scaled by what is measured. In cycles at L1, h0 = 1e-21,
// h-1 = 1e-20 and h-2 = 2e-20 act much like these two white noises.
constexpr double kTcxoPhaseNoise = 0.002;
constexpr double kTcxoFrequencyNoise = 2.2;
constexpr double kLagS = 0.1;  // of the second differences that measure the noise
constexpr double kTcxoVariance =
    2 * kTcxoPhaseNoise * kLagS + 2 * kTcxoFrequencyNoise * kLagS * kLagS * kLagS / 3;
constexpr double kNoiseMemoryS = 2;
// One step of the frequency must not pass for lasting noise.
constexpr double kLargestOverMean = 25;

// Even on a quiet oscillator the loop is as wide as this jitter allows, to be ready for a step.
constexpr double kReadyJitterRad2 = 0.0025;
constexpr double kWidestReadyHz = 150;
// However noisy the oscillator, natural frequencies beyond these shares of the C/N0 would only
// make the loop slip on thermal noise.
constexpr double kFirstOrderLimit = 0.12;
constexpr double kSecondOrderLimit = 0.05;

// The longest code period is looked back on for this long after its start.
constexpr double kHistoryS = 0.045;
constexpr double kHistoryStepS = 0.001;
constexpr double kFitStepS = 0.005;
// The last estimate of the drift would mislead the channels that start after a longer pause.
constexpr double kLongestIdleS = 0.5;

// The mean cosine is taken over enough signal for a standard deviation of 0.16, and over several
// measurements, so that no one channel can raise the alarm.
constexpr double kSlipEvidence = 20;
constexpr double kLargestSlipGain = 0.2;
constexpr double kSlipBelow = -0.15;

}  // namespace

void OscillatorLoop::retune(double now_s, double interval_s, double total_cn0_hz,
                            double largest_cn0_hz) {
    if (!(total_cn0_hz > 0)) {
        predict(now_s - carrier_.time_s);
        if ((idle_s_ += interval_s) > kLongestIdleS) {
            carrier_.hz_per_s = phase_noise_ = frequency_noise_ = rate_noise_ = 0;
            for (auto& row : covariance_) std::fill_n(row, 3, 0.0);
        }
        bandwidth_hz_ = 0;
        phases_.clear();
        history_.clear();
        fit_.clear();
        return;
    }
    idle_s_ = 0;
    const double density = phase_noise_density(total_cn0_hz);
    const double proportional = covariance_[0][0] / density;
    bandwidth_hz_ =
        proportional > 0 ? (proportional + covariance_[0][1] / covariance_[0][0]) / 4 : 0;
    // A narrow loop's thermal noise is alike at the three ends of a second difference.
    const double speed = std::pow(bandwidth_hz_ * kLagS, 2);
    measure_noise(now_s, interval_s, 6 * (2 * bandwidth_hz_ * density) * speed / (speed + 2));

    const double level = std::max(excess_variance_, 0.0) / kTcxoVariance;
    // It adds no more jitter than the strongest channel's scalar loop would have.
    const double ready_hz =
        std::min({pll_bandwidth_hz(largest_cn0_hz) * (total_cn0_hz / largest_cn0_hz - 1),
                  kReadyJitterRad2 * total_cn0_hz, kWidestReadyHz});
    phase_noise_ =
        std::min(level * kTcxoPhaseNoise, density * std::pow(kFirstOrderLimit * total_cn0_hz, 2));
    frequency_noise_ = std::min(level * kTcxoFrequencyNoise,
                                density * std::pow(kSecondOrderLimit * total_cn0_hz, 4)) +
                       density * std::pow(ready_hz / kSecondOrderBandwidthShare, 4);
    rate_noise_ = third_order_noise(aided_bandwidth_hz(total_cn0_hz), total_cn0_hz);
}

void OscillatorLoop::measure_noise(double now_s, double interval_s, double thermal_variance) {
    const size_t lag = std::lround(kLagS / interval_s);
    phases_.push_back(carrier_.cycles_at(now_s));
    if (phases_.size() <= 2 * lag) return;
    // A steady drift is no noise: the third order follows it.
    const double difference = phases_[0] - 2 * phases_[lag] + phases_[2 * lag] - mean_difference_;
    phases_.pop_front();
    const double gain = std::max(1.0 / ++differences_, interval_s / kNoiseMemoryS);
    mean_difference_ += gain * difference;
    if (differences_ == 1) return;
    const double largest =
        kLargestOverMean * (std::max(excess_variance_, kTcxoVariance) + thermal_variance);
    excess_variance_ +=
        gain * (std::min(difference * difference, largest) - thermal_variance - excess_variance_);
}

void OscillatorLoop::predict(double seconds) {
    auto& p = covariance_;
    const double t = seconds, half_t2 = t * t / 2;
    carrier_.advance(t);
    for (int n = 0; n < 3; ++n) {
        p[0][n] += t * p[1][n] + half_t2 * p[2][n];
        p[1][n] += t * p[2][n];
    }
    for (auto& row : p) {
        row[0] += t * row[1] + half_t2 * row[2];
        row[1] += t * row[2];
    }
    p[0][0] += t * (phase_noise_ + frequency_noise_ * t * t / 3);
    p[1][0] = p[0][1] += frequency_noise_ * half_t2;
    p[1][1] += t * frequency_noise_;
    p[2][2] += t * rate_noise_;
}

void OscillatorLoop::update(double t, const PhaseError& phase) {
    if (t > carrier_.time_s) predict(t - carrier_.time_s);
    // A longer integration ends after shorter ones whose middles are later than its own.
    const double age_s = std::max(carrier_.time_s - t, 0.0);
    auto& p = covariance_;
    double column[3];
    for (int n = 0; n < 3; ++n) column[n] = p[n][0] - age_s * p[n][1];
    const double inverse = 1 / (column[0] - age_s * column[1] + phase.variance +
                                2 * age_s * (phase_noise_ + frequency_noise_ * age_s * age_s / 3));
    const double innovation = (phase.cycles - carrier_.cycles_at(t)) * inverse;
    carrier_.cycles += column[0] * innovation;
    carrier_.hz += column[1] * innovation;
    carrier_.hz_per_s += column[2] * innovation;
    for (int m = 0; m < 3; ++m) {
        for (int n = m; n < 3; ++n) p[n][m] = p[m][n] -= column[m] * column[n] * inverse;
    }

    const double now_s = carrier_.time_s;
    if (history_.empty() || now_s > history_.back().t + kHistoryStepS) {
        history_.push_back({now_s, carrier_.cycles});
        while (history_.front().t < now_s - kHistoryS) history_.pop_front();
    }
    if (now_s > fitted_s_ + kFitStepS) fit_.add(fitted_s_ = now_s, carrier_.cycles);
}

double OscillatorLoop::cycles_at(double t) const {
    if (t > carrier_.time_s - kHistoryStepS) return carrier_.cycles_at(t);
    const auto next =
        std::partition_point(history_.begin(), history_.end(),
                             [&](const Point& each) { return each.t <= t - kHistoryStepS / 2; });
    return next == history_.end() ? carrier_.cycles_at(t)
                                  : next->cycles + (t - next->t) * carrier_.hz;
}

std::optional<double> OscillatorLoop::mean_cycles(double first_s, double last_s) const {
    auto next = std::partition_point(history_.begin(), history_.end(),
                                     [&](const Point& each) { return each.t <= first_s; });
    if (next == history_.begin()) return {};
    // Along straight lines between the points, and counted from the first to keep the precision.
    Point from = next[-1];
    const double origin = from.cycles;
    double integral = 0;
    while (from.t < last_s) {
        const Point to =
            next == history_.end() ? Point{last_s, carrier_.cycles_at(last_s)} : *next++;
        const double begin = std::max(from.t, first_s), end = std::min(to.t, last_s);
        const double share = ((begin + end) / 2 - from.t) / (to.t - from.t);
        integral += (end - begin) * (from.cycles - origin + share * (to.cycles - from.cycles));
        from = to;
    }
    return origin + integral / (last_s - first_s);
}

void OscillatorLoop::watch_for_slips(double cosine, double snr) {
    const double evidence = snr * snr / (1 + 2 * snr);
    mean_cosine_ += (cosine - mean_cosine_) * std::min(evidence / kSlipEvidence, kLargestSlipGain);
    if (mean_cosine_ < kSlipBelow) last_slip_s_ = carrier_.time_s;
}

}  // namespace gnss_icd
