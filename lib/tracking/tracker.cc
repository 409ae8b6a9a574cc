#include "gnss_icd/tracking/tracker.h"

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
      check_interval_(ceil_to_int(sample_rate_hz * CrossCorrelationGuard::kCheckIntervalS)),
      buffer_(history_ + std::max<int64_t>(kTile, history_)) {}

void Tracker::start(const ChannelSetup& setup) {
    Track track{Channel(setup, next_track_++, now_)};
    const Replica& replica = *setup.replicas[0];
    require(replica.sample_rate_hz() == sample_rate_hz_ &&
                1.29 * replica.samples_per_period() <= history_,
            "the replica is for another sample rate or period");
    track.is_withheld = track.is_new =
        std::any_of(tracks_.begin(), tracks_.end(), [&](const Track& other) {
            return other.channel.prn() != setup.prn &&
                   CrossCorrelationGuard::could_follow(track.channel, other.channel);
        });
    const auto place = std::find_if(tracks_.begin(), tracks_.end(), [&](const Track& other) {
        return other.channel.prn() >= setup.prn;
    });
    if (place != tracks_.end() && place->channel.prn() == setup.prn) {
        *place = std::move(track);
    } else {
        tracks_.insert(place, std::move(track));
    }
}

std::vector<Record> Tracker::process(const Sample* samples, int64_t count) {
    std::vector<Record> records;
    for (int64_t done = 0; done < count;) {
        const int64_t until_check = check_interval_ - now_ % check_interval_;
        const int tile = static_cast<int>(std::min<int64_t>({kTile, count - done, until_check}));
        append(samples + done, tile);
        done += tile;
        const size_t sorted = records.size();
        for (auto track = tracks_.begin(); track != tracks_.end();) {
            track = run(*track, records) ? track + 1 : tracks_.erase(track);
        }
        sort_by_sample(records, sorted);
        if (tile == until_check) screen_tracks();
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

bool Tracker::run(Track& track, std::vector<Record>& records) {
    using Kind = LockChange::Kind;
    Channel& channel = track.channel;
    const LockMonitor& lock = channel.lock();
    while (channel.end_sample() <= now_) {
        Record& record = records.emplace_back(
            channel.track_period(buffer_.planes() + (channel.first_sample() - buffer_start_)));
        track.guard.add(record, channel.has_pilot());
        if (lock.signal_gone() || lock.cannot_lock()) {
            report(lock.signal_gone() ? Kind::kSignalGone : Kind::kCannotLock, track,
                   record.sample);
            return false;
        }
        if (channel.found_overlay()) report(Kind::kOverlayFound, track, record.sample);
        if (channel.left_side_peak()) report(Kind::kSidePeak, track, record.sample);
        track.is_trusted = track.is_trusted && lock.phase_locked();
        if (track.is_withheld) record.flags &= ~kPhaseLockedFlag;
        if ((lock.phase_locked() && !track.is_withheld) != track.is_locked) {
            track.is_locked = !track.is_locked;
            report(track.is_locked ? Kind::kPhaseLocked : Kind::kPhaseUnlocked, track,
                   record.sample);
        }
    }
    return true;
}

void Tracker::screen_tracks() {
    using Verdict = CrossCorrelationGuard::Verdict;
    for (Track& track : tracks_) {
        for (const Track& other : tracks_) {
            track.guard.compare(track.channel, other.channel, other.guard, now_);
        }
    }
    for (auto track = tracks_.begin(); track != tracks_.end();) {
        const Verdict verdict = track->guard.conclude(now_);
        if (verdict == Verdict::kFalse) {
            report(LockChange::Kind::kCrossCorrelation, *track, now_);
            track = tracks_.erase(track);
            continue;
        }
        // A satellite whose Doppler merely drifts past a line stays in use while it is examined.
        const bool is_locked = track->channel.lock().phase_locked();
        track->is_withheld =
            (verdict == Verdict::kSuspect && !track->is_trusted) || (track->is_new && !is_locked);
        track->is_new = track->is_new && track->is_withheld;
        track->is_trusted = is_locked && !track->is_withheld;
        ++track;
    }
}

void Tracker::report(LockChange::Kind kind, const Track& track, int64_t sample) {
    const Channel& channel = track.channel;
    changes_.push_back({kind, channel.prn(), sample, channel.locked_doppler_hz(),
                        channel.cn0_dbhz(), track.guard.source_prn()});
}

std::vector<LockChange> Tracker::take_lock_changes() {
    sort_by_sample(changes_, 0);
    return std::exchange(changes_, {});
}

std::vector<Measurement> Tracker::measure() const {
    std::vector<Measurement> measurements;
    for (const Track& track : tracks_) {
        if (track.is_new) continue;
        Measurement& measurement = measurements.emplace_back(track.channel.measure(now_));
        if (track.is_withheld) measurement.phase_locked = false;
    }
    return measurements;
}

}  // namespace gnss_icd
