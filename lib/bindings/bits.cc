// SPDX-License-Identifier: GPL-3.0-or-later
// Conversions of one frame's bits, which take numpy several calls each.
#include <array>
#include <string_view>

#include "bindings.h"

namespace gnss_icd::bindings {
namespace {

// IS-GPS-705J, 20.3.5.1
constexpr uint32_t kCrcPolynomial = 0x1864CFB;
constexpr auto kCrcOfBytes = [] {
    std::array<uint32_t, 256> table{};
    for (uint32_t byte = 0; byte < table.size(); ++byte) {
        uint32_t crc = byte << 16;
        for (int n = 0; n < 8; ++n) crc = crc << 1 ^ (crc >> 23 ? kCrcPolynomial : 0);
        table[byte] = crc;
    }
    return table;
}();

uint32_t crc24q(std::string_view bytes) {
    uint32_t crc = 0;
    for (uint8_t byte : bytes) crc = (crc & 0xFFFF) << 8 ^ kCrcOfBytes[crc >> 16 ^ byte];
    return crc;
}

py::bytes fletcher8(std::string_view bytes) {
    uint8_t sums[2] = {0, 0};
    for (uint8_t byte : bytes) sums[0] += byte, sums[1] += sums[0];
    return py::bytes(reinterpret_cast<const char*>(sums), 2);
}

// None unless `values` is a plain row of bits or of finite floats.
py::object plain_soft(py::handle values) {
    const auto converted = [](const auto& row, auto is_plain, auto soft) -> py::object {
        const auto *first = row.data(), *end = first + row.size();
        if (row.ndim() != 1 || !std::all_of(first, end, is_plain)) return py::none();
        Array<float> symbols(row.size());
        std::transform(first, end, symbols.mutable_data(), soft);
        return symbols;
    };
    if (py::isinstance<Array<uint8_t>>(values)) {
        return converted(
            py::reinterpret_borrow<Array<uint8_t>>(values), [](uint8_t bit) { return bit < 2; },
            [](uint8_t bit) { return 1.0f - 2 * bit; });
    }
    if (!py::isinstance<Array<float>>(values)) return py::none();
    return converted(
        py::reinterpret_borrow<Array<float>>(values), [](float e) { return std::abs(e) < 1e30f; },
        [](float symbol) { return symbol; });
}

}  // namespace

void bind_bits(py::module_& module) {
    module.def("crc24q", &crc24q, "data"_a);
    module.def("fletcher8", &fletcher8, "data"_a);
    module.def("plain_soft", &plain_soft, "values"_a);
}

}  // namespace gnss_icd::bindings
