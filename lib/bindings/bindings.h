// SPDX-License-Identifier: GPL-3.0-or-later
// What the parts of the Python module share.
#pragma once

#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "gnss_icd/dsp/common.h"

namespace gnss_icd::bindings {

namespace py = pybind11;
using namespace pybind11::literals;

// Converts what has another type or stride. Arguments that are written to add noconvert().
template <typename Item>
using Array = py::array_t<Item, py::array::c_style>;

using WithoutGil = py::call_guard<py::gil_scoped_release>;

template <typename Item>
std::vector<Item> to_vector(const Array<Item>& array) {
    return {array.data(), array.data() + array.size()};
}

template <typename Item>
Array<Item> to_array(const std::vector<Item>& items) {
    return Array<Item>(static_cast<py::ssize_t>(items.size()), items.data());
}

// I and Q in turn.
template <typename Value>
struct Values {
    const Value* data;
    int64_t samples;
};

inline Values<float> values_of(const Array<Sample>& samples) {
    return {reinterpret_cast<const float*>(samples.data()), samples.size()};
}

template <typename Integer>
Values<Integer> values_of(const Array<Integer>& samples) {
    require(samples.ndim() == 2 && samples.shape(1) == 2,
            "integer samples need a row of I and Q each");
    return {samples.data(), samples.shape(0)};
}

// Runs `work`, which must not touch a Python object, while other Python threads go on.
template <typename Work>
auto without_gil(Work work) {
    const py::gil_scoped_release release;
    return work();
}

void bind_bits(py::module_& module);
void bind_conversion(py::module_& module);
void bind_decoders(py::module_& module);
void bind_waveforms(py::module_& module);
void bind_synthesis(py::module_& module);
void bind_acquisition(py::module_& module);
void bind_tracking(py::module_& module);
void bind_pvt(py::module_& module);
void bind_text(py::module_& module);

}  // namespace gnss_icd::bindings
