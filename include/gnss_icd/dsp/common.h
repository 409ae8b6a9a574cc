// SPDX-License-Identifier: GPL-3.0-or-later
// Types and checks that every kernel uses.
#pragma once

#include <cmath>
#include <complex>
#include <cstdint>
#include <stdexcept>

namespace gnss_icd {

using Sample = std::complex<float>;
using Complex = std::complex<double>;

constexpr double kPi = 3.14159265358979323846;

// The vector loops read, and rewrite unchanged, up to this many floats past the end of a run.
constexpr int kPadding = 64;

// Samples over which code rate and carrier frequency are held constant. One piece of every array
// that a loop touches fits the first-level cache.
constexpr int kPiece = 1024;

// Larger values would overflow a float once correlated and squared, and count as not finite.
constexpr float kLargestSample = 1e12f;

inline void require(bool condition, const char* message) {
    if (!condition) throw std::invalid_argument(message);
}

inline bool is_positive(double value) {
    return std::isfinite(value) && value > 0;
}

// Far beyond any real count, and far enough from the ends of int64 to add to.
inline bool is_period_number(int64_t period) {
    return period > -(int64_t{1} << 50) && period < int64_t{1} << 50;
}

// The remainder with the sign of the divisor.
inline int64_t modulo(int64_t value, int64_t divisor) {
    const int64_t remainder = value % divisor;
    return remainder < 0 ? remainder + divisor : remainder;
}

// std::floor is a library call on the oldest processors that we build for.
inline int64_t floor_to_int(double value) {
    const auto whole = static_cast<int64_t>(value);
    return whole - (whole > value);
}

inline int64_t ceil_to_int(double value) {
    return -floor_to_int(-value);
}

inline double fraction(double value) {
    return value - floor_to_int(value);
}

}  // namespace gnss_icd
