// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"
#include "gnss_icd/synthesis/chip_modulator.h"
#include "gnss_icd/synthesis/synthesizer.h"

namespace gnss_icd::bindings {
namespace {

template <typename Item, typename Value = Item>
int64_t render(Synthesizer& self, Array<Item>& samples) {
    const int64_t count = values_of(samples).samples;
    Value* out = reinterpret_cast<Value*>(samples.mutable_data());
    return without_gil([&] { return self.render(out, count); });
}

}  // namespace

void bind_synthesis(py::module_& module) {
    py::class_<ChipModulator>(module, "ChipModulator")
        .def(py::init<std::vector<std::vector<float>>, double, bool>(), "shapes"_a,
             "chips_per_sample"_a, "is_band_limited"_a)
        .def_property_readonly("reach", &ChipModulator::reach)
        .def(
            "add",
            [](const ChipModulator& self, const Array<uint8_t>& chips, int64_t number, double first,
               Sample amplitude, Array<Sample>& out) {
                Sample* to = out.mutable_data();
                without_gil([&] {
                    self.add(chips.data(), chips.size(), number, first, amplitude, out.size(), to);
                });
            },
            "chips"_a, "number"_a, "first"_a, "amplitude"_a, "out"_a.noconvert());

    py::class_<EmittedComponent>(module, "EmittedComponent")
        .def(py::init([](std::shared_ptr<Replica> replica, Complex amplitude,
                         const Array<int8_t>& signs) {
                 return EmittedComponent{std::move(replica), amplitude, to_vector(signs)};
             }),
             "replica"_a, "amplitude"_a, "signs"_a);

    py::class_<Emitter>(module, "Emitter")
        .def(py::init<std::vector<EmittedComponent>, int64_t, Cubic, Cubic, double, double>(),
             "components"_a, "first_period"_a, "periods"_a, "cycles"_a, "periods_per_s"_a = 0,
             "cycles_per_s"_a = 0);

    py::class_<Synthesizer>(module, "Synthesizer")
        .def(py::init<double, uint64_t>(), "noise_sigma"_a, "seed"_a)
        .def("begin_segment", &Synthesizer::begin_segment, "emitters"_a, "length"_a,
             "jitters_s"_a = std::vector<double>())
        .def("render", &render<Sample, float>, "samples"_a.noconvert())
        .def("render", &render<int16_t>, "samples"_a.noconvert())
        .def("render", &render<int8_t>, "samples"_a.noconvert());
}

}  // namespace gnss_icd::bindings
