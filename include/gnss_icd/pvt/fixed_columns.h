// SPDX-License-Identifier: GPL-3.0-or-later
// The numbers in the lines of RINEX files.
#pragma once

#include <string_view>

namespace gnss_icd {

// Of a line of RINEX 3 observations: the satellite's number, and each column's value and
// loss-of-lock flag. A blank is zero. Whatever is not plain digits that fill their field to its end
// is NaN, and left to a slower reader.
void read_observation_line(std::string_view line, int columns, double* number, double* values,
                           double* flags);

// The four numbers of 19 columns that follow the `indent`. A blank is NaN. Whatever is not a plain
// number is infinite, and left to a slower reader.
void read_navigation_line(std::string_view line, size_t indent, double* values);

}  // namespace gnss_icd
