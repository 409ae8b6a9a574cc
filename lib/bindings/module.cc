// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"
#include "gnss_icd/dsp/simd.h"

PYBIND11_MODULE(_kernels, module) {
    using namespace gnss_icd;
    using namespace gnss_icd::bindings;
    module.doc() = "The C++ kernels. include/gnss_icd documents them.";
    module.attr("PIECE") = kPiece;
    module.def("simd_targets", &simd::targets);
    module.def("use_simd_target", &simd::use_target, "name"_a);
    bind_bits(module);
    bind_conversion(module);
    bind_decoders(module);
    bind_waveforms(module);
    bind_synthesis(module);
    bind_acquisition(module);
    bind_tracking(module);
    bind_pvt(module);
    bind_text(module);
}
