// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/tracking/replica_rows.h"

#include "gnss_icd/dsp/conversion.h"

namespace gnss_icd {
namespace {

// It leaves room for the filter's overshoot. The rounding errors lie 47 dB below the replica.
constexpr float kLargestLevel = 64;
constexpr int kRenderedAtOnce = 5 * simd::kBlock;

}  // namespace

ReplicaRows::ReplicaRows(const Replica& replica, bool is_coarse)
    : replica_(&replica),
      unit_(kLargestLevel / replica.largest_level()),
      margin_(replica.tap_reach() + 3),
      step_mask_(is_coarse ? ~1 : ~0) {}

int64_t ReplicaRows::table_step(int64_t step) const {
    return (step + margin_ * Replica::kDelays) & step_mask_;
}

ReplicaRows::View ReplicaRows::view(int64_t period, int64_t step, int count) {
    const int64_t length = ceil_to_int(replica_->samples_per_period()) + 2 * margin_ + 4;
    step = table_step(step);
    const int64_t first = step / Replica::kDelays;
    require(first >= replica_->tap_reach() && first + count + replica_->tap_reach() <= length,
            "the samples lie outside the replica's period");
    auto& table = delays_[step % Replica::kDelays];
    if (!table) {
        const double delay = static_cast<double>(step % Replica::kDelays) / Replica::kDelays;
        fill(table.emplace(length, 1), period, delay - margin_, length);
    }
    return {&*table, first};
}

simd::Rows<const int8_t> ReplicaRows::peek(int64_t step) const {
    step = table_step(step);
    const auto& table = delays_[step % Replica::kDelays];
    return table ? table->from(step / Replica::kDelays) : simd::Rows<const int8_t>{};
}

ReplicaRows::View ReplicaRows::render_piece(int table_number, int64_t period, double position,
                                            int count) {
    auto& table = delays_[table_number];
    if (!table) table.emplace(simd::kLongestPiece + 2 * margin_, 1);
    fill(*table, period, position - margin_, count + 2 * margin_);
    return {&*table, margin_};
}

void ReplicaRows::fill(RowTable<int8_t>& table, int64_t period, double position,
                       int64_t count) const {
    float levels[kRenderedAtOnce];
    int8_t integers[kRenderedAtOnce] = {};
    for (int64_t first = 0; first < count; first += kRenderedAtOnce) {
        const int run = static_cast<int>(std::min<int64_t>(kRenderedAtOnce, count - first));
        replica_->render(period, position + first, run, levels);
        simd::floats_to_integers(levels, run, unit_, 0, integers);
        for (int n = 0; n < run; n += simd::kBlock) {
            simd::deal_levels(integers + n, table.data() + (first + n) / simd::kRows,
                              table.stride());
        }
    }
}

}  // namespace gnss_icd
