// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"
#include "gnss_icd/dsp/p_code.h"
#include "gnss_icd/dsp/replica.h"

namespace gnss_icd::bindings {

void bind_waveforms(py::module_& module) {
    py::class_<ChipSource, std::shared_ptr<ChipSource>>(module, "ChipSource")
        .def_property_readonly("length", &ChipSource::length)
        .def(
            "chips",
            [](const ChipSource& self, int64_t first, int64_t count) {
                require(count >= 0 && count <= 1 << 30, "the number of chips must be 0 to 2^30");
                Array<uint8_t> chips(count);
                uint8_t* out = chips.mutable_data();
                without_gil([&] { self.fill(first, count, out); });
                return chips;
            },
            "first"_a, "count"_a);

    py::class_<ChipTable, ChipSource, std::shared_ptr<ChipTable>>(module, "ChipTable")
        .def(py::init([](const Array<uint8_t>& chips) { return ChipTable(to_vector(chips)); }),
             "chips"_a);

    py::class_<PCode, ChipSource, std::shared_ptr<PCode>>(module, "PCode")
        .def(py::init([](const std::array<Array<uint8_t>, 4>& cycles, int delay, int advance_days) {
                 return PCode({to_vector(cycles[0]), to_vector(cycles[1]), to_vector(cycles[2]),
                               to_vector(cycles[3])},
                              delay, advance_days);
             }),
             "cycles"_a, "delay"_a, "advance_days"_a = 0);

    py::class_<Replica, std::shared_ptr<Replica>>(module, "Replica")
        .def(py::init([](std::shared_ptr<ChipSource> chips, int64_t chips_per_period,
                         double chip_rate_hz, const Array<float>& subcarrier, double sample_rate_hz,
                         double band_edge_hz, bool isolated) {
                 require(subcarrier.ndim() == 2, "the subcarrier needs one row for each chip");
                 Waveform waveform{std::move(chips), chips_per_period, chip_rate_hz,
                                   to_vector(subcarrier), static_cast<int>(subcarrier.shape(1))};
                 const auto ends = isolated ? Replica::Ends::kIsolated : Replica::Ends::kContinuous;
                 return without_gil([&] {
                     return std::make_shared<Replica>(std::move(waveform), sample_rate_hz,
                                                      band_edge_hz, ends);
                 });
             }),
             "chips"_a, "chips_per_period"_a, "chip_rate_hz"_a, "subcarrier"_a, "sample_rate_hz"_a,
             "band_edge_hz"_a, "isolated"_a)
        .def("autocorrelation", &Replica::autocorrelation, "lag"_a)
        .def("period", [](Replica& self) {
            Array<float> levels(floor_to_int(self.samples_per_period()));
            for (int64_t first = 0; first < levels.size(); first += kPiece) {
                const int run = static_cast<int>(std::min<int64_t>(kPiece, levels.size() - first));
                std::copy_n(self.view(0, first, run).lower, run, levels.mutable_data() + first);
            }
            return levels;
        });
}

}  // namespace gnss_icd::bindings
