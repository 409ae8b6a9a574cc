// SPDX-License-Identifier: GPL-3.0-or-later
// The small DFTs of both lag transforms. Highway includes this once for each instruction set.
#if defined(GNSS_ICD_BUTTERFLY_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef GNSS_ICD_BUTTERFLY_INL_H
#undef GNSS_ICD_BUTTERFLY_INL_H
#else
#define GNSS_ICD_BUTTERFLY_INL_H
#endif

#include "dsp/complex_vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gnss_icd {
namespace simd {
namespace HWY_NAMESPACE {

HWY_INLINE Phasors turned(Phasors a, float cos, float sin) {
    return a * repeat(Sample(cos, sin));
}

// An inverse DFT of a few vectors, in place.
template <int kRadix, typename Values>
HWY_INLINE void butterfly(Values* x) {
    if constexpr (kRadix == 2) {
        const Values sum = x[0] + x[1];
        x[1] = x[0] - x[1];
        x[0] = sum;
    } else if constexpr (kRadix == 3 || kRadix == 5) {
        // Inputs n and radix - n share a cosine, and have opposite sines.
        Values sums[2], differences[2], first = x[0];
        GNSS_ICD_UNROLLED for (int n = 0; n < kRadix / 2; ++n) {
            sums[n] = x[n + 1] + x[kRadix - 1 - n];
            differences[n] = x[n + 1] - x[kRadix - 1 - n];
            x[0] = x[0] + sums[n];
        }
        GNSS_ICD_UNROLLED for (int k = 1; k <= kRadix / 2; ++k) {
            const double angle = 2 * kPi * k / kRadix;
            Values even = add_scaled(first, sums[0], std::cos(angle));
            Values odd = scaled(differences[0], std::sin(angle));
            if constexpr (kRadix == 5) {
                even = add_scaled(even, sums[1], std::cos(2 * angle));
                odd = add_scaled(odd, differences[1], std::sin(2 * angle));
            }
            x[k] = plus_j(even, odd);
            x[kRadix - k] = minus_j(even, odd);
        }
    } else if constexpr (kRadix == 4) {
        const Values a = x[0] + x[2], b = x[0] - x[2], c = x[1] + x[3], d = x[1] - x[3];
        x[0] = a + c;
        x[1] = plus_j(b, d);
        x[2] = a - c;
        x[3] = minus_j(b, d);
    } else {
        constexpr int kOuter = kRadix / 4;
        Values middle[4][kOuter];
        GNSS_ICD_UNROLLED for (int n = 0; n < kOuter; ++n) {
            Values four[4] = {x[n], x[n + kOuter], x[n + 2 * kOuter], x[n + 3 * kOuter]};
            butterfly<4>(four);
            GNSS_ICD_UNROLLED for (int k = 0; k < 4; ++k) {
                const double angle = 2 * kPi * k * n / kRadix;
                middle[k][n] =
                    k * n == 0 ? four[k] : turned(four[k], std::cos(angle), std::sin(angle));
            }
        }
        GNSS_ICD_UNROLLED for (int k = 0; k < 4; ++k) {
            butterfly<kOuter>(middle[k]);
            GNSS_ICD_UNROLLED for (int n = 0; n < kOuter; ++n) x[k + 4 * n] = middle[k][n];
        }
    }
}

}  // namespace HWY_NAMESPACE
}  // namespace simd
}  // namespace gnss_icd
HWY_AFTER_NAMESPACE();

#endif
