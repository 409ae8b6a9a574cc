// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"
#include "gnss_icd/fec/affine_code.h"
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
    py::class_<AffineCode>(module, "AffineCode")
        .def(py::init([](const Array<uint8_t>& of_zeros, const Array<uint8_t>& of_ones) {
                 require(of_ones.ndim() == 2 && of_ones.shape(1) == of_zeros.size() &&
                             of_ones.size() > 0 && of_ones.size() < 1 << 30,
                         "each bit of a frame needs a codeword");
                 return AffineCode(of_zeros.data(), of_ones.data(), of_ones.shape(0),
                                   of_zeros.size());
             }),
             "of_zeros"_a, "of_ones"_a)
        .def(
            "encode",
            [](const AffineCode& self, const Array<uint8_t>& frames, Array<uint8_t>& out) {
                const int64_t count = frames.size() / self.plain();
                require(frames.size() % self.plain() == 0 && out.size() == count * self.coded(),
                        "both arrays must hold the same whole frames");
                uint8_t* to = out.mutable_data();
                const py::gil_scoped_release release;
                for (int64_t n = 0; n < count; ++n) {
                    self.encode(frames.data() + n * self.plain(), to + n * self.coded());
                }
            },
            "frames"_a, "out"_a.noconvert());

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
