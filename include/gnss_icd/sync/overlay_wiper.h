// SPDX-License-Identifier: GPL-3.0-or-later
// Turns the period records of signals that have a pilot into symbol records.
#pragma once

#include <deque>
#include <functional>
#include <vector>

#include "gnss_icd/sync/overlay_sync.h"
#include "gnss_icd/sync/track_table.h"

namespace gnss_icd {

class OverlayWiper {
public:
    using Signs = std::vector<int8_t>;

    // `data_signs` has one sign for each period of a symbol. Symbols begin with the pilot's
    // overlay.
    OverlayWiper(std::function<Signs(int prn)> pilot_signs, Signs data_signs);

    // Periods that came before the overlay's phase was known are kept and delivered once it is.
    // The pilot gives the data their true sign.
    std::vector<Record> process(const Record* records, int64_t count);

private:
    struct Period {
        Sample data;
        Sample pilot;
    };
    struct State {
        OverlaySync sync;
        std::deque<Period> waiting;  // the periods just before next_period
        Sample reference;            // the recent pilot, without its overlay
    };
    using Track = TrackTable<State>::Track;
    void drain(Track& track, const Record& latest, std::vector<Record>& symbols) const;

    std::function<Signs(int prn)> pilot_signs_;
    Signs data_signs_;
    TrackTable<State> tracks_;
};

}  // namespace gnss_icd
