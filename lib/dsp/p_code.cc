// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/dsp/p_code.h"

#include <algorithm>

namespace gnss_icd {
namespace {

constexpr int64_t kACycle = 4092;
constexpr int64_t kBCycle = 4093;
constexpr int64_t kX1Period = 3750 * kACycle;
constexpr int64_t kX2Period = kX1Period + 37;
constexpr int64_t kWeek = 403200 * kX1Period;
// A register that completes a cycle after this chip is held to the end of the week (Table 3-IV).
constexpr int64_t kLastX1ACycle = kWeek - kACycle;

// Adds one register's output. It runs as many whole cycles as fit its period, and is then held.
void add_register(const std::vector<uint8_t>& cycle, int64_t period, int64_t first, int64_t count,
                  uint8_t* chips) {
    const int64_t length = static_cast<int64_t>(cycle.size());
    while (count > 0) {
        const int64_t chip = modulo(first, kWeek);
        const int64_t in_period = chip % period;
        const int64_t place = in_period % length;
        const bool held = in_period >= period / length * length || chip - place > kLastX1ACycle;
        const int64_t run = std::min({count, length - place, period - in_period, kWeek - chip});
        if (held) {
            const uint8_t last = cycle.back();
            for (int64_t n = 0; n < run; ++n) chips[n] ^= last;
        } else {
            const uint8_t* output = cycle.data() + place;
            for (int64_t n = 0; n < run; ++n) chips[n] ^= output[n];
        }
        first += run;
        chips += run;
        count -= run;
    }
}

}  // namespace

PCode::PCode(std::array<std::vector<uint8_t>, 4> cycles, int delay, int advance_days)
    : cycles_(std::move(cycles)), delay_(delay), advance_(modulo(advance_days, 7) * (kWeek / 7)) {
    for (int n = 0; n < 4; ++n) {
        require(static_cast<int64_t>(cycles_[n].size()) == (n % 2 ? kBCycle : kACycle),
                "the A registers need 4092 chips and the B registers 4093");
        for (uint8_t chip : cycles_[n]) require(chip <= 1, "chips must be 0 or 1");
    }
}

int64_t PCode::length() const {
    return kWeek;
}

void PCode::fill(int64_t first, int64_t count, uint8_t* chips) const {
    first = (modulo(first, kWeek) + advance_) % kWeek;
    std::fill_n(chips, count, uint8_t{0});
    for (int n : {0, 1}) add_register(cycles_[n], kX1Period, first, count, chips);
    for (int n : {2, 3}) add_register(cycles_[n], kX2Period, first - delay_, count, chips);
}

}  // namespace gnss_icd
