// SPDX-License-Identifier: GPL-3.0-or-later
// The numbers in one satellite's line of RINEX 3 observations.
#pragma once

#include <string_view>

namespace gnss_icd {

// The satellite's number, and each column's value and loss-of-lock flag. A blank is zero. Whatever
// is not plain digits that fill their field to its end is NaN, and left to a slower reader.
void read_observation_line(std::string_view line, int columns, double* number, double* values,
                           double* flags);

}  // namespace gnss_icd
