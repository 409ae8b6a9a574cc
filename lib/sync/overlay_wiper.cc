// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/sync/overlay_wiper.h"

namespace gnss_icd {
namespace {

constexpr size_t kMaxWaitingPeriods = 10000;
// A symbol's pilot this strong is its own phase reference. Weaker ones are averaged to be as good.
constexpr float kReferenceSnr = 30;
constexpr float kLeastGain = 0.1f;

}  // namespace

OverlayWiper::OverlayWiper(std::function<Signs(int prn)> pilot_signs, Signs data_signs)
    : pilot_signs_(std::move(pilot_signs)), data_signs_(std::move(data_signs)) {
    require(!data_signs_.empty(), "a symbol needs at least one period");
}

std::vector<Record> OverlayWiper::process(const Record* records, int64_t count) {
    std::vector<Record> symbols;
    for (const Record* record = records; record != records + count; ++record) {
        if (record->prn == 0) {
            symbols.push_back(*record);
            continue;
        }
        Track& track = tracks_.advance(*record, [&] {
            const OverlaySync sync(pilot_signs_(record->prn));
            require(sync.length() == 1 || sync.length() % data_signs_.size() == 0,
                    "the overlay must be whole symbols long");
            return State{sync, {}, {}};
        });
        const bool found = track.sync.push(record->pilot);
        track.waiting.push_back({record->data, record->pilot});
        if (track.sync.synchronized()) drain(track, *record, symbols);
        // Tracking learns the same at the same time, and may turn its carrier over.
        if (found) track.reference = {};
        if (track.waiting.size() > kMaxWaitingPeriods) track.waiting.pop_front();
    }
    return symbols;
}

void OverlayWiper::drain(Track& track, const Record& latest, std::vector<Record>& symbols) const {
    const int length = static_cast<int>(data_signs_.size());
    while (track.waiting.size() >= data_signs_.size()) {
        const int64_t period = track.next_period - static_cast<int64_t>(track.waiting.size());
        const int64_t pushed = period - track.first_period;
        // A pilot without an overlay has a long code, whose periods count from a symbol's start.
        if (modulo(track.sync.length() == 1 ? period : track.sync.place(pushed), length) != 0) {
            track.waiting.pop_front();
            continue;
        }
        const float scale = 1 / std::sqrt(static_cast<float>(length));
        Period sum;
        for (int n = 0; n < length; ++n) {
            sum.data += track.waiting.front().data * (scale * data_signs_[n]);
            sum.pilot += track.waiting.front().pilot * (scale * track.sync.sign(pushed + n));
            track.waiting.pop_front();
        }
        const float gain = std::fmax(std::norm(track.reference) / kReferenceSnr, kLeastGain);
        const bool afresh = gain >= 1 || !std::isnormal(std::norm(track.reference));
        track.reference =
            afresh ? sum.pilot : track.reference + gain * (sum.pilot - track.reference);
        const Sample upright = std::polar(1.0f, -std::arg(track.reference));

        // It keeps the latest record's time: that is when it became known.
        Record& symbol = symbols.emplace_back(latest);
        symbol.period = period + length - 1;
        symbol.data = sum.data * upright;
        symbol.pilot = sum.pilot * upright;
        const bool last = track.sync.place(pushed) + length == track.sync.length();
        symbol.flags |= last ? kOverlayEndsFlag : 0;
    }
}

}  // namespace gnss_icd
