#include "gnss_icd/tracking/channel.h"

namespace gnss_icd {
namespace {

// Keeps a loop that runs on noise within the lengths that the replicas allow for.
constexpr double kLargestCodeStretch = 1e-3;

}  // namespace

Channel::Channel(const ChannelSetup& setup, int64_t now)
    : correlator_(setup.replicas),
      sample_rate_hz_(correlator_.tracked().sample_rate_hz()),
      period_s_(correlator_.tracked().samples_per_period() / sample_rate_hz_),
      carrier_hz_(setup.carrier_hz),
      offset_cycles_per_sample_(setup.offset_hz / sample_rate_hz_),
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
    // The code may be moved back by up to a chip, into samples that the store must still have.
    require(correlator_.tracked().samples_per_chip() <= SampleStore::kHistory / 2,
            "a chip must take up to 2048 samples");
    carrier_.hz = setup.doppler_hz;
    move_start(setup.delay_s * sample_rate_hz_);
}

void Channel::begin_period(int probe_spacing) {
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
    correlator_.begin(start_sample_ + first, count, local, probe_spacing);
}

void Channel::end_period() {
    move_start(length_);
    ++period_;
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
