// SPDX-License-Identifier: GPL-3.0-or-later
// Turns the period records of all satellites into symbol records.
#pragma once

#include <deque>
#include <functional>
#include <vector>

#include "gnss_icd/sync/symbol_sync.h"
#include "gnss_icd/sync/track_table.h"

namespace gnss_icd {

class SymbolCombiner {
public:
    // Gives the signs of the periods of a PRN's symbol.
    using Patterns = std::function<std::vector<int8_t>(int)>;

    explicit SymbolCombiner(Patterns patterns) : patterns_(std::move(patterns)) {}

    // Periods that came before the symbol edge was known are kept and delivered once it is.
    std::vector<Record> process(const Record* records, int64_t count);

private:
    struct State {
        SymbolSync sync;
        std::deque<Sample> waiting;  // the periods just before next_period
    };
    using Track = TrackTable<State>::Track;
    static void drain(Track& track, const Record& latest, std::vector<Record>& symbols);

    Patterns patterns_;
    TrackTable<State> tracks_;
};

}  // namespace gnss_icd
