// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"
#include "gnss_icd/acquisition/search.h"

namespace gnss_icd::bindings {

void bind_acquisition(py::module_& module) {
    PYBIND11_NUMPY_DTYPE(Correlation, early, prompt, late, prompt_first_half, second_prompt);
    module.attr("MOST_LAGS") = kMostLags;
    PYBIND11_NUMPY_DTYPE(LocalPeak, lag, doppler_hz, ratio);

    py::class_<SnapshotCorrelator>(module, "Correlator")
        .def(py::init<std::vector<std::shared_ptr<Replica>>>(), "replicas"_a)
        .def_property_readonly("spacing", &SnapshotCorrelator::spacing)
        .def_property_readonly("discriminator_slope", &SnapshotCorrelator::discriminator_slope);

    py::class_<Arrival>(module, "Arrival")
        .def(py::init<double, double, double, int64_t>(), "period_start"_a, "doppler_hz"_a,
             "code_stretch"_a, "period"_a = 0);

    py::class_<Snapshot>(module, "Snapshot")
        .def(py::init([](const Array<Sample>& samples, double input_rate_hz, double offset_hz,
                         double rate_hz) {
                 return without_gil([&] {
                     return Snapshot(samples.data(), samples.size(), input_rate_hz, offset_hz,
                                     rate_hz);
                 });
             }),
             "samples"_a, "input_rate_hz"_a, "offset_hz"_a, "rate_hz"_a)
        .def_property_readonly("size", &Snapshot::size)
        .def("samples",
             [](const Snapshot& self) {
                 Array<Sample> samples(self.size());
                 simd::interleave(self.samples(), static_cast<int>(self.size()),
                                  samples.mutable_data());
                 return samples;
             })
        .def(
            "correlate",
            [](const Snapshot& self, SnapshotCorrelator& correlator, const Arrival& arrival) {
                return to_array(without_gil([&] { return self.correlate(correlator, arrival); }));
            },
            "correlator"_a, "arrival"_a)
        .def(
            "correlate_lags",
            [](const Snapshot& self, Replica& replica, const Arrival& arrival, int segments,
               int lags) {
                const LagSums out = without_gil(
                    [&] { return self.correlate_lags(replica, arrival, segments, lags); });
                return py::make_tuple(to_array(out.sums).reshape({-1, lags}), to_array(out.counts));
            },
            "replica"_a, "arrival"_a, "segments_per_period"_a, "lags"_a)
        .def("cancel", &Snapshot::cancel, "replica"_a, "arrival"_a, WithoutGil());

    py::class_<Depth>(module, "Depth")
        .def(py::init<int, int>(), "codes"_a, "blocks"_a)
        .def_property_readonly("terms", &Depth::terms);
    py::class_<Thresholds>(module, "Thresholds")
        .def(py::init<double, double>(), "noise"_a, "interference"_a);

    py::class_<Peak>(module, "Peak")
        .def_readonly("detected", &Peak::detected)
        .def_readonly("lag", &Peak::lag)
        .def_readonly("doppler_hz", &Peak::doppler_hz)
        .def_readonly("ratio", &Peak::ratio)
        .def_readonly("runner_up_ratio", &Peak::runner_up_ratio)
        .def_readonly("noise_power", &Peak::noise_power)
        .def_readonly("power", &Peak::power);

    // The constructor keeps the GIL: GNU Radio's own blocks make their FFTW plans under it.
    py::class_<Search>(module, "Search")
        .def(py::init<int, int, double, double>(), "samples_per_period"_a, "coherent_periods"_a,
             "carrier_hz"_a, "widest_bin"_a = 0)
        .def("load", &Search::load, "snapshot"_a, "max_blocks"_a, "pads"_a = false,
             "ranks_in_integers"_a = false, WithoutGil())
        .def("unload", &Search::unload)
        .def_property_readonly("blocks", &Search::blocks)
        .def_property_readonly("bin_hz", &Search::bin_hz)
        .def(
            "local_peaks",
            [](const Search& self, const std::vector<std::shared_ptr<Replica>>& replicas,
               double lowest_hz, double highest_hz, double least_ratio) {
                return to_array(without_gil([&] {
                    return self.local_peaks(replicas, lowest_hz, highest_hz, least_ratio);
                }));
            },
            "replicas"_a, "lowest_hz"_a, "highest_hz"_a, "least_ratio"_a)
        .def("find", &Search::find, "replicas"_a, "lowest_hz"_a, "highest_hz"_a, "thresholds"_a,
             "skips_bins"_a = false, "screen"_a = py::none(), WithoutGil());
}

}  // namespace gnss_icd::bindings
