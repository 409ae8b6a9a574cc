// SPDX-License-Identifier: GPL-3.0-or-later
// Finds where symbols begin in a run of code periods. The tracking loop and the bit sync block
// both use it.
#pragma once

#include <vector>

#include "gnss_icd/dsp/common.h"

namespace gnss_icd {

class SymbolSync {
public:
    // The sign of each period of a symbol: an overlay code, or all +1.
    explicit SymbolSync(std::vector<int8_t> pattern);

    // Takes the next period's prompt, scaled to unit noise power. The search never stops, so a
    // slip of whole periods is followed.
    void push(Complex prompt);

    int length() const { return static_cast<int>(pattern_.size()); }
    bool has_overlay() const { return has_overlay_; }
    bool synchronized() const { return phase_ >= 0; }
    // Once synchronized: where the n-th period pushed lies in its symbol, and its sign.
    int place(int64_t n) const { return static_cast<int>(modulo(n - phase_, length())); }
    int sign(int64_t n) const { return pattern_[place(n)]; }
    // The first period pushed of those that last showed the phase.
    int64_t shown_since() const { return shown_since_; }

private:
    void decide();

    std::vector<int8_t> pattern_;
    bool has_overlay_;
    std::vector<Complex> recent_;  // the last symbol's worth, twice over
    Complex symbol_;               // its sum
    // For each edge hypothesis: the latest symbol's energy, and the sum since the last decision.
    std::vector<double> last_energies_;
    std::vector<double> energies_;
    int64_t pushed_ = 0;
    int slot_ = 0;  // of the next period
    int64_t summed_since_ = 0;
    int64_t shown_since_ = 0;
    int symbols_ = 0;
    int phase_;
};

}  // namespace gnss_icd
