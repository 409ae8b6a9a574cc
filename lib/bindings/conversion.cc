// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/dsp/conversion.h"
#include "bindings.h"
#include "gnss_icd/dsp/conditioner.h"
#include "gnss_icd/dsp/decimator.h"

namespace gnss_icd::bindings {
namespace {

template <typename Integer>
void bind_integer(py::module_& module) {
    module.def(
        "integers_to_floats",
        [](const Array<Integer>& integers, float zero, float scale, Array<float>& floats) {
            require(integers.size() == floats.size(), "both arrays must have the same size");
            float* out = floats.mutable_data();
            without_gil([&] {
                simd::integers_to_floats(integers.data(), floats.size(), zero, scale, out);
            });
        },
        "integers"_a.noconvert(), "zero"_a, "scale"_a, "floats"_a.noconvert());
    module.def(
        "floats_to_integers",
        [](const Array<float>& floats, float scale, float zero, Array<Integer>& integers) {
            require(integers.size() == floats.size(), "both arrays must have the same size");
            Integer* out = integers.mutable_data();
            without_gil(
                [&] { simd::floats_to_integers(floats.data(), floats.size(), scale, zero, out); });
        },
        "floats"_a, "scale"_a, "zero"_a, "integers"_a.noconvert());
}

template <typename Integer>
void condition(Conditioner& self, const Array<Integer>& samples, float gain, Array<int16_t>& out) {
    const auto values = values_of(samples);
    require(samples.size() == out.size(), "both arrays must have the same size");
    int16_t* to = out.mutable_data();
    without_gil([&] { self.process(values.data, values.samples, gain, to); });
}

template <typename Item>
py::object decimate(Decimator& self, const Array<Item>& samples) {
    const auto values = values_of(samples);
    Array<Sample> out(values.samples / (self.inputs_for(2) - self.inputs_for(1)) + 1);
    Sample* to = out.mutable_data();
    const int64_t made = without_gil([&] { return self.process(values.data, values.samples, to); });
    return out[py::slice(0, made, 1)];
}

}  // namespace

void bind_conversion(py::module_& module) {
    // GNU Radio gives a Python block each of its buffers as a capsule.
    module.def(
        "array_at",
        [](const py::capsule& buffer, const py::dtype& item, py::ssize_t count) {
            return py::array(item, count, buffer.get_pointer(), buffer);
        },
        "buffer"_a, "item"_a, "count"_a);

    bind_integer<int8_t>(module);
    bind_integer<uint8_t>(module);
    bind_integer<int16_t>(module);

    py::class_<Decimator>(module, "Decimator")
        .def(py::init<int, double>(), "halvings"_a, "cycles_per_sample"_a)
        .def("inputs_for", &Decimator::inputs_for, "outputs"_a)
        .def("process", &decimate<int16_t>, "samples"_a.noconvert())
        .def("process", &decimate<int8_t>, "samples"_a.noconvert())
        .def("process", &decimate<Sample>, "samples"_a);

    py::class_<SweepSetup>(module, "SweepSetup")
        .def(py::init<double, double, double, bool>(), "power"_a = 0, "gain"_a = 0,
             "cycles_per_sample"_a = 0, "is_strong"_a = false);

    py::class_<Conditioner>(module, "Conditioner")
        .def(py::init<double>(), "notch_width"_a)
        .def("set_dc", &Conditioner::set_dc, "dc"_a)
        .def("set_sweep", &Conditioner::set_sweep, "setup"_a)
        .def("set_blanking", &Conditioner::set_blanking, "power"_a)
        .def("set_tones", &Conditioner::set_tones, "cycles_per_sample"_a)
        .def(
            "process",
            [](Conditioner& self, const Array<Sample>& samples, Array<Sample>& out) {
                require(samples.size() == out.size(), "both arrays must have the same size");
                Sample* to = out.mutable_data();
                return without_gil([&] { return self.process(samples.data(), out.size(), to); });
            },
            "samples"_a, "out"_a.noconvert())
        .def("process_integers", &condition<int16_t>, "samples"_a.noconvert(), "gain"_a,
             "out"_a.noconvert())
        .def("process_integers", &condition<int8_t>, "samples"_a.noconvert(), "gain"_a,
             "out"_a.noconvert());
}

}  // namespace gnss_icd::bindings
