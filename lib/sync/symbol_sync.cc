// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/sync/symbol_sync.h"

#include <algorithm>
#include <utility>

namespace gnss_icd {
namespace {

// The natural logarithm of the odds by which the best phase must beat the next.
constexpr double kLogOdds = 12;
// It must also lead by this many sign changes. At a high C/N0 a mere ripple in the amplitude would
// otherwise decide a run of equal symbols.
constexpr double kSignChanges = 2.5;

}  // namespace

SymbolSync::SymbolSync(std::vector<int8_t> pattern)
    : pattern_(std::move(pattern)),
      has_overlay_(std::count(pattern_.begin(), pattern_.end(), 1) != length()),
      recent_(2 * pattern_.size()),
      last_energies_(pattern_.size()),
      energies_(pattern_.size()),
      phase_(length() == 1 ? 0 : -1) {
    require(!pattern_.empty(), "a symbol needs at least one period");
    for (int8_t sign : pattern_) require(sign == 1 || sign == -1, "signs must be +1 or -1");
}

void SymbolSync::push(Complex prompt) {
    if (length() == 1) return;
    const int slot = std::exchange(slot_, slot_ + 1 == length() ? 0 : slot_ + 1);
    ++pushed_;
    const Complex oldest = recent_[slot];
    recent_[slot] = recent_[slot + length()] = prompt;
    if (pushed_ < length()) return;

    // The last `length` periods are one symbol if symbols begin at the next slot.
    const int phase = slot_;
    symbol_ += prompt - oldest;
    // Without an overlay the sum slides. It is made afresh once a symbol, so that no error stays.
    if (has_overlay_ || phase == 0) {
        symbol_ = 0;
        for (int n = 0; n < length(); ++n) symbol_ += recent_[slot + 1 + n] * double(pattern_[n]);
    }
    // The first and last edge hypotheses are one period apart, but their sums end almost a symbol
    // apart. All energies are interpolated to a common time, or the noise of that one symbol could
    // decide between the two.
    const double energy = std::norm(symbol_), late = (phase + 0.5) / length();
    const double previous = std::exchange(last_energies_[phase], energy);
    if (pushed_ < 2 * length()) return;
    energies_[phase] += late * previous + (1 - late) * energy;
    if (phase == length() - 1) decide();
}

void SymbolSync::decide() {
    ++symbols_;
    const auto best = std::max_element(energies_.begin(), energies_.end());
    double second = 0;
    for (auto other = energies_.begin(); other != energies_.end(); ++other) {
        if (other != best) second = std::max(second, *other);
    }
    // One period on the wrong side of a sign change costs this share of a symbol's energy.
    const double share = 4.0 * (length() - 1) / (length() * length());
    const double lead = *best - second;
    if (lead < kLogOdds * length() || lead < kSignChanges * share * *best / symbols_) return;
    // Noise alone also produces a leader in the end.
    if (*best > 2.0 * length() * symbols_) {
        phase_ = static_cast<int>(best - energies_.begin());
        shown_since_ = summed_since_;
    }
    summed_since_ = pushed_;
    std::fill(energies_.begin(), energies_.end(), 0.0);
    symbols_ = 0;
}

}  // namespace gnss_icd
