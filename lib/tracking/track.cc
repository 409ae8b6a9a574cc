// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/tracking/track.h"

#include <algorithm>
#include <utility>

#include "gnss_icd/dsp/phasor.h"

namespace gnss_icd {
namespace {

constexpr double kShortestIntegrationS = 0.005;
constexpr double kLongestIntegrationS = 0.020;
// A pilot has no symbols to stop at; only the dynamics limit it.
constexpr double kLongestPilotIntegrationS = 0.040;
// Until the symbol edge is known, so that most integrations miss it.
constexpr int kBlindIntegrationsPerSymbol = 4;

// The SNR at which an integration has no squaring loss to speak of.
constexpr double kIntegrationSnr = 16;

// Until then the carrier's loops are changing over, and their own steps would look like a drop.
constexpr double kPullInS = 0.4;

constexpr double kPowerMemoryIntegrations = 10;
constexpr double kDipShare = 0.25;  // of the recent power

double to_decibels(double ratio) {
    return 10 * std::log10(ratio);
}

// A wide loop that the user has set needs short integrations.
double longest_integration_s(const LoopSettings& settings, bool has_pilot) {
    const double widest_hz = std::max(
        {settings.pll_bandwidth_hz, settings.fll_bandwidth_hz, settings.dll_bandwidth_hz, 1.0});
    return std::min(has_pilot ? kLongestPilotIntegrationS : kLongestIntegrationS,
                    ScalarController::kLargestBandwidthTime / widest_hz);
}

}  // namespace

Track::Track(const ChannelSetup& setup, const LoopSettings& settings, VectorController* controller,
             uint16_t number, int64_t now)
    : setup_(setup),
      channel_(setup, settings, now),
      set_integration_s_(settings.integration_s),
      longest_integration_s_(longest_integration_s(settings, has_pilot())),
      symbol_sync_(has_pilot() ? std::vector<int8_t>{1} : setup.pattern),
      overlay_sync_(has_pilot() ? setup.pattern : std::vector<int8_t>{1}),
      period_s_(channel_.period_s()),
      data_rotation_(std::polar(1.0, -setup.data_phase_rad)),
      lock_(period_s_, std::pow(10, setup.cn0_dbhz / 10)),
      first_period_(setup.period),
      own_carrier_(channel_.carrier()),
      scalar_(settings),
      code_(channel_.correlator().discriminator(), settings),
      faded_period_(setup.period),
      locked_doppler_hz_(setup.doppler_hz) {
    require(setup.prn != 0, "PRN 0 does not exist");
    require(setup.cn0_dbhz > 0 && setup.cn0_dbhz < 200, "the C/N0 must be 0 to 200 dB-Hz");
    record_.version = kRecordVersion;
    record_.signal = setup.signal;
    record_.prn = setup.prn;
    record_.track = number;
    record_.period = setup.period - 1;
    record_.doppler_hz = static_cast<float>(setup.doppler_hz);
    if (controller) vector_.emplace(*controller, own_carrier_, lock_, settings, setup.carrier_hz);
    channel_.begin_period();
}

const Record& Track::take(Period period, std::vector<LoopState>* states) {
    if (integration_.periods == 0) integration_periods_ = next_integration_periods();
    record_.period = period.number;
    record_.sample = period.end_sample;
    if (vector_) {
        const double lag = period.nco_cycles - vector_->begin_period(period.middle_s);
        period.turn(unit_phasor(lag));
    }
    integrate(period);
    if (integration_.periods == integration_periods_) {
        close_integration(period.end_s);
        if (states) states->push_back(loop_state(period));
        integration_ = {};
    }
    locked_periods_ += lock_.phase_locked();

    describe(period);
    synchronize();
    if (period.left_side_peak) {
        code_.forget_offset();
        turn_carrier_over();  // Neighbouring peaks have opposite signs.
    }
    return record_;
}

void Track::set_direction(const std::optional<Direction>& direction) {
    if (vector_) vector_->set_direction(direction);
}

CarrierNco Track::carrier() const {
    CarrierNco sum = own_carrier_;
    if (vector_) sum.add(vector_->controller().oscillator().carrier(), vector_->carrier_ratio());
    return sum;
}

ChannelSetup Track::handover_at(int64_t sample, double doppler_hz) const {
    const double periods = channel_.period_fraction(sample), whole = std::floor(periods) + 1;
    ChannelSetup setup = setup_;
    setup.period = channel_.period() + static_cast<int64_t>(whole);
    setup.delay_s = (whole - periods) * period_s_ / (1 + doppler_hz / setup.carrier_hz);
    setup.doppler_hz = doppler_hz;
    return setup;
}

bool Track::knows_signs() const {
    return has_pilot() ? overlay_sync_.synchronized() : symbol_sync_.synchronized();
}

int Track::sign(int64_t period) const {
    if (!knows_signs()) return 1;
    const int64_t pushed = period - first_period_;
    return has_pilot() ? overlay_sync_.sign(pushed) : symbol_sync_.sign(pushed);
}

void Track::synchronize() {
    if (!has_pilot()) return symbol_sync_.push(record_.data);
    const int64_t kept = std::size(recent_prompts_);
    recent_prompts_[modulo(record_.period, kept)] = record_.pilot;
    found_overlay_ = overlay_sync_.push(record_.pilot);
    if (!found_overlay_) return;
    double in_phase = 0;
    for (int64_t period = record_.period; period > record_.period - kept; --period) {
        in_phase += sign(period) * recent_prompts_[modulo(period, kept)].real();
    }
    if (in_phase < 0) turn_carrier_over();
}

void Track::turn_carrier_over() {
    own_carrier_.cycles += 0.5;
    integration_ = {};
    scalar_.forget_phase();
    if (vector_) vector_->forget_phase();
    continuity_.forget_phase();
    break_count();
}

void Track::break_count() {
    locked_periods_ = 0;
    doppler_fit_.clear();
}

int Track::next_integration_periods() const {
    const bool is_set = set_integration_s_ > 0;
    const double wanted_s = is_set ? set_integration_s_ : kIntegrationSnr / lock_.cn0_hz();
    const auto whole_periods = [&](double seconds) {
        return std::max(static_cast<int>(seconds / period_s_ + 1e-6), 1);
    };
    const int most = whole_periods(is_set ? wanted_s : longest_integration_s_);
    if (!knows_signs()) {
        if (has_pilot() || symbol_sync_.has_overlay()) return 1;
        const int blind = std::max(1, symbol_sync_.length() / kBlindIntegrationsPerSymbol);
        return std::clamp(static_cast<int>(std::ceil(wanted_s / period_s_)), 1,
                          std::min(blind, most));
    }
    int periods = std::min(whole_periods(std::max(wanted_s, kShortestIntegrationS)), most);
    if (has_pilot()) return periods;
    periods = std::min(periods, symbol_sync_.length());
    while (symbol_sync_.length() % periods != 0) --periods;
    return periods - symbol_sync_.place(record_.period + 1 - first_period_) % periods;
}

void Track::integrate(const Period& period) {
    const Correlation& sums = period.sums;
    const double sign = this->sign(period.number);
    const int halves_left = integration_periods_ - 2 * integration_.periods;
    if (halves_left > 0) {
        integration_.prompt_first_half +=
            sign * (halves_left == 1 ? sums.prompt_first_half : sums.prompt);
    }
    integration_.early += sign * sums.early;
    integration_.prompt += sign * sums.prompt;
    integration_.late += sign * sums.late;
    integration_.outer_difference += sign * period.outer_difference;
    integration_.noise_power += period.noise_power;
    integration_.mean_noise_power += period.mean_noise_power;
    integration_.code_advance_chips += period.code_advance_chips;
    ++integration_.periods;
    if (!vector_) return;
    vector_->add_period(sign * sums.prompt, period.mean_noise_power, period_s_, is_pure(),
                        integration_.periods == integration_periods_);
}

void Track::close_integration(double end_s) {
    const Complex prompt = integration_.prompt / double(integration_.periods);
    const double power = std::norm(prompt), seconds = integration_.periods * period_s_;
    // A bit edge in the wrong place can empty one integration, but not two in a row.
    dips_ = power > kDipShare * prompt_power_ ? 0 : std::min(dips_ + 1, 2);
    if (dips_ == 2) faded_period_ = record_.period;
    prompt_power_ += (power - prompt_power_) / (prompt_power_ > 0 ? kPowerMemoryIntegrations : 1);

    const double age_s = (record_.period + 1 - first_period_) * period_s_;
    const Reception reception{seconds, lock_.cn0_hz(),       prompt_power_,
                              age_s,   lock_.phase_locked(), is_pure()};
    own_carrier_.advance_to(end_s);
    const double noise_sigma = std::sqrt(integration_.mean_noise_power);
    continuity_.add({end_s - seconds, end_s,
                     noise_sigma > 0 ? integration_.prompt / noise_sigma : 0, own_carrier_,
                     carrier().hz, lock_.has_signal() ? lock_.cn0_hz() : 0,
                     lock_.phase_locked() && age_s > kPullInS, is_pure()});
    const bool is_aided = vector_ && vector_->steer(reception);
    has_joined_ |= is_aided;
    if (power > 0 && !is_aided) scalar_.steer(own_carrier_, integration_, reception);
    const bool is_empty = !(power > 0) || (is_aided && !lock_.has_signal());
    is_empty ? code_.coast(seconds) : code_.update(integration_, reception);
    if (slips_.add(prompt, reception.cn0_hz * seconds, is_pure(), is_aided)) break_count();

    const bool had_signal = lock_.has_signal();
    const double gross_error_hz = lock_.add(integration_, is_pure());
    // Against the power of the noise before it, a signal that returns would read far too large.
    if (is_aided && !had_signal && lock_.has_signal())
        prompt_power_ = std::max(prompt_power_, power);
    if (gross_error_hz != 0 && !(is_aided && lock_.cn0_hz() < VectorChannel::kStrongCn0Hz)) {
        own_carrier_.hz += gross_error_hz;
        own_carrier_.hz_per_s = 0;
    }
    if (lock_.phase_locked()) {
        locked_doppler_hz_ = carrier().hz;
        doppler_fit_.add(end_s, own_carrier_.cycles);
    } else {
        break_count();
    }
    record_.cn0_dbhz = static_cast<float>(to_decibels(lock_.cn0_hz()));
}

void Track::describe(const Period& period) {
    const Correlation& sums = period.sums;
    const double scale = period.mean_noise_power > 0 ? 1 / std::sqrt(period.mean_noise_power) : 0;
    record_.flags = lock_.phase_locked() ? kPhaseLockedFlag : 0;
    record_.t = record_.sample / channel_.sample_rate_hz();
    if (has_pilot()) {
        record_.pilot = Sample(scale * sums.prompt);
        record_.data = Sample(scale * data_rotation_ * sums.second_prompt);
    } else {
        record_.data = Sample(scale * sums.prompt);
    }
    record_.early = static_cast<float>(scale * std::sqrt(std::norm(sums.early)));
    record_.late = static_cast<float>(scale * std::sqrt(std::norm(sums.late)));
    record_.doppler_hz = static_cast<float>(carrier().hz_at(period.end_s));
}

LoopState Track::loop_state(const Period& period) const {
    const Replica& replica = channel_.correlator().tracked();
    const double chip_rate_hz = replica.sample_rate_hz() / replica.samples_per_chip();
    const double noise_power = integration_.mean_noise_power;
    const double scale = noise_power > 0 ? 1 / std::sqrt(noise_power) : 0;
    const double seconds = integration_.periods * period_s_;
    const CarrierNco carrier = this->carrier();
    const Complex* prompts = slips_.prompts();
    const bool is_aided = is_in_joint_filter();

    LoopState state{};
    state.t = period.end_s;
    state.carrier_cycles = carrier.cycles_at(period.end_s);
    state.doppler_hz = carrier.hz_at(period.end_s);
    state.code_phase_chips = (period.number + 1) * std::round(period_s_ * chip_rate_hz);
    state.early = Sample(scale * integration_.early);
    state.prompt = Sample(scale * integration_.prompt);
    state.late = Sample(scale * integration_.late);
    state.integration_s = seconds;
    state.cn0_dbhz = record_.cn0_dbhz;
    state.phase_error_cycles = angle_cycles(prompts[0], is_pure());
    state.frequency_error_hz =
        angle_cycles(prompts[0] * std::conj(prompts[1]), is_pure()) / seconds;
    state.code_error_chips = code_.error_chips();
    state.doppler_rate_hz_per_s = carrier.hz_per_s;
    state.code_doppler_chips_per_s =
        state.doppler_hz / channel_.carrier_hz() * chip_rate_hz + code_.chips_per_s();
    state.pll_bandwidth_hz = is_aided ? vector_->bandwidth_hz() : scalar_.pll_bandwidth_hz();
    state.fll_bandwidth_hz = is_aided ? 0 : scalar_.fll_bandwidth_hz();
    state.dll_bandwidth_hz = code_.bandwidth_hz();
    state.oscillator_bandwidth_hz = vector_ ? vector_->controller().oscillator().bandwidth_hz() : 0;
    state.signal = record_.signal;
    state.prn = record_.prn;
    state.track = record_.track;
    state.phase_locked = lock_.phase_locked();
    state.vector = is_aided;
    return state;
}

Phases Track::phases(int64_t sample) const {
    const double t = sample / channel_.sample_rate_hz();
    double doppler_hz = doppler_fit_.hz_at(t).value_or(own_carrier_.hz_at(t));
    if (vector_) {
        doppler_hz += vector_->carrier_ratio() * vector_->controller().oscillator().doppler_hz(t);
    }
    return {channel_.period(), channel_.period_fraction(sample), carrier().cycles_at(t),
            doppler_hz};
}

Measurement Track::measure(int64_t sample) const {
    const double relative_lock_s = locked_periods_ * period_s_;
    double lock_s = relative_lock_s;
    if (vector_) {
        const double slip_s = vector_->controller().oscillator().last_slip_s();
        lock_s = std::clamp(sample / channel_.sample_rate_hz() - slip_s, 0.0, lock_s);
    }
    std::optional<int64_t> sync_period;
    if (knows_signs()) {
        const int64_t pushed = -first_period_;  // when period 0 was
        sync_period = -(has_pilot() ? overlay_sync_.place(pushed) : symbol_sync_.place(pushed));
    }
    const int64_t shown_since =
        first_period_ + (has_pilot() ? overlay_sync_.shown_since() : symbol_sync_.shown_since());
    return {phases(sample),
            record_.signal,
            record_.prn,
            record_.track,
            to_decibels(lock_.cn0_hz()),
            lock_.phase_locked(),
            lock_.phase_locked() || (has_joined_ && lock_.has_signal()),
            is_in_joint_filter() && lock_.signal_gone(),
            lock_s,
            relative_lock_s,
            is_pure() && lock_.phase_locked(),
            dips_ > 0 ? 0 : (channel_.period() - faded_period_) * period_s_,
            sync_period,
            (channel_.period() - shown_since) * period_s_};
}

}  // namespace gnss_icd
