#include "gnss_icd/tracking/track.h"

#include <algorithm>
#include <utility>

namespace gnss_icd {
namespace {

constexpr double kShortestIntegrationS = 0.005;
constexpr double kLongestIntegrationS = 0.020;
// A pilot has no symbols to stop at; only the dynamics limit it.
constexpr double kLongestPilotIntegrationS = 0.040;
// Until the symbol edge is known, so that most integrations miss it.
constexpr int kBlindIntegrationsPerSymbol = 4;

constexpr int kNoiseMemoryPeriods = 200;
constexpr double kPowerMemoryIntegrations = 10;
constexpr double kDipShare = 0.25;  // of the recent power
constexpr double kSlipMemoryIntegrations = 3;
constexpr double kLeastPhaseStepCycles = 0.06;
constexpr double kPhaseStepSigmas = 6.5;

double to_decibels(double ratio) {
    return 10 * std::log10(ratio);
}

}  // namespace

Track::Track(const ChannelSetup& setup, uint16_t number, int64_t now)
    : channel_(setup, now),
      guard_(channel_.correlator().tracked()),
      symbol_sync_(has_pilot() ? std::vector<int8_t>{1} : setup.pattern),
      overlay_sync_(has_pilot() ? setup.pattern : std::vector<int8_t>{1}),
      period_s_(channel_.period_s()),
      data_rotation_(std::polar(1.0, -setup.data_phase_rad)),
      lock_(period_s_, std::pow(10, setup.cn0_dbhz / 10)),
      first_period_(setup.period),
      faded_period_(setup.period),
      locked_doppler_hz_(setup.doppler_hz) {
    require(setup.prn != 0, "PRN 0 does not exist");
    require(setup.cn0_dbhz > 0 && setup.cn0_dbhz < 200, "the C/N0 must be 0 to 200 dB-Hz");
    record_.version = kRecordVersion;
    record_.signal = setup.signal;
    record_.prn = setup.prn;
    record_.track = number;
    begin_period();
}

const Record& Track::close_period() {
    const Correlation& sums = channel_.correlator().sums();
    record_.period = channel_.period();
    record_.sample = channel_.end_sample();

    // The signal cancels in the difference of a period's halves, and the noise keeps its power.
    const double noise_power = std::norm(2.0 * sums.prompt_first_half - sums.prompt);
    // One period can read far too low, and the records would then be far too large. So the mean
    // starts from what the hand-over's C/N0 implies.
    const int64_t age = record_.period - first_period_;
    if (age == 0) noise_power_ = std::norm(sums.prompt) / (1 + lock_.cn0_hz() * period_s_);
    noise_power_ += (noise_power - noise_power_) / std::min<int64_t>(age + 3, kNoiseMemoryPeriods);

    const double jump = is_probed() ? guard_.add(channel_.correlator().probe(), noise_power_) : 0;

    integrate(sums, noise_power);
    channel_.end_period();
    if (integration_.periods == integration_periods_) close_integration();
    locked_periods_ += lock_.phase_locked();

    describe(sums);
    synchronize();
    left_side_peak_ = jump != 0;
    if (left_side_peak_) {
        channel_.advance_code(jump);
        controller_.forget_code_offset();
        turn_carrier_over();  // Neighbouring peaks have opposite signs.
    }
    begin_period();
    return record_;
}

bool Track::is_probed() const {
    return guard_.spacing() > 0 && channel_.period() % SidePeakGuard::kPeriodsPerProbe == 0;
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
    channel_.carrier().cycles += 0.5;
    integration_ = {};
    controller_.forget_phase();
    break_count();
}

void Track::break_count() {
    locked_periods_ = 0;
    doppler_fit_.clear();
}

// A bit edge in the wrong place can empty one integration, but not two in a row.
void Track::watch_for_fades(double power) {
    dips_ = power > kDipShare * prompt_power_ ? 0 : std::min(dips_ + 1, 2);
    if (dips_ == 2) faded_period_ = record_.period;
}

// To slip, the phase error must pass the point at which the discriminator changes its sign.
void Track::watch_for_slips() {
    const Complex prompt = integration_.prompt / double(integration_.periods);
    const double now = is_pure() ? prompt.real() * std::abs(prompt) : (prompt * prompt).real();
    in_phase_ += (now - in_phase_) / kSlipMemoryIntegrations;
    if (in_phase_ < 0) break_count();

    // No motion makes the phase jump. The step may lie in the last integration, so skip that.
    const double sigma =
        1 / (2 * kPi * std::sqrt(lock_.cn0_hz() * integration_.periods * period_s_));
    const double step = costas_cycles(prompt * std::conj(last_prompts_[1]));
    if (std::abs(step) > std::max(kLeastPhaseStepCycles, kPhaseStepSigmas * sigma)) break_count();
    last_prompts_[1] = std::exchange(last_prompts_[0], prompt);
}

void Track::begin_period() {
    channel_.begin_period(is_probed() ? guard_.spacing() : 0);
    if (integration_.periods == 0) integration_periods_ = next_integration_periods();
}

int Track::next_integration_periods() const {
    const double wanted_s = ScalarController::wanted_integration_s(lock_.cn0_hz());
    if (!knows_signs()) {
        if (has_pilot() || symbol_sync_.has_overlay()) return 1;
        const int longest = std::max(1, symbol_sync_.length() / kBlindIntegrationsPerSymbol);
        return std::clamp(static_cast<int>(std::ceil(wanted_s / period_s_)), 1, longest);
    }
    const double longest_s = has_pilot() ? kLongestPilotIntegrationS : kLongestIntegrationS;
    const double seconds = std::clamp(wanted_s, kShortestIntegrationS, longest_s);
    int periods = std::max(static_cast<int>(seconds / period_s_ + 1e-6), 1);
    if (has_pilot()) return periods;
    periods = std::min(periods, symbol_sync_.length());
    while (symbol_sync_.length() % periods != 0) --periods;
    return periods - symbol_sync_.place(channel_.period() - first_period_) % periods;
}

void Track::integrate(const Correlation& sums, double noise_power) {
    const double sign = this->sign(record_.period);
    const int halves_left = integration_periods_ - 2 * integration_.periods;
    if (halves_left > 0) {
        integration_.prompt_first_half +=
            sign * (halves_left == 1 ? sums.prompt_first_half : sums.prompt);
    }
    integration_.early += sign * sums.early;
    integration_.prompt += sign * sums.prompt;
    integration_.late += sign * sums.late;
    integration_.noise_power += noise_power;
    ++integration_.periods;
}

void Track::close_integration() {
    const double power = std::norm(integration_.prompt / double(integration_.periods));
    watch_for_fades(power);
    prompt_power_ += (power - prompt_power_) / (prompt_power_ > 0 ? kPowerMemoryIntegrations : 1);
    const double age_s = (channel_.period() - first_period_) * period_s_;
    controller_.steer(channel_, integration_,
                      {lock_.cn0_hz(), prompt_power_, age_s, lock_.phase_locked(), is_pure(),
                       guard_.spacing() > 0});
    watch_for_slips();

    CarrierNco& carrier = channel_.carrier();
    const double gross_error_hz = lock_.add(integration_, is_pure());
    if (gross_error_hz != 0) {
        carrier.hz += gross_error_hz;
        carrier.hz_per_s = 0;
    }
    if (lock_.phase_locked()) {
        locked_doppler_hz_ = carrier.hz;
        doppler_fit_.add(channel_.start_s(), carrier.cycles);
    } else {
        break_count();
    }
    record_.cn0_dbhz = static_cast<float>(to_decibels(lock_.cn0_hz()));
    integration_ = {};
}

void Track::describe(const Correlation& sums) {
    const double scale = noise_power_ > 0 ? 1 / std::sqrt(noise_power_) : 0;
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
    record_.doppler_hz = static_cast<float>(doppler_hz());
}

Measurement Track::measure(int64_t sample) const {
    const double seconds = channel_.seconds_into_period(sample);
    return {record_.signal,
            record_.prn,
            record_.track,
            channel_.period(),
            channel_.period_fraction(sample),
            channel_.carrier_cycles(sample),
            doppler_fit_.hz_at(channel_.start_s() + seconds)
                .value_or(channel_.carrier().hz_after(seconds)),
            to_decibels(lock_.cn0_hz()),
            lock_.phase_locked(),
            locked_periods_ * period_s_,
            is_pure() && lock_.phase_locked(),
            dips_ > 0 ? 0 : (channel_.period() - faded_period_) * period_s_};
}

}  // namespace gnss_icd
