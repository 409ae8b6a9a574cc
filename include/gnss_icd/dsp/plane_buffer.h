// SPDX-License-Identifier: GPL-3.0-or-later
// Aligned, padded storage for complex planes.
#pragma once

#include <hwy/aligned_allocator.h>

#include <algorithm>
#include <new>

#include "gnss_icd/dsp/simd.h"

namespace gnss_icd {

class PlaneBuffer {
public:
    explicit PlaneBuffer(int64_t size)
        : size_(size),
          stride_((size / kPadding + 2) * kPadding),
          floats_(hwy::AllocateAligned<float>(static_cast<size_t>(2 * stride_))) {
        if (!floats_) throw std::bad_alloc();
        clear();
    }

    int64_t size() const { return size_; }
    void clear() { std::fill_n(floats_.get(), 2 * stride_, 0.0f); }
    simd::Planes planes() { return {floats_.get(), floats_.get() + stride_}; }
    simd::ConstPlanes planes() const { return {floats_.get(), floats_.get() + stride_}; }

private:
    int64_t size_;
    int64_t stride_;
    hwy::AlignedFreeUniquePtr<float[]> floats_;
};

}  // namespace gnss_icd
