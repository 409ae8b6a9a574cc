// SPDX-License-Identifier: GPL-3.0-or-later
#include <pybind11/functional.h>

#include "bindings.h"
#include "gnss_icd/sync/overlay_wiper.h"
#include "gnss_icd/sync/symbol_combiner.h"
#include "gnss_icd/tracking/tracker.h"

namespace gnss_icd::bindings {
namespace {

template <typename Item>
Array<Record> track(Tracker& self, const Array<Item>& samples) {
    const auto values = values_of(samples);
    return to_array(without_gil([&] { return self.process(values.data, values.samples); }));
}

template <typename... Values>
py::dict dict_of(const py::tuple& keys, const Values&... values) {
    py::dict dict;
    int n = 0;
    ((dict[keys[n++]] = values), ...);
    return dict;
}

// The satellites of a `measurements` record, at a time `t` within a few samples of the next.
py::list measure(const Tracker& self, uint16_t signal, double t, double period_s,
                 bool with_history) {
    // Never freed, since Python ends first.
    static const auto& keys = *new py::tuple(py::make_tuple(
        "prn", "track", "period", "period_fraction", "carrier_cycles", "doppler_hz", "cn0_dbhz",
        "phase_locked", "lock_time_s", "half_cycle_resolved", "fade_age_s", "code_locked",
        "coasting", "relative_lock_time_s", "sync_period", "sync_age_s"));
    py::list satellites;
    const double late_s = t - self.seconds_at(self.next_sample()), periods = late_s / period_s;
    for (const Measurement& e : self.measure(signal)) {
        const double cycles = late_s * e.doppler_hz;
        py::dict each = dict_of(keys, e.prn, e.track, e.period, e.period_fraction + periods,
                                e.carrier_cycles + cycles, e.doppler_hz, e.cn0_dbhz, e.phase_locked,
                                e.lock_time_s, e.half_cycle_resolved, e.fade_age_s, e.code_locked,
                                e.coasting, e.relative_lock_time_s, e.sync_period, e.sync_age_s);
        satellites.append(each);
        if (!with_history) continue;
        std::vector<std::array<double, 4>> rows;
        for (const auto& past : self.past_phases(signal, e.prn)) {
            rows.push_back(
                {self.seconds_at(past.sample) - t,
                 (past.period - e.period) + (past.period_fraction - e.period_fraction) - periods,
                 past.carrier_cycles - e.carrier_cycles - cycles, past.doppler_hz - e.doppler_hz});
        }
        each["history"] = rows;
    }
    return satellites;
}

}  // namespace

void bind_tracking(py::module_& module) {
    PYBIND11_NUMPY_DTYPE(Record, version, flags, signal, prn, track, sample, t, period, data, pilot,
                         early, late, doppler_hz, cn0_dbhz);
    module.attr("RECORD") = py::dtype::of<Record>();
    module.attr("RECORD_VERSION") = kRecordVersion;
    module.attr("PHASE_LOCKED") = kPhaseLockedFlag;
    module.attr("OVERLAY_ENDS") = kOverlayEndsFlag;

    PYBIND11_NUMPY_DTYPE(LoopState, t, carrier_cycles, doppler_hz, code_phase_chips, early, prompt,
                         late, integration_s, cn0_dbhz, phase_error_cycles, frequency_error_hz,
                         code_error_chips, doppler_rate_hz_per_s, code_doppler_chips_per_s,
                         pll_bandwidth_hz, fll_bandwidth_hz, dll_bandwidth_hz,
                         oscillator_bandwidth_hz, signal, prn, track, phase_locked, vector);
    module.attr("LOOP_STATE") = py::dtype::of<LoopState>();

    py::class_<LoopSettings>(module, "LoopSettings")
        .def(py::init<bool, double, double, double, int, double, bool, double>(),
             "is_vector"_a = false, "pll_bandwidth_hz"_a = 0, "fll_bandwidth_hz"_a = 0,
             "dll_bandwidth_hz"_a = 0, "pll_order"_a = 3, "spacing_chips"_a = 0,
             "is_double_delta"_a = false, "integration_s"_a = 0)
        .def_readonly("spacing_chips", &LoopSettings::spacing_chips);
    module.def(
        "check_taps",
        [](std::shared_ptr<Replica> replica, const LoopSettings& settings) {
            CodeDiscriminator(Taps({std::move(replica)}), settings);
        },
        "replica"_a, "settings"_a);

    py::class_<ChannelSetup>(module, "ChannelSetup")
        .def(
            py::init<uint16_t, uint16_t, std::vector<std::shared_ptr<Replica>>, std::vector<int8_t>,
                     double, double, double, int64_t, double, double, double>(),
            "signal"_a, "prn"_a, "replicas"_a, "pattern"_a, "data_phase_rad"_a, "carrier_hz"_a,
            "offset_hz"_a, "period"_a, "delay_s"_a, "doppler_hz"_a, "cn0_dbhz"_a);

    py::enum_<LockChange::Kind>(module, "LockKind")
        .value("PHASE_LOCKED", LockChange::Kind::kPhaseLocked)
        .value("PHASE_UNLOCKED", LockChange::Kind::kPhaseUnlocked)
        .value("SIGNAL_GONE", LockChange::Kind::kSignalGone)
        .value("CANNOT_LOCK", LockChange::Kind::kCannotLock)
        .value("OVERLAY_FOUND", LockChange::Kind::kOverlayFound)
        .value("SIDE_PEAK", LockChange::Kind::kSidePeak)
        .value("CROSS_CORRELATION", LockChange::Kind::kCrossCorrelation)
        .value("COASTING", LockChange::Kind::kCoasting)
        .value("COASTING_ENDED", LockChange::Kind::kCoastingEnded);

    py::class_<LockChange>(module, "LockChange")
        .def_readonly("kind", &LockChange::kind)
        .def_readonly("signal", &LockChange::signal)
        .def_readonly("prn", &LockChange::prn)
        .def_readonly("sample", &LockChange::sample)
        .def_readonly("doppler_hz", &LockChange::doppler_hz)
        .def_readonly("cn0_dbhz", &LockChange::cn0_dbhz)
        .def_readonly("source_prn", &LockChange::source_prn);

    module.attr("BREAK_LATENCY_S") = Tracker::kBreakLatencyS;
    py::class_<Tracker>(module, "Tracker")
        .def(py::init<double, int, LoopSettings, double>(), "sample_rate_hz"_a, "most_threads"_a,
             "settings"_a = LoopSettings(), "memory_s"_a = 0)
        .def("set_direction", &Tracker::set_direction, "signal"_a, "prn"_a, "direction"_a)
        .def("set_speed", &Tracker::set_speed, "speed_mps"_a)
        .def("keep_loop_states", &Tracker::keep_loop_states, "keeps"_a)
        .def("take_loop_states", [](Tracker& self) { return to_array(self.take_loop_states()); })
        .def("start", &Tracker::start, "setup"_a)
        .def("stop", &Tracker::stop, "signal"_a, "prn"_a)
        .def("process", &track<int16_t>, "samples"_a.noconvert())
        .def("process", &track<int8_t>, "samples"_a.noconvert())
        .def("process", &track<Sample>, "samples"_a)
        .def("take_lock_changes", &Tracker::take_lock_changes)
        .def("take_breaks", &Tracker::take_breaks)
        .def("measure", &measure, "signal"_a, "t"_a, "period_s"_a, "with_history"_a);

    py::class_<OverlayWiper>(module, "OverlayWiper")
        .def(py::init<std::function<OverlayWiper::Signs(int)>, OverlayWiper::Signs>(),
             "pilot_signs"_a, "data_signs"_a)
        .def(
            "process",
            [](OverlayWiper& self, const Array<Record>& records) {
                return to_array(
                    without_gil([&] { return self.process(records.data(), records.size()); }));
            },
            "records"_a);

    py::class_<SymbolCombiner>(module, "SymbolCombiner")
        .def(py::init<SymbolCombiner::Patterns>(), "patterns"_a)
        .def(
            "process",
            [](SymbolCombiner& self, const Array<Record>& records) {
                return to_array(
                    without_gil([&] { return self.process(records.data(), records.size()); }));
            },
            "records"_a);
}

}  // namespace gnss_icd::bindings
