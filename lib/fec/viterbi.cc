// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/fec/viterbi.h"

#include <algorithm>

namespace gnss_icd {
namespace {

// 171 and 133 octal, mirrored because the newest bit is the lowest.
constexpr unsigned kG1 = 0117;
constexpr unsigned kG2 = 0155;
constexpr float kLargestSymbol = 1e30f;

constexpr std::array<uint8_t, 128> make_outputs() {
    std::array<uint8_t, 128> outputs{};
    for (unsigned window = 0; window < outputs.size(); ++window) {
        outputs[window] = 2 * __builtin_parity(window & kG1) + __builtin_parity(window & kG2);
    }
    return outputs;
}
constexpr std::array<uint8_t, 128> kOutputs = make_outputs();

}  // namespace

Viterbi::Viterbi(int delay) : delay_(delay) {
    require(delay >= 1 && delay <= 63, "the decision delay must be 1 to 63 bits");
}

void Viterbi::push(const float* symbols, int64_t count, std::vector<uint8_t>& bits) {
    for (int64_t n = 0; n < count; ++n) {
        // What is not a number says nothing.
        const float symbol = std::abs(symbols[n]) < kLargestSymbol ? symbols[n] : 0;
        has_first_ = !has_first_;
        if (has_first_) {
            first_ = symbol;
            continue;
        }
        step(first_, symbol);
        if (++steps_ > delay_) bits.push_back(paths_[best_] >> delay_ & 1);
    }
}

void Viterbi::step(float first, float second) {
    const float of_first[2] = {std::max(-first, 0.0f), std::max(first, 0.0f)};
    const float of_second[2] = {std::max(-second, 0.0f), std::max(second, 0.0f)};
    float branches[4];
    for (int n = 0; n < 4; ++n) branches[n] = of_first[n / 2] + of_second[n % 2];

    const auto costs = costs_;
    const auto paths = paths_;
    for (int state = 0; state < kStates; ++state) {
        const int low = state / 2, high = low + kStates / 2;
        const float from_low = costs[low] + branches[kOutputs[state]];
        const float from_high = costs[high] + branches[kOutputs[state + kStates]];
        costs_[state] = std::min(from_low, from_high);
        paths_[state] = paths[low + (from_high < from_low) * (kStates / 2)] << 1 | (state & 1);
    }
    best_ = static_cast<int>(std::min_element(costs_.begin(), costs_.end()) - costs_.begin());
    const float least = costs_[best_];
    for (float& cost : costs_) cost -= least;
}

std::vector<uint8_t> Viterbi::pending() const {
    std::vector<uint8_t> bits;
    for (int64_t age = std::min<int64_t>(steps_, delay_) - 1; age >= 0; --age) {
        bits.push_back(paths_[best_] >> age & 1);
    }
    return bits;
}

}  // namespace gnss_icd
