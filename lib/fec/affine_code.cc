// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/fec/affine_code.h"

#include <algorithm>

namespace gnss_icd {

AffineCode::AffineCode(const uint8_t* of_zeros, const uint8_t* of_ones, int plain, int coded)
    : plain_(plain), constant_(of_zeros, of_zeros + coded) {
    const auto depends = [&](int from, int to) {
        return of_ones[from * coded + to] != of_zeros[to];
    };
    for (int to = 0; to < coded; ++to) {
        int terms = 0, last = 0;
        for (int from = 0; from < plain; ++from) {
            if (depends(from, to)) ++terms, last = from;
        }
        if (terms > 1) checks_.push_back(to);
        if (terms != 1) continue;
        Run* run =
            runs_.empty() || runs_.back().to + runs_.back().count != to ? nullptr : &runs_.back();
        if (run && run->count == 1) run->step = last - run->from;
        if (run && run->from + run->count * run->step == last) {
            ++run->count;
        } else {
            runs_.push_back({to, last, 1, 1});
        }
    }
    for (size_t first = 0; first < checks_.size(); first += kGroupBits) {
        std::vector<Term>& terms = groups_.emplace_back();
        for (int from = 0; from < plain; ++from) {
            Term term{from, {}};
            for (size_t n = 0; n < std::min<size_t>(kGroupBits, checks_.size() - first); ++n) {
                term.bits[n / 64] |= uint64_t{depends(from, checks_[first + n])} << n % 64;
            }
            if (term.bits != Group{}) terms.push_back(term);
        }
    }
}

void AffineCode::encode(const uint8_t* __restrict frame, uint8_t* __restrict out) const {
    const int size = coded();
    std::fill_n(out, size, 0);
    for (const auto [to, from, step, count] : runs_) {
        if (step == 1) {
            std::copy_n(frame + from, count, out + to);
        } else {
            for (int n = 0; n < count; ++n) out[to + n] = frame[from + n * step];
        }
    }
    const int *place = checks_.data(), *end = place + checks_.size();
    for (const std::vector<Term>& terms : groups_) {
        Group sums{};
        for (const Term& each : terms) {
            const uint64_t mask = -uint64_t{frame[each.from]};
            for (size_t n = 0; n < sums.size(); ++n) sums[n] ^= each.bits[n] & mask;
        }
        for (uint64_t word : sums) {
            for (int n = 0; n < 64 && place != end; ++n, word >>= 1) out[*place++] = word & 1;
        }
    }
    const uint8_t* __restrict constant = constant_.data();
    for (int n = 0; n < size; ++n) out[n] ^= constant[n];
}

}  // namespace gnss_icd
