// Turns the period records of signals that have a pilot into symbol records.
#pragma once

#include <deque>
#include <functional>
#include <map>
#include <vector>

#include "gnss_icd/overlay_sync.h"
#include "gnss_icd/record.h"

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
    struct Track {
        uint16_t id;
        int64_t first_period;
        int64_t next_period;
        OverlaySync sync;
        std::deque<Period> waiting;  // the periods just before next_period
        Sample reference;            // the recent pilot, without its overlay
    };
    Track& track_of(const Record& record);
    void drain(Track& track, const Record& latest, std::vector<Record>& symbols) const;

    std::function<Signs(int prn)> pilot_signs_;
    Signs data_signs_;
    std::map<uint16_t, Track> tracks_;
};

}  // namespace gnss_icd
