// SPDX-License-Identifier: GPL-3.0-or-later
// From two spectra to the power of their correlation at every lag: the inner loop of the search.
//
// A general FFT would spend most of its time on passes over arrays that do not fit the cache. Here
// the product is formed in the first pass and the power in the last, and nothing is reordered.
//
// The N bins are taken as N / 16 rows of 16. The columns are transformed side by side, one in each
// lane of a vector, and then each row. Lag m + q * N / 16 is output q of row m.
#pragma once

#include <vector>

#include "gnss_icd/dsp/plane_buffer.h"

namespace gnss_icd {

class LagTransform {
public:
    static constexpr int kColumns = 16;

    struct Plan {
        int rows;
        std::vector<int> radices;
        std::vector<Sample> column_turns;  // exp(2 pi j n / rows)
        std::vector<int> places;           // where the columns' transforms leave each row
        // exp(2 pi j column m / N), as the product of one for m / 16 and one for m % 16.
        std::vector<Sample> coarse_turns;
        float fine_re[kColumns][kColumns];
        float fine_im[kColumns][kColumns];
    };

    // `size` is a multiple of 256, and a power of two times 1, 3 or 5. `lags` is that or its half.
    LagTransform(int size, int lags);

    // power[n] += |sum over k of a[k] * conj(b[k]) * exp(2 pi j k n / size)|^2
    // `scratch` has `size` samples. Calls with different ones may run side by side.
    void add_power(simd::ConstPlanes a, simd::ConstPlanes b, PlaneBuffer& scratch,
                   float* power) const;

    const Plan& plan() const { return plan_; }
    bool is_halved() const { return is_halved_; }

private:
    Plan plan_;
    bool is_halved_;
};

}  // namespace gnss_icd
