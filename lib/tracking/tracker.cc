// SPDX-License-Identifier: GPL-3.0-or-later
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

// By then a coasting channel's code may be off by a good part of a chip.
constexpr double kLongestCoastS = 20;
// A satellite moves 2.5 degrees in this time.
constexpr double kDirectionMemoryS = 300;
// A hand-over this near a channel finds nothing that the channel does not have.
constexpr double kSamePlaceChips = 0.25;
constexpr double kSamePlaceHz = 15;
constexpr int kMostChecksPerMemoryStep = 5;

int64_t check_interval_for(double sample_rate_hz) {
    require(is_positive(sample_rate_hz) && sample_rate_hz < 1e12,
            "the sample rate must be positive");
    return ceil_to_int(sample_rate_hz * CrossCorrelationGuard::kCheckIntervalS);
}

void check(const LoopSettings& settings) {
    for (double value :
         {settings.pll_bandwidth_hz, settings.fll_bandwidth_hz, settings.dll_bandwidth_hz,
          settings.spacing_chips, settings.integration_s}) {
        require(value >= 0 && value <= 1000, "a setting of the loops is out of range");
    }
}

bool is_at_same_place(const Track& old, const Track& fresh) {
    const Channel &before = old.channel(), &now = fresh.channel();
    const Replica& replica = now.correlator().tracked();
    const double t = now.start_s(), samples = t * now.sample_rate_hz();
    const int64_t sample = floor_to_int(samples);
    const double periods = before.period_fraction(sample) - now.period_fraction(sample);
    const double chips =
        std::remainder(periods, 1) * replica.samples_per_period() / replica.samples_per_chip();
    const int64_t periods_apart = before.period() + std::llround(periods) - now.period();
    const bool is_same_period = periods_apart % replica.periods_in_code() == 0;
    const double apart_hz = old.carrier().hz_at(t) - fresh.doppler_hz();
    return is_same_period && std::abs(chips) < kSamePlaceChips &&
           (old.lock().phase_locked() || std::abs(apart_hz) < kSamePlaceHz);
}

}  // namespace

Tracker::Tracker(double sample_rate_hz, int most_threads, const LoopSettings& settings,
                 double memory_s)
    : sample_rate_hz_(sample_rate_hz),
      most_threads_(most_threads),
      settings_(settings),
      check_interval_(check_interval_for(sample_rate_hz)),
      store_(most_threads > 1 ? kSharedBatch : kBatch),
      next_store_(most_threads > 1 ? kSharedBatch : kBatch) {
    require(most_threads > 0, "tracking needs a thread");
    require(memory_s >= 0 && memory_s <= 3600, "the memory must be 0 to 3600 s");
    check(settings);
    const double checks = memory_s / CrossCorrelationGuard::kCheckIntervalS;
    memory_step_ = check_interval_ * std::clamp<int>(checks, 1, kMostChecksPerMemoryStep);
    // Two more steps let a cubic interpolate at the far end.
    memory_ = memory_s > 0 ? ceil_to_int(memory_s * sample_rate_hz) + 2 * memory_step_ : 0;
}

void Tracker::start(const ChannelSetup& setup) {
    auto entry =
        std::make_unique<Entry>(setup, settings_, settings_.is_vector ? &controller_ : nullptr,
                                next_tracks_[setup.signal], store_.end());
    require(entry->track.channel().sample_rate_hz() == sample_rate_hz_,
            "the replica is for another sample rate");
    const Entry* old = find(setup.signal, setup.prn);
    if (old && old->track.is_in_joint_filter() && is_at_same_place(old->track, entry->track))
        return;
    ++next_tracks_[setup.signal];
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
    if (Entry* entry = find(signal, prn)) entry->has_ended = true;
    collect_changes();
}

void Tracker::set_direction(uint16_t signal, uint16_t prn, const Direction& direction) {
    require(std::abs(std::hypot(direction[0], direction[1], direction[2]) - 1) < 1e-6,
            "a direction must be a unit vector");
    sightings_[{signal, prn}] = {direction, store_.end()};
}

Tracker::Entry* Tracker::find(uint16_t signal, uint16_t prn) const {
    for (const auto& entry : entries_) {
        if (entry->track.signal() == signal && entry->track.prn() == prn) return entry.get();
    }
    return nullptr;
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
        if (store_.end() % check_interval_ != 0) continue;
        screen_tracks();
        check_continuity();
        if (settings_.is_vector) steer_jointly();
        if (memory_ > 0 && store_.end() % memory_step_ == 0) remember_phases();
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
            n == 0 ? store_next() : run(*entries_[n - 1], store_.end());
        });
    }
    while (first < store_.end()) {
        first = std::min(first + kTile, store_.end());
        for (const auto& entry : entries_) run(*entry, first);
    }
    store_next();
}

// Scalar loops close here, on any thread. Vector tracking needs all the channels' periods in order.
void Tracker::run(Entry& entry, int64_t until) {
    Channel& channel = entry.track.channel();
    while (!entry.has_ended && channel.correlate(store_, until)) {
        if (settings_.is_vector) {
            entry.periods.push_back(channel.end_period());
        } else {
            take(entry, channel.end_period(), entry.records.emplace_back());
            entry.track.steer();
        }
        channel.begin_period();
    }
}

void Tracker::take(Entry& entry, const Period& period, Record& record) {
    using Kind = LockChange::Kind;
    Track& track = entry.track;
    const LockMonitor& lock = track.lock();
    record = track.take(period, keeps_states_ ? &entry.states : nullptr);
    entry.guard.add(record, track.has_pilot());
    const bool is_aided = track.is_in_joint_filter();
    const bool is_gone = lock.signal_gone() && !(is_aided && controller_.supports_coasting());
    if (is_gone || entry.unusable_s > kLongestCoastS || (lock.cannot_lock() && !is_aided)) {
        entry.has_ended = true;
        if (entry.is_coasting) return entry.report(Kind::kCoastingEnded, record.sample);
        return entry.report(is_gone || is_aided ? Kind::kSignalGone : Kind::kCannotLock,
                            record.sample);
    }
    if (track.found_overlay()) entry.report(Kind::kOverlayFound, record.sample);
    if (period.left_side_peak) entry.report(Kind::kSidePeak, record.sample);
    entry.is_trusted = entry.is_trusted && lock.phase_locked();
    if (entry.is_withheld) record.flags &= ~kPhaseLockedFlag;
    if ((lock.phase_locked() && !entry.is_withheld) != entry.is_locked) {
        entry.is_locked = !entry.is_locked;
        entry.is_coasting = false;
        entry.report(entry.is_locked ? Kind::kPhaseLocked : Kind::kPhaseUnlocked, record.sample);
    }
    if (lock.signal_gone() && !std::exchange(entry.is_coasting, true)) {
        entry.report(Kind::kCoasting, record.sample);
    }
}

void Tracker::Entry::report(LockChange::Kind kind, int64_t sample) {
    changes.push_back({kind, track.signal(), track.prn(), sample, track.locked_doppler_hz(),
                       track.cn0_dbhz(), guard.source_prn()});
}

// The entries are in order, so the place of a period among all settles a tie.
void Tracker::collect_records(std::vector<Record>& records) {
    constexpr int kEntryBits = 20, kPeriodBits = 20;
    std::vector<uint64_t> keys;
    for (size_t place = 0; place < entries_.size(); ++place) {
        const Entry& entry = *entries_[place];
        const auto add_key = [&](int64_t sample, size_t number) {
            const uint64_t time = sample - (store_.end() - kSharedBatch);
            keys.push_back((time << kEntryBits | place) << kPeriodBits | number);
        };
        for (size_t n = 0; n < entry.periods.size(); ++n) add_key(entry.periods[n].end_sample, n);
        for (size_t n = 0; n < entry.records.size(); ++n) add_key(entry.records[n].sample, n);
    }
    std::sort(keys.begin(), keys.end());
    for (uint64_t key : keys) {
        Entry& entry = *entries_[key >> kPeriodBits & ((1 << kEntryBits) - 1)];
        const size_t number = key & ((1 << kPeriodBits) - 1);
        if (!settings_.is_vector) {
            records.push_back(entry.records[number]);
        } else if (!entry.has_ended) {
            take(entry, entry.periods[number], records.emplace_back());
        }
    }
    for (const auto& entry : entries_) entry->records.clear(), entry->periods.clear();
}

// Also removes the tracks that have ended.
void Tracker::collect_changes() {
    for (auto each = entries_.begin(); each != entries_.end();) {
        Entry& entry = **each;
        changes_.insert(changes_.end(), entry.changes.begin(), entry.changes.end());
        entry.changes.clear();
        states_.insert(states_.end(), entry.states.begin(), entry.states.end());
        entry.states.clear();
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

void Tracker::check_continuity() {
    const int64_t now = store_.end();
    const double interval_s = check_interval_ / sample_rate_hz_;
    const double last_s = now / sample_rate_hz_ - ContinuityMonitor::kLatencyS;
    std::vector<ContinuityEvidence> evidence;
    for (const auto& entry : entries_) {
        const auto own = entry->track.continuity().judge(last_s - interval_s, last_s);
        evidence.push_back(entry->is_withheld ? ContinuityEvidence{} : own);
    }
    const Continuity verdict = judge_band(evidence, settings_.is_vector, controller_.is_moving());
    if (verdict == Continuity::kUnbroken) return;
    breaks_s_.push_back(now / sample_rate_hz_ - kBreakLatencyS);
    if (verdict != Continuity::kStepped) return;

    // Symbol edges and overlays have moved, and loops that still trust them would run away.
    std::vector<std::pair<ChannelSetup, double>> handovers;
    for (size_t n = 0; n < entries_.size(); ++n) {
        Entry& entry = *entries_[n];
        if (!(evidence[n].was_strong && evidence[n].is_present)) continue;
        ChannelSetup handover = entry.track.handover_at(now, evidence[n].doppler_hz);
        handover.cn0_dbhz = 10 * std::log10(evidence[n].cn0_hz);
        handovers.emplace_back(std::move(handover), entry.track.continuity().variance_scale());
        if (entry.is_locked) entry.report(LockChange::Kind::kPhaseUnlocked, now);
        entry.has_ended = true;
    }
    collect_changes();
    for (const auto& [handover, scale] : handovers) {
        start(handover);
        find(handover.signal, handover.prn)->track.continuity().set_variance_scale(scale);
    }
}

void Tracker::steer_jointly() {
    const int64_t now = store_.end();
    const double interval_s = check_interval_ / sample_rate_hz_;
    for (const auto& entry : entries_) {
        Track& track = entry->track;
        const auto seen = sightings_.find({track.signal(), track.prn()});
        const bool is_known = seen != sightings_.end() &&
                              now - seen->second.sample < kDirectionMemoryS * sample_rate_hz_;
        track.set_direction(is_known ? std::optional(seen->second.direction) : std::nullopt);
        const bool is_usable = track.lock().has_signal() && !entry->is_withheld;
        entry->unusable_s =
            is_usable || !track.is_in_joint_filter() ? 0 : entry->unusable_s + interval_s;
        track.steer();
    }
    controller_.retune(now / sample_rate_hz_, interval_s);
}

void Tracker::remember_phases() {
    const int64_t now = store_.end();
    for (const auto& entry : entries_) {
        entry->past.push_front({entry->track.phases(now), now});
        while (entry->past.back().sample < now - memory_) entry->past.pop_back();
    }
}

std::vector<Tracker::PastPhases> Tracker::past_phases(uint16_t signal, uint16_t prn) const {
    const Entry* entry = find(signal, prn);
    if (!entry) return {};
    return {entry->past.begin(), entry->past.end()};
}

std::vector<LoopState> Tracker::take_loop_states() {
    std::stable_sort(states_.begin(), states_.end(), [](const auto& a, const auto& b) {
        return std::tie(a.t, a.signal, a.prn) < std::tie(b.t, b.signal, b.prn);
    });
    return std::exchange(states_, {});
}

std::vector<LockChange> Tracker::take_lock_changes() {
    std::stable_sort(changes_.begin(), changes_.end(), [](const auto& a, const auto& b) {
        return std::tie(a.sample, a.signal, a.prn) < std::tie(b.sample, b.signal, b.prn);
    });
    return std::exchange(changes_, {});
}

std::vector<Measurement> Tracker::measure(uint16_t signal) const {
    std::vector<Measurement> measurements;
    for (const auto& entry : entries_) {
        if (entry->is_new || entry->track.signal() != signal) continue;
        Measurement& measurement = measurements.emplace_back(entry->track.measure(store_.end()));
        if (entry->is_withheld) measurement.phase_locked = measurement.code_locked = false;
    }
    return measurements;
}

}  // namespace gnss_icd
