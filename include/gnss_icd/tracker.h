// Runs all the channels of one signal over one input.
#pragma once

#include <vector>

#include "gnss_icd/channel.h"

namespace gnss_icd {

struct LockChange {
    enum class Kind {
        kPhaseLocked,
        kPhaseUnlocked,
        kSignalGone,
        kCannotLock,
        kOverlayFound,
        kSidePeak
    };
    Kind kind;
    uint16_t prn;
    int64_t sample;
    double doppler_hz;
    double cn0_dbhz;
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

    // Every channel's state at the next sample, by PRN.
    std::vector<Measurement> measure() const;

private:
    void append(const Sample* samples, int count);
    // Returns false when the channel has given up.
    bool run(Channel& channel, std::vector<Record>& records);

    double sample_rate_hz_;
    int64_t history_;
    PlaneBuffer buffer_;
    int64_t buffer_start_ = 0;
    int64_t now_ = 0;
    uint16_t next_track_ = 0;
    std::vector<Channel> channels_;
    std::vector<LockChange> changes_;
};

}  // namespace gnss_icd
