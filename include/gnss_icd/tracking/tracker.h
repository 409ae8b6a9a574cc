// SPDX-License-Identifier: GPL-3.0-or-later
// Runs all the channels of one band, whatever their signals.
#pragma once

#include <deque>
#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "gnss_icd/dsp/workers.h"
#include "gnss_icd/tracking/cross_correlation_guard.h"

namespace gnss_icd {

struct LockChange {
    enum class Kind {
        kPhaseLocked,
        kPhaseUnlocked,
        kSignalGone,
        kCannotLock,
        kOverlayFound,
        kSidePeak,
        kCrossCorrelation,
        kCoasting,
        kCoastingEnded
    };
    Kind kind;
    uint16_t signal;
    uint16_t prn;
    int64_t sample;
    double doppler_hz;
    double cn0_dbhz;
    uint16_t source_prn;  // of a cross-correlation
};

// Nothing that it returns depends on the number of threads, or on how the calls divide the input.
class Tracker {
public:
    // It remembers each channel's phases for `memory_s`.
    Tracker(double sample_rate_hz, int most_threads, const LoopSettings& settings = {},
            double memory_s = 0);
    Tracker(const Tracker&) = delete;

    // Starts a channel at the next sample, in place of any that has the same signal and PRN. A
    // channel of the joint filter that is already at that place goes on instead.
    void start(const ChannelSetup& setup);
    void stop(uint16_t signal, uint16_t prn);

    // Lets vector tracking share the antenna's motion with this satellite's signal, for some
    // minutes.
    void set_direction(uint16_t signal, uint16_t prn, const Direction& direction);
    // A moving antenna gets wider loops where the signals are weak.
    void set_speed(double speed_mps) { controller_.set_speed(speed_mps); }

    // Takes I and Q in turn, as float, int16_t or int8_t. Returns the periods that end in these
    // samples, ordered by their end, their signal and their PRN.
    template <typename Value>
    std::vector<Record> process(const Value* values, int64_t count);

    // The changes since the last call, in the same order.
    std::vector<LockChange> take_lock_changes();

    // The earliest time of each break in the samples that has been found since the last call.
    // That time lies kBreakLatencyS before the check that found it, since noise may have hidden the
    // break from the two checks before.
    static constexpr double kBreakLatencyS =
        ContinuityMonitor::kLatencyS + 3 * CrossCorrelationGuard::kCheckIntervalS;
    std::vector<double> take_breaks() { return std::exchange(breaks_s_, {}); }

    int64_t next_sample() const { return store_.end(); }
    double seconds_at(int64_t sample) const { return sample / sample_rate_hz_; }

    // The states of a signal's channels at the next sample, by PRN. A track that may be a
    // cross-correlation is left out if it is new, and else counts as out of phase lock.
    std::vector<Measurement> measure(uint16_t signal) const;

    // A channel's phases at even intervals of up to 0.1 s before the next sample, the newest first.
    struct PastPhases : Phases {
        int64_t sample;
    };
    std::vector<PastPhases> past_phases(uint16_t signal, uint16_t prn) const;

    // The loops' states since the last call, by time, signal and PRN. They are kept only on
    // request.
    void keep_loop_states(bool keeps) { keeps_states_ = keeps; }
    std::vector<LoopState> take_loop_states();

private:
    // One thread at a time works on it.
    struct Entry {
        template <typename... Arguments>
        explicit Entry(Arguments&&... arguments) : track(std::forward<Arguments>(arguments)...) {}

        Track track;
        CrossCorrelationGuard guard;
        bool is_withheld = false;
        bool is_new = true;       // it has been withheld since it began
        bool is_trusted = false;  // it has been genuine, and in phase lock ever since
        bool is_locked = false;   // as reported
        bool is_coasting = false;
        bool has_ended = false;
        double unusable_s = 0;
        std::vector<Period> periods;  // that vector tracking has yet to take
        std::vector<Record> records;
        std::vector<LockChange> changes;
        std::vector<LoopState> states;
        std::deque<PastPhases> past;

        void report(LockChange::Kind kind, int64_t sample);
    };
    struct Sighting {
        Direction direction;
        int64_t sample;
    };
    Entry* find(uint16_t signal, uint16_t prn) const;
    int threads_worth_waking() const;
    void run_tracks(int64_t first, int threads, const std::function<void()>& store_next);
    void run(Entry& entry, int64_t until);
    void take(Entry& entry, const Period& period, Record& record);
    void collect_records(std::vector<Record>& records);
    void collect_changes();
    void screen_tracks();
    void check_continuity();
    void steer_jointly();
    void remember_phases();

    double sample_rate_hz_;
    int most_threads_;
    LoopSettings settings_;
    int64_t check_interval_;
    int64_t memory_step_;
    int64_t memory_;
    bool keeps_states_ = false;
    // While the channels run over one, the other takes the next samples.
    SampleStore store_;
    SampleStore next_store_;
    std::map<uint16_t, uint16_t> next_tracks_;  // by signal
    std::map<std::pair<uint16_t, uint16_t>, Sighting> sightings_;
    VectorController controller_;  // it must outlive the entries
    std::vector<std::unique_ptr<Entry>> entries_;
    std::vector<LockChange> changes_;
    std::vector<double> breaks_s_;
    std::vector<LoopState> states_;
    Workers workers_;
};

}  // namespace gnss_icd
