#include "gnss_icd/tracking/channel.h"

#include <algorithm>
#include <utility>

namespace gnss_icd {
namespace {

// The PLL is as wide as thermal jitter of 0.09 rad allows, within these bounds.
constexpr double kPllJitterRad2 = 0.008;
constexpr double kNarrowestPllHz = 4;
constexpr double kWidestPllHz = 18;
constexpr double kLargestBandwidthTime = 0.12;
constexpr double kFllShare = 0.25;  // of the PLL's bandwidth

// A new track starts wider, as far as this jitter allows, and narrows as one over its age.
constexpr double kPullInJitterRad2 = 0.03;
constexpr double kPullInBandwidthAge = 2;

// An integration aims at this signal-to-noise ratio, within these times.
constexpr double kIntegrationSnr = 16;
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
// Keeps a loop that runs on noise within the lengths that the buffers allow for.
constexpr double kLargestCodeStretch = 1e-3;

double to_decibels(double ratio) {
    return 10 * std::log10(ratio);
}

// The angle, in cycles, whatever the sign of the data.
double costas_cycles(Complex value) {
    return std::arg(value * value) / (4 * kPi);
}

}  // namespace

Channel::Channel(const ChannelSetup& setup, uint16_t track, int64_t now)
    : correlator_(setup.replicas),
      guard_(correlator_.tracked()),
      symbol_sync_(has_pilot() ? std::vector<int8_t>{1} : setup.pattern),
      overlay_sync_(has_pilot() ? setup.pattern : std::vector<int8_t>{1}),
      sample_rate_hz_(correlator_.tracked().sample_rate_hz()),
      period_s_(correlator_.tracked().samples_per_period() / sample_rate_hz_),
      carrier_hz_(setup.carrier_hz),
      offset_cycles_per_sample_(setup.offset_hz / sample_rate_hz_),
      data_rotation_(std::polar(1.0, -setup.data_phase_rad)),
      lock_(period_s_, std::pow(10, setup.cn0_dbhz / 10)),
      period_(setup.period),
      first_period_(setup.period),
      start_sample_(now),
      faded_period_(setup.period),
      locked_doppler_hz_(setup.doppler_hz) {
    require(setup.prn != 0, "PRN 0 does not exist");
    require(is_period_number(setup.period), "the period is out of range");
    require(is_positive(carrier_hz_), "the carrier frequency must be positive");
    require(std::abs(setup.offset_hz) <= sample_rate_hz_, "the carrier lies outside the band");
    require(setup.delay_s >= 0 && setup.delay_s <= 1, "the code delay must be 0 to 1 s");
    require(std::abs(setup.doppler_hz) < kLargestCodeStretch * carrier_hz_,
            "the Doppler must be below 0.1% of the carrier");
    require(setup.cn0_dbhz > 0 && setup.cn0_dbhz < 200, "the C/N0 must be 0 to 200 dB-Hz");
    record_.version = kRecordVersion;
    record_.signal = setup.signal;
    record_.prn = setup.prn;
    record_.track = track;
    carrier_.hz = setup.doppler_hz;
    // All channels count the offset's phase from sample 0, or their phases could not be compared.
    offset_cycles_ = std::fmod(now * offset_cycles_per_sample_, 1.0);
    move_start(setup.delay_s * sample_rate_hz_);
    plan_period();
}

Record Channel::track_period(simd::ConstPlanes samples) {
    const int64_t end = end_sample();
    const int count = static_cast<int>(end - first_sample());
    const double first = std::ceil(start_fraction_);
    const double lag = first - start_fraction_;
    const double hz = carrier_.hz_after(length_ / sample_rate_hz_ / 2);
    const double stretch = correlator_.tracked().samples_per_period() / length_;
    const double cycles = carrier_.cycles - std::floor(carrier_.cycles) +
                          lag * hz / sample_rate_hz_ + offset_cycles_ +
                          first * offset_cycles_per_sample_;
    const LocalSignal local{period_, lag * stretch, stretch, cycles,
                            offset_cycles_per_sample_ + hz / sample_rate_hz_};
    const Correlation sums = correlator_.correlate(samples, count, local);

    // The signal cancels in the difference of a period's halves, and the noise keeps its power.
    const double noise_power = std::norm(2.0 * sums.prompt_first_half - sums.prompt);
    // One period can read far too low, and the records would then be far too large. So the mean
    // starts from what the hand-over's C/N0 implies.
    if (period_ == first_period_)
        noise_power_ = std::norm(sums.prompt) / (1 + lock_.cn0_hz() * period_s_);
    const int64_t memory = std::min<int64_t>(period_ - first_period_ + 3, kNoiseMemoryPeriods);
    noise_power_ += (noise_power - noise_power_) / memory;

    double jump = 0;
    if (guard_.spacing() > 0 && period_ % SidePeakGuard::kPeriodsPerProbe == 0) {
        jump = guard_.add(correlator_.probe(samples, count, local, guard_.spacing()), noise_power_);
    }

    integrate(sums, noise_power);
    move_start(length_);
    if (integration_.periods == integration_periods_) close_loops();
    locked_periods_ += lock_.phase_locked();

    const Record record = describe(sums, end);
    synchronize(record);
    left_side_peak_ = jump != 0;
    if (left_side_peak_) {
        move_start(-jump);
        code_.forget_offset();
        turn_carrier_over();  // Neighbouring peaks have opposite signs.
    }
    ++period_;
    plan_period();
    return record;
}

bool Channel::knows_signs() const {
    return has_pilot() ? overlay_sync_.synchronized() : symbol_sync_.synchronized();
}

int Channel::sign(int64_t period) const {
    if (!knows_signs()) return 1;
    const int64_t pushed = period - first_period_;
    return has_pilot() ? overlay_sync_.sign(pushed) : symbol_sync_.sign(pushed);
}

void Channel::synchronize(const Record& record) {
    if (!has_pilot()) return symbol_sync_.push(record.data);
    const int64_t kept = std::size(recent_prompts_);
    recent_prompts_[modulo(period_, kept)] = record.pilot;
    found_overlay_ = overlay_sync_.push(record.pilot);
    if (!found_overlay_) return;
    double in_phase = 0;
    for (int64_t period = period_; period > period_ - kept; --period) {
        in_phase += sign(period) * recent_prompts_[modulo(period, kept)].real();
    }
    if (in_phase < 0) turn_carrier_over();
}

void Channel::turn_carrier_over() {
    carrier_.cycles += 0.5;
    integration_ = {};
    previous_prompt_ = {};
    break_count();
}

void Channel::break_count() {
    locked_periods_ = 0;
    doppler_fit_.clear();
}

// A bit edge in the wrong place can empty one integration, but not two in a row.
void Channel::watch_for_fades(double power) {
    dips_ = power > kDipShare * prompt_power_ ? 0 : std::min(dips_ + 1, 2);
    if (dips_ == 2) faded_period_ = period_;
}

// To slip, the phase error must pass the point at which the discriminator changes its sign.
void Channel::watch_for_slips() {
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

void Channel::move_start(double samples) {
    carrier_.advance(samples / sample_rate_hz_);
    start_fraction_ += samples;
    const int64_t whole = floor_to_int(start_fraction_);
    start_sample_ += whole;
    start_fraction_ -= whole;
    offset_cycles_ += whole * offset_cycles_per_sample_;
    offset_cycles_ -= std::floor(offset_cycles_);
}

void Channel::plan_period() {
    const Replica& replica = correlator_.tracked();
    const double stretch = carrier_.hz_after(period_s_ / 2) / carrier_hz_ +
                           code_.chips_per_s() * replica.samples_per_chip() / sample_rate_hz_;
    length_ = replica.samples_per_period() /
              (1 + std::clamp(stretch, -kLargestCodeStretch, kLargestCodeStretch));
    if (integration_.periods == 0) integration_periods_ = next_integration_periods();
}

int Channel::next_integration_periods() const {
    const double wanted_s = kIntegrationSnr / lock_.cn0_hz();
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
    return periods - symbol_sync_.place(period_ - first_period_) % periods;
}

void Channel::integrate(const Correlation& sums, double noise_power) {
    const double sign = this->sign(period_);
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

void Channel::close_loops() {
    const double seconds = integration_.periods * period_s_;
    const double power = std::norm(integration_.prompt / double(integration_.periods));
    watch_for_fades(power);
    prompt_power_ += (power - prompt_power_) / (prompt_power_ > 0 ? kPowerMemoryIntegrations : 1);
    if (power > 0) {
        // The angle of a sum that a sign change or a fade has emptied says little.
        steer_carrier(seconds, std::min(1.0, 2 * power / prompt_power_));
        steer_code(seconds);
    }
    watch_for_slips();

    const double gross_error_hz = lock_.add(integration_, is_pure());
    if (gross_error_hz != 0) {
        carrier_.hz += gross_error_hz;
        carrier_.hz_per_s = 0;
    }
    if (lock_.phase_locked()) {
        locked_doppler_hz_ = carrier_.hz;
        doppler_fit_.add(start_s(), carrier_.cycles);
    } else {
        break_count();
    }
    record_.cn0_dbhz = static_cast<float>(to_decibels(lock_.cn0_hz()));
    integration_ = {};
}

void Channel::steer_carrier(double seconds, double weight) {
    const double bandwidth_hz =
        std::min(std::clamp(kPllJitterRad2 * lock_.cn0_hz(), kNarrowestPllHz, kWidestPllHz),
                 kLargestBandwidthTime / seconds);
    if (!lock_.phase_locked()) {
        const Complex change = integration_.prompt * std::conj(previous_prompt_);
        const double turn =
            is_pure() && change != 0.0 ? std::arg(change) / (2 * kPi) : costas_cycles(change);
        carrier_.correct_frequency(weight * turn / seconds, seconds, kFllShare * bandwidth_hz);
    }
    const Complex prompt = integration_.prompt;
    const double error_cycles = is_pure() ? std::arg(prompt) / (2 * kPi) : costas_cycles(prompt);
    const double age_s = (period_ - first_period_ + 1) * period_s_;
    const double pull_in_hz =
        std::min({kPullInBandwidthAge / age_s, kPullInJitterRad2 * lock_.cn0_hz(),
                  2 * kLargestBandwidthTime / seconds});
    const double step = pull_in_hz > bandwidth_hz
                            ? carrier_.pull_in(weight * error_cycles, seconds, pull_in_hz)
                            : carrier_.correct_phase(weight * error_cycles, seconds, bandwidth_hz);
    // The FLL must not take the PLL's own step for a frequency error.
    previous_prompt_ = integration_.prompt * std::polar(1.0, -2 * kPi * step);
}

void Channel::steer_code(double seconds) {
    const double samples_per_chip = correlator_.tracked().samples_per_chip();
    const double slope = correlator_.discriminator_slope() * samples_per_chip;
    const Complex difference = integration_.early - integration_.late;
    const double imbalance = (difference * std::conj(integration_.prompt)).real() /
                             (prompt_power_ * integration_.periods * integration_.periods);

    // The dot-product discriminator's thermal noise for a triangular correlation peak.
    const double snr = lock_.cn0_hz() * seconds;
    const double early_to_late_chips = 2 * correlator_.spacing() / samples_per_chip;
    // A subcarrier makes the peak three times as steep.
    const double steepness = guard_.spacing() > 0 ? 3 : 1;
    const double variance = early_to_late_chips / (4 * snr * steepness) * (1 + 1 / snr);
    const double chips = code_.correct(imbalance / slope, variance, seconds);
    move_start(-std::clamp(chips, -0.25, 0.25) * samples_per_chip);
}

Record Channel::describe(const Correlation& sums, int64_t end) {
    const double scale = noise_power_ > 0 ? 1 / std::sqrt(noise_power_) : 0;
    record_.flags = lock_.phase_locked() ? kPhaseLockedFlag : 0;
    record_.sample = end;
    record_.t = end / sample_rate_hz_;
    record_.period = period_;
    if (correlator_.has_second()) {
        record_.pilot = Sample(scale * sums.prompt);
        record_.data = Sample(scale * data_rotation_ * sums.second_prompt);
    } else {
        record_.data = Sample(scale * sums.prompt);
    }
    record_.early = static_cast<float>(scale * std::sqrt(std::norm(sums.early)));
    record_.late = static_cast<float>(scale * std::sqrt(std::norm(sums.late)));
    record_.doppler_hz = static_cast<float>(carrier_.hz);
    return record_;
}

double Channel::carrier_cycles(int64_t sample) const {
    return carrier_.cycles_after(((sample - start_sample_) - start_fraction_) / sample_rate_hz_);
}

Measurement Channel::measure(int64_t sample) const {
    const double since_start = (sample - start_sample_) - start_fraction_;
    const double seconds = since_start / sample_rate_hz_;
    return {record_.prn,
            record_.track,
            period_,
            since_start / length_,
            carrier_cycles(sample),
            doppler_fit_.hz_at(start_s() + seconds).value_or(carrier_.hz_after(seconds)),
            to_decibels(lock_.cn0_hz()),
            lock_.phase_locked(),
            locked_periods_ * period_s_,
            is_pure() && lock_.phase_locked(),
            dips_ > 0 ? 0 : (period_ - faded_period_) * period_s_};
}

}  // namespace gnss_icd
