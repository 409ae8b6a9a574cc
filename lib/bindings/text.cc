// SPDX-License-Identifier: GPL-3.0-or-later
// Reads the numbers of many lines of RINEX at once.
#include <cmath>
#include <string_view>

#include "bindings.h"
#include "gnss_icd/pvt/fixed_columns.h"

namespace gnss_icd::bindings {

void bind_text(py::module_& module) {
    module.def(
        "navigation_fields",
        [](const std::vector<std::string_view>& lines, size_t indent) {
            Array<double> values(std::array<size_t, 2>{lines.size(), 4});
            double* value = values.mutable_data();
            for (size_t n = 0; n < lines.size(); ++n) {
                read_navigation_line(lines[n], indent, value + 4 * n);
            }
            return values;
        },
        "lines"_a, "indent"_a);
    module.def(
        "observation_fields",
        [](const std::vector<std::string_view>& lines, int columns) {
            require(columns >= 0, "the count of columns cannot be negative");
            const py::ssize_t count = lines.size(), width = columns;
            Array<uint8_t> letters(count);
            Array<double> numbers(count), values({count, width}), flags({count, width});
            uint8_t* letter = letters.mutable_data();
            double *number = numbers.mutable_data(), *value = values.mutable_data(),
                   *flag = flags.mutable_data();
            for (py::ssize_t n = 0; n < count; ++n) {
                letter[n] = lines[n].empty() ? ' ' : lines[n][0];
                read_observation_line(lines[n], columns, number + n, value + n * width,
                                      flag + n * width);
            }
            return py::make_tuple(letters, numbers, values, flags);
        },
        "lines"_a, "columns"_a);
}

}  // namespace gnss_icd::bindings
