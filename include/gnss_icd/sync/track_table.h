// SPDX-License-Identifier: GPL-3.0-or-later
// What a stage keeps for each satellite, for as long as its records follow on without a gap.
#pragma once

#include <map>

#include "gnss_icd/tracking/record.h"

namespace gnss_icd {

template <typename State>
class TrackTable {
public:
    struct Track : State {
        uint16_t id;
        int64_t first_period;
        int64_t next_period;
    };

    // Counts the record in. `make_state` is called if it begins a track.
    template <typename MakeState>
    Track& advance(const Record& record, MakeState make_state) {
        auto found = tracks_.find(record.prn);
        if (found == tracks_.end() || found->second.id != record.track ||
            found->second.next_period != record.period) {
            require(record.period > -(1LL << 62) && record.period < (1LL << 62),
                    "a record's period is out of range");
            Track fresh{make_state(), record.track, record.period, record.period};
            found = tracks_.insert_or_assign(record.prn, std::move(fresh)).first;
        }
        ++found->second.next_period;
        return found->second;
    }

private:
    std::map<uint16_t, Track> tracks_;
};

}  // namespace gnss_icd
