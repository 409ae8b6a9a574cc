// SPDX-License-Identifier: GPL-3.0-or-later
// LagTransform in 16-bit integers, of which a vector holds twice as many.
//
// It cannot overflow. After two passes, each value is a sum of products over one comb of bins, so
// the norms of the two spectra over such combs bound it (Cauchy and Schwarz). The spectra are
// scaled by those norms, and the input of each later pass is divided by its radix.
#pragma once

#include <vector>

#include "gnss_icd/acquisition/lag_transform.h"

namespace gnss_icd {

struct IntegerPlanes {
    const int16_t* re;
    const int16_t* im;

    IntegerPlanes operator+(int64_t offset) const { return {re + offset, im + offset}; }
};

class IntegerBuffer {
public:
    explicit IntegerBuffer(int64_t size);
    IntegerBuffer(const PlaneBuffer& floats, float gain);

    int64_t size() const { return size_; }
    int16_t* data() { return values_.get(); }
    IntegerPlanes planes() const { return {values_.get(), values_.get() + size_}; }

private:
    int64_t size_;
    hwy::AlignedFreeUniquePtr<int16_t[]> values_;
};

// Spectra that share one gain, so that their powers can be added.
struct IntegerSpectra {
    std::vector<IntegerBuffer> buffers;
    float gain = 0;
};

class IntegerLagTransform {
public:
    static constexpr int kColumns = LagTransform::kColumns;
    // add_power counts in this unit, for one step of its integers.
    static constexpr double kStepPower = 65536.0 * 65536.0;
    // The mean power that rounding adds to a lag, nearly all of it in the last pass.
    static constexpr double kRoundingPower = 6 * kStepPower;

    // In units of 2^-15. Each part is there twice, since 32 bits are quicker to broadcast.
    struct Turn {
        int16_t re[2];
        int16_t im[2];
    };

    struct Plan {
        int rows;
        std::vector<int> radices;
        std::vector<std::vector<Turn>> turns;  // of each pass, in the order of their use
        std::vector<int> places;               // as in LagTransform, but in the order of the lanes
        std::vector<Turn> coarse_turns;
        int16_t fine_re[kColumns][kColumns];
        int16_t fine_im[kColumns][kColumns];
    };

    explicit IntegerLagTransform(const LagTransform& floats);

    // As large as is safe for any circular shift. There are none if all the floats are zeros.
    IntegerSpectra quantize(const std::vector<PlaneBuffer>& spectra) const;
    // The factor from add_power's result to LagTransform's.
    double power_unit(const IntegerSpectra& a, const IntegerSpectra& b) const;

    void add_power(IntegerPlanes a, IntegerPlanes b, IntegerBuffer& scratch, float* power) const;

private:
    Plan plan_;
    bool is_halved_;
    int comb_teeth_;
};

}  // namespace gnss_icd
