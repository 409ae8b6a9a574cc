// Runs all the channels of one band, whatever their signals.
#pragma once

#include <map>
#include <memory>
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
        kCrossCorrelation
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
    Tracker(double sample_rate_hz, int most_threads);
    Tracker(const Tracker&) = delete;

    // Starts a channel at the next sample, in place of any that has the same signal and PRN.
    void start(const ChannelSetup& setup);
    void stop(uint16_t signal, uint16_t prn);

    // Takes I and Q in turn, as float, int16_t or int8_t. Returns the periods that end in these
    // samples, ordered by their end, their signal and their PRN.
    template <typename Value>
    std::vector<Record> process(const Value* values, int64_t count);

    // The changes since the last call, in the same order.
    std::vector<LockChange> take_lock_changes();

    // Every channel's state at the next sample, by signal and PRN. A track that may be a
    // cross-correlation is left out if it is new, and else counts as out of phase lock.
    std::vector<Measurement> measure() const;

private:
    // One thread at a time works on it.
    struct Entry {
        Track track;
        CrossCorrelationGuard guard{};
        bool is_withheld = false;
        bool is_new = true;       // it has been withheld since it began
        bool is_trusted = false;  // it has been genuine, and in phase lock ever since
        bool is_locked = false;   // as reported
        bool has_ended = false;
        std::vector<Record> records{};
        std::vector<LockChange> changes{};

        void run(const SampleStore& store, int64_t until);
        void report(LockChange::Kind kind, int64_t sample);
    };
    int threads_worth_waking() const;
    void run_tracks(int64_t first, int threads, const std::function<void()>& store_next);
    void collect_records(std::vector<Record>& records);
    void collect_changes();
    void screen_tracks();

    double sample_rate_hz_;
    int most_threads_;
    int64_t check_interval_;
    // While the channels run over one, the other takes the next samples.
    SampleStore store_;
    SampleStore next_store_;
    std::map<uint16_t, uint16_t> next_tracks_;  // by signal
    std::vector<std::unique_ptr<Entry>> entries_;
    std::vector<LockChange> changes_;
    Workers workers_;
};

}  // namespace gnss_icd
