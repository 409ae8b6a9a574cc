#include "gnss_icd/tracking/tracker.h"

#include <algorithm>
#include <tuple>
#include <utility>

namespace gnss_icd {
namespace {

// So many samples are stored before the channels run over them. Alone, a thread then finds them in
// its second-level cache. Helpers need more at a time to be worth waking.
constexpr int kBatch = 1 << 15;
constexpr int kSharedBatch = 1 << 17;
// A thread's channels take turns over so many, which then come from the first-level cache.
constexpr int kTile = 1 << 12;
// Samples a second times channels. With less, tracking is not what takes the time.
constexpr double kLoadPerThread = 60e6;

int64_t check_interval_for(double sample_rate_hz) {
    require(is_positive(sample_rate_hz) && sample_rate_hz < 1e12,
            "the sample rate must be positive");
    return ceil_to_int(sample_rate_hz * CrossCorrelationGuard::kCheckIntervalS);
}

}  // namespace

Tracker::Tracker(double sample_rate_hz, int most_threads)
    : sample_rate_hz_(sample_rate_hz),
      most_threads_(most_threads),
      check_interval_(check_interval_for(sample_rate_hz)),
      store_(most_threads > 1 ? kSharedBatch : kBatch),
      next_store_(most_threads > 1 ? kSharedBatch : kBatch) {
    require(most_threads > 0, "tracking needs a thread");
}

void Tracker::start(const ChannelSetup& setup) {
    auto entry =
        std::make_unique<Entry>(Entry{Track(setup, next_tracks_[setup.signal]++, store_.end())});
    require(entry->track.channel().sample_rate_hz() == sample_rate_hz_,
            "the replica is for another sample rate");
    stop(setup.signal, setup.prn);
    entry->is_withheld = entry->is_new =
        std::any_of(entries_.begin(), entries_.end(), [&](const auto& other) {
            return CrossCorrelationGuard::could_follow(entry->track, other->track);
        });
    const auto place = std::find_if(entries_.begin(), entries_.end(), [&](const auto& other) {
        return std::pair(other->track.signal(), other->track.prn()) >
               std::pair(setup.signal, setup.prn);
    });
    entries_.insert(place, std::move(entry));
}

void Tracker::stop(uint16_t signal, uint16_t prn) {
    for (const auto& entry : entries_) {
        entry->has_ended = entry->track.signal() == signal && entry->track.prn() == prn;
    }
    collect_changes();
}

template <typename Value>
std::vector<Record> Tracker::process(const Value* values, int64_t count) {
    std::vector<Record> records;
    const int threads = threads_worth_waking();
    int stored = 0;
    const std::function<void()> store_next = [&] {
        const int64_t until_check = check_interval_ - store_.end() % check_interval_;
        stored = static_cast<int>(
            std::min<int64_t>({threads > 1 ? kSharedBatch : kBatch, count, until_check}));
        if (stored > 0) next_store_.follow(store_, values, stored);
        values += 2 * stored;
        count -= stored;
    };
    for (store_next(); stored > 0;) {
        std::swap(store_, next_store_);
        run_tracks(store_.end() - stored, threads, store_next);
        collect_records(records);
        collect_changes();
        if (store_.end() % check_interval_ == 0) screen_tracks();
    }
    return records;
}

template std::vector<Record> Tracker::process(const float*, int64_t);
template std::vector<Record> Tracker::process(const int16_t*, int64_t);
template std::vector<Record> Tracker::process(const int8_t*, int64_t);

int Tracker::threads_worth_waking() const {
    const double channels = entries_.size();
    const double wanted =
        std::min(std::ceil(channels * sample_rate_hz_ / kLoadPerThread), channels);
    return static_cast<int>(std::clamp<double>(wanted, 1, most_threads_));
}

void Tracker::run_tracks(int64_t first, int threads, const std::function<void()>& store_next) {
    if (threads > 1) {
        return workers_.run(static_cast<int>(entries_.size()) + 1, threads, [&](int n) {
            n == 0 ? store_next() : entries_[n - 1]->run(store_, store_.end());
        });
    }
    while (first < store_.end()) {
        first = std::min(first + kTile, store_.end());
        for (const auto& entry : entries_) entry->run(store_, first);
    }
    store_next();
}

void Tracker::Entry::run(const SampleStore& store, int64_t until) {
    using Kind = LockChange::Kind;
    const LockMonitor& lock = track.lock();
    while (!has_ended && track.correlate(store, until)) {
        Record& record = records.emplace_back(track.close_period());
        guard.add(record, track.has_pilot());
        if (lock.signal_gone() || lock.cannot_lock()) {
            has_ended = true;
            return report(lock.signal_gone() ? Kind::kSignalGone : Kind::kCannotLock,
                          record.sample);
        }
        if (track.found_overlay()) report(Kind::kOverlayFound, record.sample);
        if (track.left_side_peak()) report(Kind::kSidePeak, record.sample);
        is_trusted = is_trusted && lock.phase_locked();
        if (is_withheld) record.flags &= ~kPhaseLockedFlag;
        if ((lock.phase_locked() && !is_withheld) != is_locked) {
            is_locked = !is_locked;
            report(is_locked ? Kind::kPhaseLocked : Kind::kPhaseUnlocked, record.sample);
        }
    }
}

void Tracker::Entry::report(LockChange::Kind kind, int64_t sample) {
    changes.push_back({kind, track.signal(), track.prn(), sample, track.locked_doppler_hz(),
                       track.cn0_dbhz(), guard.source_prn()});
}

// The entries are in order, so the place of a record among all settles a tie.
void Tracker::collect_records(std::vector<Record>& records) {
    constexpr int kPlaceBits = 32;
    std::vector<const Record*> fresh;
    std::vector<uint64_t> keys;
    for (const auto& entry : entries_) {
        for (const Record& record : entry->records) {
            const uint64_t time = record.sample - (store_.end() - kSharedBatch);
            keys.push_back(time << kPlaceBits | fresh.size());
            fresh.push_back(&record);
        }
    }
    std::sort(keys.begin(), keys.end());
    for (uint64_t key : keys) records.push_back(*fresh[static_cast<uint32_t>(key)]);
    for (const auto& entry : entries_) entry->records.clear();
}

// Also removes the tracks that have ended.
void Tracker::collect_changes() {
    for (auto each = entries_.begin(); each != entries_.end();) {
        Entry& entry = **each;
        changes_.insert(changes_.end(), entry.changes.begin(), entry.changes.end());
        entry.changes.clear();
        each = entry.has_ended ? entries_.erase(each) : each + 1;
    }
}

void Tracker::screen_tracks() {
    using Verdict = CrossCorrelationGuard::Verdict;
    const int64_t now = store_.end();
    for (const auto& entry : entries_) {
        for (const auto& other : entries_) {
            entry->guard.compare(entry->track, other->track, other->guard, now);
        }
    }
    for (const auto& entry : entries_) {
        const Verdict verdict = entry->guard.conclude(now);
        entry->has_ended = verdict == Verdict::kFalse;
        if (entry->has_ended) entry->report(LockChange::Kind::kCrossCorrelation, now);
        // A satellite whose Doppler merely drifts past a line stays in use while it is examined.
        const bool is_locked = entry->track.lock().phase_locked();
        entry->is_withheld =
            (verdict == Verdict::kSuspect && !entry->is_trusted) || (entry->is_new && !is_locked);
        entry->is_new = entry->is_new && entry->is_withheld;
        entry->is_trusted = is_locked && !entry->is_withheld;
    }
    collect_changes();
}

std::vector<LockChange> Tracker::take_lock_changes() {
    std::stable_sort(changes_.begin(), changes_.end(), [](const auto& a, const auto& b) {
        return std::tie(a.sample, a.signal, a.prn) < std::tie(b.sample, b.signal, b.prn);
    });
    return std::exchange(changes_, {});
}

std::vector<Measurement> Tracker::measure() const {
    std::vector<Measurement> measurements;
    for (const auto& entry : entries_) {
        if (entry->is_new) continue;
        Measurement& measurement = measurements.emplace_back(entry->track.measure(store_.end()));
        if (entry->is_withheld) measurement.phase_locked = false;
    }
    return measurements;
}

}  // namespace gnss_icd
