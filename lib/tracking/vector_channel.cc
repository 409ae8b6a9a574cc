// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/tracking/vector_channel.h"

#include <utility>

namespace gnss_icd {
namespace {

// Beyond this, other errors outweigh the thermal noise.
constexpr double kHighestCn0Hz = 1e5;
// The common phase gets a measurement as soon as the periods add up to this SNR.
constexpr double kOscillatorSnr = 2.5;
constexpr double kShortestRipplingPeriodS = 0.003;
// A channel that has not locked by then may be failing for the oscillator's noise, so it helps to
// measure that.
constexpr double kPullInS = 0.3;

// With its direction known, a channel's own loop has only the satellite's clock, the atmosphere and
// echoes left to follow.
constexpr double kResidualBandwidthHz = 2;
// That needs only a part of the bandwidth that a weak signal allows. The rest is a margin for the
// C/N0 estimate, which trails a fade: a loop that is too wide then leaves a false Doppler rate.
constexpr double kResidualShare = 0.3;
// Over the third-order loop's natural frequency.
constexpr double kProportionalShare = 2;
// cycles^2 / s^5: the change of a satellite's Doppler rate.
constexpr double kLeastRateNoise = 1e-6;

// A channel whose phase is this far from the filter's is on its own for a while, so that it pulls
// no other along.
constexpr double kOutlierSigmas = 5;
constexpr double kLeastOutlierCycles = 0.05;
constexpr std::array<double, 3> kOutlierUncertainty = {0.05, 3, 30};
constexpr double kIndependentS = 2;

// An update costs the square of the number of channels, so errors that look like noise are first
// averaged for this long.
constexpr double kHoldSigmas = 2.5;
constexpr double kLongestHoldS = 0.02;
// Beyond so many channels the hold grows, since the others keep measuring what all have in common.
constexpr double kMostAtShortestHold = 16;

// At this SNR, noise cannot take away this much of the power.
constexpr double kDipSnr = 12;
constexpr double kDipShare = 1.0 / 8;
// Out of phase lock, a first-order loop with this jitter tries to catch the phase.
constexpr double kCatchingJitterRad2 = 0.03;
// While the phase slipped unseen, the filter grew sure of a frequency and a rate that are this
// wrong.
constexpr std::array<double, 3> kSlippedUncertainty = {0, 2, 0.4};

}  // namespace

VectorChannel::VectorChannel(VectorController& controller, CarrierNco& own, LockMonitor& lock,
                             const LoopSettings& settings, double carrier_hz)
    : controller_(controller),
      own_(own),
      lock_(lock),
      set_bandwidth_hz_(settings.pll_bandwidth_hz),
      carrier_ratio_(carrier_hz / OscillatorLoop::kReferenceHz) {
    CarrierNco common = controller_.oscillator_.carrier();
    common.advance_to(own_.time_s);
    own_.cycles -= carrier_ratio_ * common.cycles;
    own_.hz -= carrier_ratio_ * common.hz;
    controller_.channels_.push_back(this);
}

VectorChannel::~VectorChannel() {
    if (is_joined_) leave();
    auto& channels = controller_.channels_;
    channels.erase(std::find(channels.begin(), channels.end(), this));
}

void VectorChannel::leave() {
    const int member = controller_.filter_.find(&own_);
    controller_.filter_.remove(member);
    controller_.members_.erase(controller_.members_.begin() + member);
    is_joined_ = false;
}

void VectorChannel::join_or_leave(double interval_s) {
    age_s_ += interval_s;
    independent_s_ = std::max(independent_s_ - interval_s, 0.0);
    if (!is_joined_ && lock_.phase_locked()) {
        // About three times the errors of the scalar loop.
        const double natural = 1.2 * pll_bandwidth_hz(cn0_hz()), sigma = 0.04;
        controller_.filter_.add(&own_, {sigma, sigma * natural, sigma * natural * natural});
        controller_.members_.push_back(this);
        is_joined_ = true;
    } else if (is_joined_ && has_signal() && !lock_.is_coherent() && cn0_hz() > kStrongCn0Hz) {
        leave();
    } else if (is_joined_ && has_signal() && was_coherent_ && !lock_.is_coherent()) {
        controller_.filter_.add_uncertainty(controller_.filter_.find(&own_), kSlippedUncertainty);
    }
    was_coherent_ = lock_.is_coherent() || (was_coherent_ && !has_signal());
    lock_.set_aided(is_joined_);
}

double VectorChannel::cn0_hz() const {
    return std::min(lock_.cn0_hz(), kHighestCn0Hz);
}

double VectorChannel::effective_cn0_hz(double seconds) const {
    return cn0_hz() * (is_pure_ ? 1 : squaring_efficiency(cn0_hz() * seconds));
}

double VectorChannel::offered_cn0_hz() const {
    const bool helps = lock_.is_coherent() && (is_joined_ || age_s_ > kPullInS);
    return helps ? effective_cn0_hz(integration_s_) : 0;
}

void VectorChannel::set_oscillator_cn0_hz(double cn0_hz) {
    oscillator_share_ = cn0_hz > 0 ? cn0_hz / offered_cn0_hz() : 0;
    oscillator_cn0_hz_ = cn0_hz * carrier_ratio_ * carrier_ratio_;
}

double VectorChannel::bandwidth_hz() const {
    if (set_bandwidth_hz_ > 0) return set_bandwidth_hz_;
    const double hz = aided_bandwidth_hz(effective_cn0_hz(integration_s_));
    const bool shares_motion = direction_ && independent_s_ == 0;
    return shares_motion ? std::min(kResidualShare * hz, kResidualBandwidthHz) : hz;
}

JointFilter::Model VectorChannel::model() const {
    const double cn0_hz = effective_cn0_hz(integration_s_), hz = bandwidth_hz();
    const bool shares_motion = direction_ && independent_s_ == 0;
    const double proportional = shares_motion ? kProportionalShare * 1.2 * hz : 0;
    return {carrier_ratio_,
            direction_,
            oscillator_cn0_hz_,
            shares_motion && lock_.is_coherent() ? cn0_hz : 0,
            phase_noise_density(cn0_hz) * proportional * proportional,
            has_signal() ? third_order_noise(hz, cn0_hz) + kLeastRateNoise : kLeastRateNoise,
            lock_.is_coherent()};
}

double VectorChannel::begin_period(double middle_s) {
    const double common = controller_.oscillator_.cycles_at(middle_s);
    const double own = own_.cycles_at(middle_s);
    current_ = {middle_s, common};
    ++partial_.periods, partial_.seconds += middle_s, partial_.cycles += common;
    ++whole_.periods, whole_.seconds += middle_s, whole_.cycles += own;
    return own + carrier_ratio_ * common;
}

void VectorChannel::add_period(Complex prompt, double noise_power, double period_s, bool is_pure,
                               bool ends_integration) {
    is_pure_ = is_pure;
    for (Sum* sum : {&partial_, &whole_}) sum->prompt += prompt, sum->noise_power += noise_power;
    const double seconds = partial_.periods * period_s, snr = lock_.cn0_hz() * seconds;
    if (snr >= kOscillatorSnr || ends_integration) steer_oscillator(seconds, snr);
    if (period_s >= kShortestRipplingPeriodS) look_back(period_s);
}

// The oscillator's loop is fast enough to follow the channels' own errors as their long periods end
// in turn. That ripple would couple each channel to those before it, and make the joint filter
// oscillate. It cancels over one whole period, which is known only a period later.
void VectorChannel::look_back(double period_s) {
    if (const auto last = std::exchange(last_, current_)) {
        const auto mean = controller_.oscillator_.mean_cycles(last->middle_s - period_s / 2,
                                                              last->middle_s + period_s / 2);
        (waiting_ ? *waiting_ : whole_).late_cycles += mean.value_or(last->cycles) - last->cycles;
    }
    if (const auto sum = std::exchange(waiting_, {}); sum && is_joined_) follow_phase(*sum);
}

void VectorChannel::steer_oscillator(double seconds, double snr) {
    const Sum sum = std::exchange(partial_, {});
    if (oscillator_share_ == 0 || !(sum.noise_power > 0)) return;

    const Complex unit = sum.unit_prompt();
    const PhaseError error = likeliest_phase_error(unit, snr, is_pure_);
    const double variance = std::max(error.variance, phase_noise_density(kHighestCn0Hz) / seconds);
    OscillatorLoop& oscillator = controller_.oscillator_;
    oscillator.update(sum.middle_s(),
                      {sum.mean_cycles() + error.cycles / carrier_ratio_,
                       variance / (oscillator_share_ * carrier_ratio_ * carrier_ratio_)});
    const double power = std::max(snr, std::norm(unit) / 4);
    oscillator.watch_for_slips(
        is_pure_ ? unit.real() / std::sqrt(power) : (unit * unit).real() / power, snr);
}

bool VectorChannel::steer(const Reception& reception) {
    Sum sum = std::exchange(whole_, {});
    integration_s_ = reception.seconds;
    sum.is_pure = is_pure_;
    const double snr = sum.snr = reception.cn0_hz * reception.seconds;
    const bool has_dipped =
        snr > kDipSnr && std::norm(sum.prompt) < kDipShare * snr * sum.noise_power;
    if (is_joined_ && sum.noise_power > 0 && !has_dipped) {
        if (!lock_.is_coherent()) {
            follow_frequency(sum, snr);
        } else if (last_) {
            waiting_ = sum;
        } else {
            follow_phase(sum);
        }
    }
    previous_ = sum;
    return is_joined_;
}

void VectorChannel::follow_phase(const Sum& sum) {
    PhaseError error = likeliest_phase_error(sum.unit_prompt(), sum.snr, sum.is_pure);
    error.cycles -= carrier_ratio_ * sum.late_cycles / sum.periods;
    const double weight =
        1 / std::max(error.variance, phase_noise_density(kHighestCn0Hz) / integration_s_);
    const double hold_s =
        kLongestHoldS * std::max(1.0, controller_.members_.size() / kMostAtShortestHold);
    if (held_.weight == 0 || sum.middle_s() - held_.first_s > 2 * hold_s) {
        held_ = {0, 0, 0, sum.middle_s()};
    }
    held_.weight += weight;
    held_.cycles += weight * (sum.mean_cycles() + error.cycles);
    held_.seconds += weight * (sum.middle_s() - held_.first_s);
    // The other channels have corrected this one since its periods were turned.
    const double t = held_.first_s + held_.seconds / held_.weight;
    error = {held_.cycles / held_.weight - own_.cycles_at(t), 1 / held_.weight};
    const bool is_small = error.cycles * error.cycles < kHoldSigmas * kHoldSigmas * error.variance;
    if (is_small && sum.middle_s() - held_.first_s + 1.5 * integration_s_ < hold_s) return;
    held_ = {};

    JointFilter& filter = controller_.filter_;
    const int member = filter.find(&own_);
    const double variance = error.variance + filter.phase_variance(member, t);
    if (std::abs(error.cycles) > kLeastOutlierCycles &&
        error.cycles * error.cycles > kOutlierSigmas * kOutlierSigmas * variance) {
        filter.add_uncertainty(member, kOutlierUncertainty);
        independent_s_ = kIndependentS;
    }
    filter.update_phase(member, t, error);
}

void VectorChannel::follow_frequency(const Sum& sum, double snr) {
    // As if the carrier of now had turned them.
    const auto prompt_of = [&](const Sum& each) {
        return each.unit_prompt() *
               std::polar(1.0, 2 * kPi * (each.mean_cycles() - own_.cycles_at(each.middle_s())));
    };
    const Complex prompt = prompt_of(sum);
    if (has_signal() && previous_.noise_power > 0) {
        const double seconds = sum.middle_s() - previous_.middle_s(), noise = 1 + 2 * snr;
        const PhaseError turn =
            likeliest_phase_error(prompt * std::conj(prompt_of(previous_)) / std::sqrt(noise),
                                  snr * snr / noise, is_pure_);
        JointFilter& filter = controller_.filter_;
        filter.update_frequency(filter.find(&own_), sum.middle_s() - seconds / 2,
                                turn.cycles / seconds, turn.variance / (seconds * seconds));
    }
    const PhaseError error = likeliest_phase_error(prompt, snr, is_pure_);
    const double gain = 4 * kCatchingJitterRad2 / (8 * kPi * kPi * error.variance);
    own_.cycles += gain < 1 ? gain * error.cycles : angle_cycles(prompt, is_pure_);
}

}  // namespace gnss_icd
