// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/dsp/conversion.h"

#include <limits>

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/conversion.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace gnss_icd {
namespace simd {
namespace HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// Each converts whole vectors from `n` on, and returns where it stopped.
template <typename Floats, typename Integer>
HWY_INLINE int64_t widen(Floats d, const Integer* in, int64_t n, int64_t count, float zero,
                         float scale, float* out) {
    const auto lanes = static_cast<int64_t>(hn::Lanes(d));
    for (; n + lanes <= count; n += lanes) {
        const auto narrow = hn::LoadU(hn::Rebind<Integer, Floats>(), in + n);
        const auto value = hn::ConvertTo(d, hn::PromoteTo(hn::RebindToSigned<Floats>(), narrow));
        hn::StoreU(hn::Mul(hn::Sub(value, hn::Set(d, zero)), hn::Set(d, scale)), d, out + n);
    }
    return n;
}

template <typename Floats, typename Integer>
HWY_INLINE int64_t narrow(Floats d, const float* in, int64_t n, int64_t count, float scale,
                          float zero, Integer* out) {
    const hn::Rebind<Integer, Floats> integers;
    const auto lowest = hn::Set(d, std::numeric_limits<Integer>::min());
    const auto highest = hn::Set(d, std::numeric_limits<Integer>::max());
    const auto lanes = static_cast<int64_t>(hn::Lanes(d));
    for (; n + lanes <= count; n += lanes) {
        const auto value = hn::LoadU(d, in + n);
        const auto number = hn::IfThenElseZero(hn::Eq(value, value), value);
        const auto scaled = hn::MulAdd(number, hn::Set(d, scale), hn::Set(d, zero));
        const auto rounded = hn::NearestInt(hn::Min(hn::Max(scaled, lowest), highest));
        hn::StoreU(hn::DemoteTo(integers, rounded), integers, out + n);
    }
    return n;
}

template <typename Floats, typename Integer>
HWY_INLINE int interleave(Floats d, ConstPlanes in, int n, int count, float scale, Integer* out) {
    const hn::Rebind<Integer, Floats> integers;
    const auto rounded = [&](const float* from) HWY_ATTR {
        // NearestInt and DemoteTo both saturate, so the values need no clamping.
        return hn::DemoteTo(integers,
                            hn::NearestInt(hn::Mul(hn::LoadU(d, from), hn::Set(d, scale))));
    };
    const auto lanes = static_cast<int>(hn::Lanes(d));
    for (; n + lanes <= count; n += lanes) {
        hn::StoreInterleaved2(rounded(in.re + n), rounded(in.im + n), integers, out + 2 * n);
    }
    return n;
}

template <typename Floats, typename Integer>
HWY_INLINE int64_t rescale(Floats d, const Integer* in, int64_t n, int64_t count, float scale,
                           Sample offset, int16_t* out) {
    const hn::Rebind<int16_t, Floats> shorts;
    const auto lanes = static_cast<int64_t>(hn::Lanes(d));
    const auto re = hn::Set(d, offset.real()), im = hn::Set(d, offset.imag());
    for (; n + lanes <= count; n += lanes) {
        const auto narrow = hn::LoadU(hn::Rebind<Integer, Floats>(), in + n);
        const auto value = hn::ConvertTo(d, hn::PromoteTo(hn::RebindToSigned<Floats>(), narrow));
        const auto offsets = lanes > 1 ? hn::OddEven(im, re) : n % 2 ? im : re;
        hn::StoreU(
            hn::DemoteTo(shorts, hn::NearestInt(hn::MulAdd(value, hn::Set(d, scale), offsets))),
            shorts, out + n);
    }
    return n;
}

// The usual gains and offsets are whole numbers, which need no floats.
template <typename Integer>
HWY_INLINE int64_t rescale_whole(const Integer* in, int64_t count, float scale, Sample offset,
                                 int16_t* out) {
    const hn::ScalableTag<int16_t> d;
    const auto lanes = static_cast<int64_t>(hn::Lanes(d));
    const auto is_whole = [](float value, float most) {
        return std::abs(value) <= most && value == std::trunc(value);
    };
    if (lanes == 1 || scale < 1 || !is_whole(scale, sizeof(Integer) == 1 ? 128 : 1) ||
        !is_whole(offset.real(), 32767) || !is_whole(offset.imag(), 32767)) {
        return 0;
    }
    const auto all = [d](float value) HWY_ATTR { return hn::Set(d, static_cast<int16_t>(value)); };
    const auto factor = all(scale), offsets = hn::OddEven(all(offset.imag()), all(offset.real()));
    int64_t n = 0;
    for (; n + lanes <= count; n += lanes) {
        const auto narrow = hn::LoadU(hn::Rebind<Integer, decltype(d)>(), in + n);
        if constexpr (sizeof(Integer) == 1) {
            hn::StoreU(hn::SaturatedAdd(hn::Mul(hn::PromoteTo(d, narrow), factor), offsets), d,
                       out + n);
        } else {
            hn::StoreU(hn::SaturatedAdd(narrow, offsets), d, out + n);
        }
    }
    return n;
}

// Highway dispatches plain functions only, so each integer type gets its own.
#define GNSS_ICD_CONVERSIONS(Integer)                                                              \
    void widen_##Integer(const Integer* in, int64_t count, float zero, float scale, float* out) {  \
        const int64_t done = widen(hn::ScalableTag<float>(), in, 0, count, zero, scale, out);      \
        widen(hn::CappedTag<float, 1>(), in, done, count, zero, scale, out);                       \
    }                                                                                              \
    void narrow_##Integer(const float* in, int64_t count, float scale, float zero, Integer* out) { \
        const int64_t done = narrow(hn::ScalableTag<float>(), in, 0, count, scale, zero, out);     \
        narrow(hn::CappedTag<float, 1>(), in, done, count, scale, zero, out);                      \
    }                                                                                              \
    void interleave_##Integer(ConstPlanes in, int count, float scale, Integer* out) {              \
        const int done = interleave(hn::ScalableTag<float>(), in, 0, count, scale, out);           \
        interleave(hn::CappedTag<float, 1>(), in, done, count, scale, out);                        \
    }                                                                                              \
    void rescale_##Integer(const Integer* in, int64_t count, float scale, Sample offset,           \
                           int16_t* out) {                                                         \
        int64_t done = rescale_whole(in, 2 * count, scale, offset, out);                           \
        done = rescale(hn::ScalableTag<float>(), in, done, 2 * count, scale, offset, out);         \
        rescale(hn::CappedTag<float, 1>(), in, done, 2 * count, scale, offset, out);               \
    }
GNSS_ICD_CONVERSIONS(int8_t)
GNSS_ICD_CONVERSIONS(uint8_t)
GNSS_ICD_CONVERSIONS(int16_t)
#undef GNSS_ICD_CONVERSIONS

}  // namespace HWY_NAMESPACE
}  // namespace simd
}  // namespace gnss_icd
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gnss_icd::simd {

#define GNSS_ICD_DISPATCH(Integer)                                                             \
    HWY_EXPORT(widen_##Integer);                                                               \
    HWY_EXPORT(narrow_##Integer);                                                              \
    template <>                                                                                \
    void integers_to_floats(const Integer* in, int64_t count, float zero, float scale,         \
                            float* out) {                                                      \
        HWY_DYNAMIC_DISPATCH(widen_##Integer)(in, count, zero, scale, out);                    \
    }                                                                                          \
    template <>                                                                                \
    void floats_to_integers(const float* in, int64_t count, float scale, float zero,           \
                            Integer* out) {                                                    \
        HWY_DYNAMIC_DISPATCH(narrow_##Integer)(in, count, scale, zero, out);                   \
    }                                                                                          \
    HWY_EXPORT(interleave_##Integer);                                                          \
    template <>                                                                                \
    void planes_to_integers(ConstPlanes in, int count, float scale, Integer* out) {            \
        HWY_DYNAMIC_DISPATCH(interleave_##Integer)(in, count, scale, out);                     \
    }                                                                                          \
    HWY_EXPORT(rescale_##Integer);                                                             \
    template <>                                                                                \
    void rescale(const Integer* in, int64_t count, float scale, Sample offset, int16_t* out) { \
        HWY_DYNAMIC_DISPATCH(rescale_##Integer)(in, count, scale, offset, out);                \
    }
GNSS_ICD_DISPATCH(int8_t)
GNSS_ICD_DISPATCH(uint8_t)
GNSS_ICD_DISPATCH(int16_t)

}  // namespace gnss_icd::simd
#endif
