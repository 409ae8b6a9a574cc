// SPDX-License-Identifier: GPL-3.0-or-later
// Storage for values that are dealt into rows, as row_simd.h describes.
#pragma once

#include <hwy/aligned_allocator.h>

#include <algorithm>
#include <array>
#include <new>

#include "gnss_icd/dsp/row_simd.h"

namespace gnss_icd {

template <typename Value>
class RowTable {
public:
    // Each of the `planes` holds `size` values, and room for the loops to read past them.
    RowTable(int64_t size, int planes)
        : stride_(stride_for(size)),
          values_(hwy::AllocateAligned<Value>(static_cast<size_t>(planes * plane_size()))) {
        if (!values_) throw std::bad_alloc();
        std::fill_n(values_.get(), planes * plane_size(), Value());
        for (size_t n = 0; n < offsets_.size(); ++n) {
            offsets_[n] = static_cast<int32_t>(n % simd::kRows * stride_ + n / simd::kRows);
        }
    }

    int64_t stride() const { return stride_; }
    int64_t plane_size() const { return simd::kRows * stride_; }
    Value* data() { return values_.get(); }

    // The first plane, from value `first` on.
    simd::Rows<const Value> from(uint64_t first) const {
        return {values_.get() + first / simd::kRows, &offsets_[first % simd::kRows]};
    }

private:
    // An odd multiple of 128 bytes spreads the rows evenly over the cache's sets.
    static int64_t stride_for(int64_t size) {
        constexpr int64_t kUnit = 128 / sizeof(Value);
        return (((size / simd::kRows + 2 * simd::kBlockColumns) / kUnit + 1) | 1) * kUnit;
    }

    int64_t stride_;
    hwy::AlignedFreeUniquePtr<Value[]> values_;
    std::array<int32_t, 3 * simd::kRows> offsets_;
};

}  // namespace gnss_icd
