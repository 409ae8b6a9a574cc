// Runs all the channels of one signal over one input.
#pragma once

#include <vector>

#include "gnss_icd/tracking/channel.h"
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
    uint16_t prn;
    int64_t sample;
    double doppler_hz;
    double cn0_dbhz;
    uint16_t source_prn;  // of a cross-correlation
};

// Nothing that it returns depends on how the calls divide the input.
class Tracker {
public:
    Tracker(double sample_rate_hz, double period_s);
    Tracker(const Tracker&) = delete;

    // Starts a channel at the next sample, in place of any that has the same PRN.
    void start(const ChannelSetup& setup);

    // Returns the periods that end in these samples, ordered by their end and then by PRN.
    std::vector<Record> process(const Sample* samples, int64_t count);

    // The changes since the last call, in the same order.
    std::vector<LockChange> take_lock_changes();

    // Every channel's state at the next sample, by PRN. A track that may be a cross-correlation is
    // left out if it is new, and else counts as out of phase lock.
    std::vector<Measurement> measure() const;

private:
    struct Track {
        Channel channel;
        CrossCorrelationGuard guard{};
        bool is_withheld = false;
        bool is_new = true;       // it has been withheld since it began
        bool is_trusted = false;  // it has been genuine, and in phase lock ever since
        bool is_locked = false;   // as reported
    };
    void append(const Sample* samples, int count);
    // Returns false when the channel has given up.
    bool run(Track& track, std::vector<Record>& records);
    void screen_tracks();
    void report(LockChange::Kind kind, const Track& track, int64_t sample);

    double sample_rate_hz_;
    int64_t history_;
    int64_t check_interval_;
    PlaneBuffer buffer_;
    int64_t buffer_start_ = 0;
    int64_t now_ = 0;
    uint16_t next_track_ = 0;
    std::vector<Track> tracks_;
    std::vector<LockChange> changes_;
};

}  // namespace gnss_icd
