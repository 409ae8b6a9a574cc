// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"
#include "gnss_icd/synthesis/chip_modulator.h"
#include "gnss_icd/synthesis/synthesizer.h"
#include "gnss_icd/synthesis/walls.h"

namespace gnss_icd::bindings {
namespace {

template <typename Item, typename Value = Item>
int64_t render(Synthesizer& self, Array<Item>& samples) {
    const int64_t count = values_of(samples).samples;
    Value* out = reinterpret_cast<Value*>(samples.mutable_data());
    return without_gil([&] { return self.render(out, count); });
}

// The antenna's positions are by span and node, and the directions by span, node and satellite.
// Each span's middle node decides the paths, and the added way is given at all of its nodes.
py::tuple trace_walls(const Array<double>& walls, const Array<double>& antennas_m,
                      const Array<double>& directions) {
    require(walls.ndim() == 2 && walls.shape(1) == 5, "a wall needs five values");
    require(antennas_m.ndim() == 3 && directions.ndim() == 4 && antennas_m.shape(2) == 3 &&
                directions.shape(3) == 3 && antennas_m.shape(0) == directions.shape(0) &&
                antennas_m.shape(1) == directions.shape(1) && antennas_m.shape(1) > 0,
            "each node needs a position and its directions");
    const py::ssize_t spans = directions.shape(0), nodes = directions.shape(1);
    const py::ssize_t count = directions.shape(2);
    Array<bool> is_indoors(spans), is_direct({spans, count});
    Array<double> cosines({spans, count}), added_m({spans, nodes, count});
    const auto* antennas = reinterpret_cast<const Point*>(antennas_m.data());
    const auto* toward = reinterpret_cast<const Point*>(directions.data());
    for (py::ssize_t span = 0; span < spans; ++span) {
        const py::ssize_t first = span * nodes, middle = first + nodes / 2;
        WallsInView view(reinterpret_cast<const Wall*>(walls.data()), walls.shape(0),
                         antennas[middle]);
        is_indoors.mutable_data()[span] = view.is_indoors();
        for (py::ssize_t n = 0; n < count; ++n) {
            const auto paths = view.trace(toward[middle * count + n]);
            is_direct.mutable_data()[span * count + n] = paths.is_direct;
            for (py::ssize_t node = first; node < first + nodes; ++node) {
                std::array<double, 2> found{NAN, 0};
                if (paths.mirror) {
                    found = reflection(*paths.mirror, antennas[node], toward[node * count + n]);
                }
                if (node == middle) cosines.mutable_data()[span * count + n] = found[0];
                added_m.mutable_data()[node * count + n] = found[1];
            }
        }
    }
    return py::make_tuple(is_indoors, is_direct, cosines, added_m);
}

}  // namespace

void bind_synthesis(py::module_& module) {
    module.def("trace_walls", &trace_walls, "walls"_a, "antennas_m"_a, "directions"_a);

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
