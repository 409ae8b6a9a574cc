// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/pvt/fixed_columns.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdint>

namespace gnss_icd {
namespace {

double plain_number(std::string_view line, size_t start, size_t width) {
    const size_t end = std::min(start + width, line.size());
    size_t n = start;
    while (n < end && line[n] == ' ') ++n;
    if (n >= end) return 0;
    const bool is_negative = line[n] == '-';
    int64_t digits = 0, divisor = 0;
    for (n += is_negative; n < end; ++n) {
        if (const unsigned digit = line[n] - '0'; digit < 10) {
            digits = 10 * digits + digit;
            divisor *= 10;
        } else if (line[n] == '.' && !divisor) {
            divisor = 1;
        } else {
            return NAN;
        }
    }
    if (end < start + width || line[end - 1] < '0') return NAN;
    // Both are exact, so the quotient is rounded as by strtod.
    return static_cast<double>(is_negative ? -digits : digits) / std::max<int64_t>(divisor, 1);
}

constexpr size_t kFortranWidth = 19;

double fortran_number(std::string_view field) {
    field.remove_prefix(std::min(field.find_first_not_of(' '), field.size()));
    if (field.empty()) return NAN;
    char text[kFortranWidth];
    const char* end = std::replace_copy(field.begin(), field.end(), text, 'D', 'E');
    double value = INFINITY;
    const bool is_whole = std::from_chars(text, end, value).ptr == end;
    return is_whole && std::abs(value) < 1e30 ? value : INFINITY;
}

// Takes off its end. A character of several bytes would shift the columns.
bool trim_if_ascii(std::string_view& line) {
    if (!line.empty() && line.back() == '\n') line.remove_suffix(1);
    char bits = 0;
    for (char each : line) bits |= each;
    return !(bits & 0x80);
}

}  // namespace

void read_navigation_line(std::string_view line, size_t indent, double* values) {
    const bool is_ascii = trim_if_ascii(line);
    for (size_t n = 0; n < 4; ++n) {
        const size_t start = std::min(indent + n * kFortranWidth, line.size());
        values[n] = is_ascii ? fortran_number(line.substr(start, kFortranWidth)) : INFINITY;
    }
}

void read_observation_line(std::string_view line, int columns, double* number, double* values,
                           double* flags) {
    const bool is_ascii = trim_if_ascii(line);
    *number = is_ascii ? plain_number(line, 1, 2) : NAN;
    for (int n = 0; n < columns; ++n) {
        values[n] = is_ascii ? plain_number(line, 3 + 16 * n, 14) : NAN;
        flags[n] = is_ascii ? plain_number(line, 17 + 16 * n, 1) : NAN;
    }
}

}  // namespace gnss_icd
