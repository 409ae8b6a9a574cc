// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/sync/symbol_combiner.h"

namespace gnss_icd {
namespace {

constexpr size_t kMaxWaitingPeriods = 10000;

}  // namespace

std::vector<Record> SymbolCombiner::process(const Record* records, int64_t count) {
    std::vector<Record> symbols;
    for (const Record* record = records; record != records + count; ++record) {
        if (record->prn == 0) {
            symbols.push_back(*record);
            continue;
        }
        Track& track = tracks_.advance(*record, [&] {
            return State{SymbolSync(patterns_(record->prn)), {}};
        });
        track.sync.push(record->data);
        track.waiting.push_back(record->data);
        if (track.sync.synchronized()) drain(track, *record, symbols);
        if (track.waiting.size() > kMaxWaitingPeriods) track.waiting.pop_front();
    }
    return symbols;
}

void SymbolCombiner::drain(Track& track, const Record& latest, std::vector<Record>& symbols) {
    const int length = track.sync.length();
    while (track.waiting.size() >= static_cast<size_t>(length)) {
        const int64_t period = track.next_period - static_cast<int64_t>(track.waiting.size());
        const int64_t pushed = period - track.first_period;
        if (track.sync.place(pushed) != 0) {
            track.waiting.pop_front();
            continue;
        }
        Sample sum;
        for (int n = 0; n < length; ++n) {
            sum += track.waiting.front() * static_cast<float>(track.sync.sign(pushed + n));
            track.waiting.pop_front();
        }
        // It keeps the latest record's time: that is when it became known.
        Record& symbol = symbols.emplace_back(latest);
        symbol.period = period + length - 1;
        symbol.data = sum / std::sqrt(static_cast<float>(length));
    }
}

}  // namespace gnss_icd
