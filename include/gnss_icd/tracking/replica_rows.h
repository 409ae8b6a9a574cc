// SPDX-License-Identifier: GPL-3.0-or-later
// A replica as the 8-bit rows that tracking reads.
#pragma once

#include <optional>

#include "gnss_icd/dsp/replica.h"
#include "gnss_icd/tracking/row_table.h"

namespace gnss_icd {

class ReplicaRows {
public:
    struct View {
        const RowTable<int8_t>* table;
        int64_t first;
        // The replica that leads by so many samples, up to its tap_reach().
        simd::Rows<const int8_t> tap(int lead) const { return table->from(first + lead); }
    };

    // The replica must outlive this object. With `is_coarse`, only every second fractional delay is
    // tabulated, which halves the memory.
    ReplicaRows(const Replica& replica, bool is_coarse);

    // The integer that stands for a level of one.
    float unit() const { return unit_; }

    // `count` samples from a position that is a multiple of 1 / Replica::kDelays, given in these
    // steps. They must lie in the period, give or take a sample.
    View view(int64_t period, int64_t step, int count);

    // Where view() would start, for prefetching; null if that delay is not rendered yet.
    simd::Rows<const int8_t> peek(int64_t step) const;

    // A long code is rendered for each piece, at any position, into one of Replica::kDelays tables.
    // The view lasts until the next call for that table.
    View render_piece(int table_number, int64_t period, double position, int count);

private:
    // Counted from the start of the tables, and rounded down to a delay that is tabulated.
    int64_t table_step(int64_t step) const;
    void fill(RowTable<int8_t>& table, int64_t period, double position, int64_t count) const;

    const Replica* replica_;
    float unit_;
    int margin_;
    int64_t step_mask_;
    // Each is rendered when it is first asked for.
    std::optional<RowTable<int8_t>> delays_[Replica::kDelays];
};

}  // namespace gnss_icd
