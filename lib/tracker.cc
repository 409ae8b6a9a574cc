#include "gnss_icd/tracker.h"

#include <algorithm>
#include <tuple>
#include <utility>

namespace gnss_icd {
namespace {

// Every channel runs over this many samples before the next are read, so that they come from the
// second-level cache.
constexpr int kTile = 1 << 15;

int64_t history_for(double sample_rate_hz, double period_s) {
    require(is_positive(sample_rate_hz) && is_positive(period_s) &&
                sample_rate_hz * period_s <= (1 << 24),
            "a period must take up to 2^24 samples");
    // A whole period, stretched by Doppler and moved back by the DLL.
    return (ceil_to_int(1.3 * sample_rate_hz * period_s) / kPadding + 1) * kPadding;
}

template <typename Item>
void sort_by_sample(std::vector<Item>& items, size_t first) {
    std::stable_sort(items.begin() + first, items.end(), [](const Item& a, const Item& b) {
        return std::tie(a.sample, a.prn) < std::tie(b.sample, b.prn);
    });
}

}  // namespace

Tracker::Tracker(double sample_rate_hz, double period_s)
    : sample_rate_hz_(sample_rate_hz),
      history_(history_for(sample_rate_hz, period_s)),
      buffer_(history_ + std::max<int64_t>(kTile, history_)) {}

void Tracker::start(const ChannelSetup& setup) {
    Channel channel(setup, next_track_++, now_);
    const Replica& replica = *setup.replicas[0];
    require(replica.sample_rate_hz() == sample_rate_hz_ &&
                1.29 * replica.samples_per_period() <= history_,
            "the replica is for another sample rate or period");
    const auto place = std::find_if(channels_.begin(), channels_.end(),
                                    [&](const Channel& other) { return other.prn() >= setup.prn; });
    if (place != channels_.end() && place->prn() == setup.prn) {
        *place = std::move(channel);
    } else {
        channels_.insert(place, std::move(channel));
    }
}

std::vector<Record> Tracker::process(const Sample* samples, int64_t count) {
    std::vector<Record> records;
    for (int64_t done = 0; done < count; done += kTile) {
        append(samples + done, static_cast<int>(std::min<int64_t>(kTile, count - done)));
        const size_t sorted = records.size();
        for (auto channel = channels_.begin(); channel != channels_.end();) {
            channel = run(*channel, records) ? channel + 1 : channels_.erase(channel);
        }
        sort_by_sample(records, sorted);
    }
    return records;
}

void Tracker::append(const Sample* samples, int count) {
    const simd::Planes planes = buffer_.planes();
    const int64_t held = now_ - buffer_start_;
    if (held + count > buffer_.size()) {
        std::copy(planes.re + held - history_, planes.re + held, planes.re);
        std::copy(planes.im + held - history_, planes.im + held, planes.im);
        buffer_start_ = now_ - history_;
    }
    simd::split(samples, count, planes + (now_ - buffer_start_));
    now_ += count;
}

bool Tracker::run(Channel& channel, std::vector<Record>& records) {
    using Kind = LockChange::Kind;
    while (channel.end_sample() <= now_) {
        const LockMonitor& lock = channel.lock();
        const bool was_locked = lock.phase_locked();
        const Record& record = records.emplace_back(
            channel.track_period(buffer_.planes() + (channel.first_sample() - buffer_start_)));
        const auto report = [&](Kind kind) {
            changes_.push_back(
                {kind, record.prn, record.sample, channel.locked_doppler_hz(), record.cn0_dbhz});
        };
        if (lock.signal_gone() || lock.cannot_lock()) {
            report(lock.signal_gone() ? Kind::kSignalGone : Kind::kCannotLock);
            return false;
        }
        if (channel.found_overlay()) report(Kind::kOverlayFound);
        if (channel.left_side_peak()) report(Kind::kSidePeak);
        if (lock.phase_locked() != was_locked) {
            report(was_locked ? Kind::kPhaseUnlocked : Kind::kPhaseLocked);
        }
    }
    return true;
}

std::vector<LockChange> Tracker::take_lock_changes() {
    sort_by_sample(changes_, 0);
    return std::exchange(changes_, {});
}

std::vector<Measurement> Tracker::measure() const {
    std::vector<Measurement> measurements;
    for (const Channel& channel : channels_) measurements.push_back(channel.measure(now_));
    return measurements;
}

}  // namespace gnss_icd
