// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"
#include "gnss_icd/fec/ldpc.h"
#include "gnss_icd/fec/ldpc64.h"
#include "gnss_icd/fec/viterbi.h"

namespace gnss_icd::bindings {
namespace {

template <typename Decoder>
py::object decode_ldpc(const Decoder& self, const Array<float>& beliefs, int max_passes) {
    const auto codeword = without_gil([&] { return self.decode(to_vector(beliefs), max_passes); });
    if (!codeword) return py::none();
    return to_array(*codeword);
}

}  // namespace

void bind_decoders(py::module_& module) {
    py::class_<Viterbi>(module, "Viterbi")
        .def(py::init<int>(), "delay"_a)
        .def(
            "push",
            [](Viterbi& self, const Array<float>& symbols) {
                std::vector<uint8_t> bits;
                without_gil([&] { self.push(symbols.data(), symbols.size(), bits); });
                return to_array(bits);
            },
            "symbols"_a)
        .def("pending", [](const Viterbi& self) { return to_array(self.pending()); });

    py::class_<LdpcDecoder>(module, "LdpcDecoder")
        .def(py::init<std::vector<std::vector<int>>, int>(), "checks"_a, "length"_a)
        .def("decode", &decode_ldpc<LdpcDecoder>, "beliefs"_a, "max_passes"_a);

    py::class_<Ldpc64Decoder>(module, "Ldpc64Decoder")
        .def(py::init<std::vector<Ldpc64Decoder::Check>, int>(), "checks"_a, "symbols"_a)
        .def("decode", &decode_ldpc<Ldpc64Decoder>, "beliefs"_a, "max_passes"_a);
    module.def("gf64_product", &gf64_product, "a"_a, "b"_a);
}

}  // namespace gnss_icd::bindings
