// SPDX-License-Identifier: GPL-3.0-or-later
// Vectors of complex numbers. Highway includes this once for each instruction set.
#if defined(GNSS_ICD_COMPLEX_VECTORS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef GNSS_ICD_COMPLEX_VECTORS_INL_H
#undef GNSS_ICD_COMPLEX_VECTORS_INL_H
#else
#define GNSS_ICD_COMPLEX_VECTORS_INL_H
#endif

#include <hwy/highway.h>

#include "gnss_icd/dsp/simd.h"

// An array of vectors stays in registers only if each index is a constant.
#define GNSS_ICD_UNROLLED _Pragma("GCC unroll 16")

HWY_BEFORE_NAMESPACE();
namespace gnss_icd {
namespace simd {
namespace HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
// Sixteen lanes at most, so that the lengths promised in the headers are whole vectors everywhere.
using Floats = hn::CappedTag<float, 16>;
using Vector = hn::Vec<Floats>;
constexpr int kLanes = hn::MaxLanes(Floats());

struct Phasors {
    Vector re;
    Vector im;

    // Implicit ones would be compiled for no particular instruction set.
    HWY_INLINE Phasors() {}
    HWY_INLINE Phasors(Vector real, Vector imaginary) : re(real), im(imaginary) {}
};

HWY_INLINE Phasors load(ConstPlanes from) {
    return {hn::LoadU(Floats(), from.re), hn::LoadU(Floats(), from.im)};
}

HWY_INLINE void store(Phasors value, Planes to) {
    hn::StoreU(value.re, Floats(), to.re);
    hn::StoreU(value.im, Floats(), to.im);
}

HWY_INLINE Phasors repeat(Sample value) {
    return {hn::Set(Floats(), value.real()), hn::Set(Floats(), value.imag())};
}

HWY_INLINE Sample total(Phasors value) {
    return {hn::GetLane(hn::SumOfLanes(Floats(), value.re)),
            hn::GetLane(hn::SumOfLanes(Floats(), value.im))};
}

HWY_INLINE Phasors operator+(Phasors a, Phasors b) {
    return {hn::Add(a.re, b.re), hn::Add(a.im, b.im)};
}

HWY_INLINE Phasors operator-(Phasors a, Phasors b) {
    return {hn::Sub(a.re, b.re), hn::Sub(a.im, b.im)};
}

HWY_INLINE Phasors operator*(Phasors a, Phasors b) {
    return {hn::NegMulAdd(a.im, b.im, hn::Mul(a.re, b.re)),
            hn::MulAdd(a.re, b.im, hn::Mul(a.im, b.re))};
}

HWY_INLINE Phasors times_conjugate(Phasors a, Phasors b) {
    return {hn::MulAdd(a.im, b.im, hn::Mul(a.re, b.re)),
            hn::NegMulAdd(a.re, b.im, hn::Mul(a.im, b.re))};
}

// a + j b and a - j b
HWY_INLINE Phasors plus_j(Phasors a, Phasors b) {
    return {hn::Sub(a.re, b.im), hn::Add(a.im, b.re)};
}

HWY_INLINE Phasors minus_j(Phasors a, Phasors b) {
    return {hn::Add(a.re, b.im), hn::Sub(a.im, b.re)};
}

HWY_INLINE Phasors scaled(Phasors a, float factor) {
    const Vector factors = hn::Set(Floats(), factor);
    return {hn::Mul(a.re, factors), hn::Mul(a.im, factors)};
}

HWY_INLINE Phasors add_scaled(Phasors sum, Phasors a, Vector factors) {
    return {hn::MulAdd(a.re, factors, sum.re), hn::MulAdd(a.im, factors, sum.im)};
}

HWY_INLINE Phasors add_scaled(Phasors sum, Phasors a, float factor) {
    return add_scaled(sum, a, hn::Set(Floats(), factor));
}

}  // namespace HWY_NAMESPACE
}  // namespace simd
}  // namespace gnss_icd
HWY_AFTER_NAMESPACE();

#endif
