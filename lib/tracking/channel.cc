// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/tracking/channel.h"

namespace gnss_icd {
namespace {

// Keeps a loop that runs on noise within the lengths that the replicas allow for.
constexpr double kLargestCodeStretch = 1e-3;
constexpr double kLargestCodeStepChips = 0.25;
constexpr int kNoiseMemoryPeriods = 200;
// The code may be moved back by up to a chip, into samples that the store must still have.
constexpr int kMostSamplesPerChip = 2048;
static_assert(kMostSamplesPerChip <= SampleStore::kHistory / 2);

}  // namespace

Channel::Channel(const ChannelSetup& setup, const LoopSettings& settings, int64_t now)
    : correlator_(setup.replicas, settings),
      guard_(correlator_.tracked()),
      sample_rate_hz_(correlator_.tracked().sample_rate_hz()),
      period_s_(correlator_.tracked().samples_per_period() / sample_rate_hz_),
      carrier_hz_(setup.carrier_hz),
      offset_cycles_per_sample_(setup.offset_hz / sample_rate_hz_),
      first_period_(setup.period),
      first_snr_(std::pow(10, setup.cn0_dbhz / 10) * period_s_),
      period_(setup.period),
      start_sample_(now),
      // All channels count the offset's phase from sample 0, or their phases could not be compared.
      offset_cycles_(std::fmod(now * offset_cycles_per_sample_, 1.0)) {
    require(is_period_number(setup.period), "the period is out of range");
    require(is_positive(carrier_hz_), "the carrier frequency must be positive");
    require(std::abs(setup.offset_hz) <= sample_rate_hz_, "the carrier lies outside the band");
    require(setup.delay_s >= 0 && setup.delay_s <= 1, "the code delay must be 0 to 1 s");
    require(std::abs(setup.doppler_hz) < kLargestCodeStretch * carrier_hz_,
            "the Doppler must be below 0.1% of the carrier");
    require(correlator_.tracked().samples_per_chip() <= kMostSamplesPerChip,
            "a chip must take up to 2048 samples");
    carrier_ = {0, setup.doppler_hz, 0, start_s()};
    move_start(setup.delay_s * sample_rate_hz_);
}

void Channel::begin_period() {
    if (steering_) follow(*steering_);
    steering_.reset();
    const Replica& replica = correlator_.tracked();
    const double excess = carrier_.hz_after(period_s_ / 2) / carrier_hz_ +
                          chips_per_s_ * replica.samples_per_chip() / sample_rate_hz_;
    const double stretch = 1 + std::clamp(excess, -kLargestCodeStretch, kLargestCodeStretch);
    length_ = replica.samples_per_period() / stretch;

    const int64_t first = ceil_to_int(start_fraction_);
    const double lag = first - start_fraction_;
    const double doppler_step = carrier_.hz_after(length_ / sample_rate_hz_ / 2) / sample_rate_hz_;
    const double cycles = fraction(carrier_.cycles) + lag * doppler_step + offset_cycles_ +
                          first * offset_cycles_per_sample_;
    const LocalSignal local{period_, lag * stretch, stretch, cycles,
                            offset_cycles_per_sample_ + doppler_step};
    const int count = static_cast<int>(end_sample() - start_sample_ - first);
    correlator_.begin(start_sample_ + first, count, local, is_probed() ? guard_.spacing() : 0);
}

Period Channel::end_period() {
    const Correlation& sums = correlator_.sums();
    // The signal cancels in the difference of a period's halves, and the noise keeps its power.
    const double noise_power = std::norm(2.0 * sums.prompt_first_half - sums.prompt);
    // One period can read far too low, and the records would then be far too large. So the mean
    // starts from what the hand-over's C/N0 implies.
    const int64_t age = period_ - first_period_;
    if (age == 0) noise_power_ = std::norm(sums.prompt) / (1 + first_snr_);
    noise_power_ += (noise_power - noise_power_) / std::min<int64_t>(age + 3, kNoiseMemoryPeriods);

    const double jump = is_probed() ? guard_.add(period_, correlator_.probe(), noise_power_) : 0;
    const double half_s = length_ / sample_rate_hz_ / 2, middle_s = start_s() + half_s;
    // The correlator holds the frequency of the period's middle throughout.
    const double nco_cycles = carrier_.cycles + half_s * carrier_.hz_after(half_s);
    const Period period{period_,     end_sample(),
                        middle_s,    middle_s + half_s,
                        sums,        correlator_.outer_difference(),
                        noise_power, noise_power_,
                        nco_cycles,  code_advance_chips_,
                        jump != 0};
    move_start(length_ - jump);
    ++period_;
    return period;
}

bool Channel::is_probed() const {
    return guard_.wants_probe(period_);
}

// The carrier aids the code with the step of its phase as well as with its frequency.
void Channel::follow(const Steering& steering) {
    const double cycles = carrier_.cycles;
    carrier_ = steering.carrier;
    carrier_.advance_to(start_s());
    const double samples_per_chip = correlator_.tracked().samples_per_chip();
    const double aiding_chips =
        (carrier_.cycles - cycles) / carrier_hz_ * sample_rate_hz_ / samples_per_chip;
    const double chips =
        std::clamp(steering.code_advance_chips - code_advance_chips_ + aiding_chips,
                   -kLargestCodeStepChips, kLargestCodeStepChips);
    code_advance_chips_ += chips - aiding_chips;
    chips_per_s_ = steering.chips_per_s;
    move_start(-chips * samples_per_chip);
}

void Channel::move_start(double samples) {
    carrier_.advance(samples / sample_rate_hz_);
    start_fraction_ += samples;
    const int64_t whole = floor_to_int(start_fraction_);
    start_sample_ += whole;
    start_fraction_ -= whole;
    offset_cycles_ = fraction(offset_cycles_ + whole * offset_cycles_per_sample_);
}

}  // namespace gnss_icd
