// SPDX-License-Identifier: GPL-3.0-or-later
#include <pybind11/eigen.h>
#include <pybind11/functional.h>

#include <cstring>

#include "bindings.h"
#include "gnss_icd/pvt/approach.h"
#include "gnss_icd/pvt/engine.h"
#include "gnss_icd/pvt/geophysics.h"
#include "gnss_icd/pvt/integer_search.h"
#include "gnss_icd/pvt/orbit.h"

namespace gnss_icd::bindings {
namespace {

// The orbit is a row of numbers, not an object, so that an ephemeris that keeps it can be pickled.
Array<double> orbit_states(const std::array<double, sizeof(Orbit) / sizeof(double)>& terms,
                           double tk, const std::vector<double>& later_s) {
    Orbit orbit;
    std::memcpy(&orbit, terms.data(), sizeof orbit);
    Array<double> states(std::array<size_t, 3>{later_s.size(), 2, 4});
    double* next = states.mutable_data();
    for (double each : later_s) {
        const OrbitState state = orbit_state(orbit, tk + each);
        next = std::copy(state.values.begin(), state.values.end(), next);
        next = std::copy(state.rates.begin(), state.rates.end(), next);
    }
    return states;
}

py::tuple solve(Engine& engine, const Array<double>& times_s, const Array<int64_t>& starts,
                const Array<Measurement>& measurements, bool time_is_rough, double mask_deg,
                const Engine::Remodel& remodel, double span_s,
                const std::function<Model(double start_s)>& renew) {
    const int64_t* start = starts.data();
    require(starts.size() == times_s.size() + 1 && start[0] == 0 &&
                start[times_s.size()] == measurements.size() &&
                std::is_sorted(start, start + starts.size()),
            "the epochs must share out the measurements");
    Array<Solution> solutions(times_s.size());
    Array<Outcome> outcomes(measurements.size());
    for (py::ssize_t n = 0; n < times_s.size(); ++n) {
        const double time_s = times_s.data()[n], start_s = std::floor(time_s / span_s) * span_s;
        if (n > 0 && times_s.data()[n - 1] < start_s) engine.set_model(renew(start_s), time_s);
        const Engine::Epoch epoch{measurements.data() + start[n],
                                  static_cast<int>(start[n + 1] - start[n]), time_s, time_is_rough,
                                  mask_deg};
        solutions.mutable_data()[n] =
            engine.solve(epoch, remodel, outcomes.mutable_data() + start[n]);
    }
    return py::make_tuple(solutions, outcomes);
}

// A row for each measurement: direction, excess and receding rate; and the covariance.
py::tuple linearize(const Model& model, const Array<Measurement>& measurements, double time_s,
                    const Vector3& position_m) {
    Sights sights = sights_of(model, measurements.data(), measurements.size(), time_s);
    std::sort(sights.begin(), sights.end(), [](auto& a, auto& b) { return a.index < b.index; });
    look_from(Site(position_m), model, sights);
    Matrix rows(sights.size(), 5);
    for (size_t n = 0; n < sights.size(); ++n) {
        rows.row(n) << sights[n].direction.transpose(), sights[n].excess_m(),
            sights[n].receding_mps;
    }
    return py::make_tuple(rows, covariance_m2(sights));
}

// Of fixes that were found apart. A step of zero begins a new track.
Array<Solution> smooth_fixes(const std::vector<double>& steps_s, const Array<Solution>& fixes,
                             double vertical_share, double lasting_share,
                             const std::vector<double>& densities) {
    require(static_cast<py::ssize_t>(steps_s.size()) == fixes.size(), "each fix needs a step");
    Smoother smoother;
    for (size_t n = 0; n < steps_s.size(); ++n) {
        smoother.add_fix(fixes.data()[n], steps_s[n], vertical_share, lasting_share);
    }
    smoother.learn_density(densities);
    Array<Solution> smoothed(fixes.size(), fixes.data());
    const auto track = smoother.track();
    for (size_t n = 0; n < track.size(); ++n) put_motion(track[n], smoothed.mutable_data()[n]);
    return smoothed;
}

void bind_tables(py::module_& module) {
    PYBIND11_NUMPY_DTYPE(Link, origin_s, orbit, code_delay_m, wavelength_m, dispersion,
                         ionosphere_m, ionosphere_mps, orbit_sigma_m, orbit_bound_m,
                         ionosphere_sigma_m, delay_sigma_m, shared_sigmas_m, satellite_fault,
                         system_fault, bias_m, shared_sources, orbit_source, ionosphere_source,
                         satellite, system, clock, time_scale, carrier, oscillator, data_set,
                         signal, has_own_carrier);
    PYBIND11_NUMPY_DTYPE(PreciseLink, orbit, clock_m, offset_m, code_delay_m, phase_delay_m,
                         code_sigma_m, orbit_sigma_m, clock_sigma_m, step_sigma_m, sender_m,
                         sender_pattern_m, receiver_m, receiver_pattern_m, phase_issue,
                         phase_drifts, is_integer, is_given);
    PYBIND11_NUMPY_DTYPE(Measurement, pseudorange_m, smoothed_m, sigma_m, phase_cycles, doppler_hz,
                         cn0_dbhz, link, slipped, half_cycle_resolved);
    PYBIND11_NUMPY_DTYPE(Outcome, azimuth_deg, elevation_deg, residual_m, clock_m, use);
    PYBIND11_NUMPY_DTYPE(Solution, position_m, place, covariance_enu_m2, velocity_mps,
                         velocity_sigma_mps, clock_drift, dops, hpl_m, vpl_m, later_s, failure,
                         satellites, needed, mode, base_use, integers, base_age_s, baseline_m,
                         is_precisely_corrected);
    module.attr("LINK") = py::dtype::of<Link>();
    module.attr("PRECISE_LINK") = py::dtype::of<PreciseLink>();
    module.attr("MEASUREMENT") = py::dtype::of<Measurement>();
    module.attr("OUTCOME") = py::dtype::of<Outcome>();
    module.attr("SOLUTION") = py::dtype::of<Solution>();
}

}  // namespace

void bind_pvt(py::module_& module) {
    bind_tables(module);
    module.def("orbit_states", &orbit_states, "orbit"_a, "tk"_a, "later_s"_a);
    module.def("stepped_state", &stepped_state, "state"_a, "pull"_a, "earth"_a, "seconds"_a);
    module.def("geodetic", &geodetic, "x_m"_a, "y_m"_a, "z_m"_a);
    module.def("troposphere_mapping", &troposphere_mapping, "sin_elevation"_a);

    module.def(
        "search_integers",
        [](const Vector& floats, const Matrix& covariance) -> py::object {
            require(covariance.rows() == floats.size() && covariance.cols() == floats.size(),
                    "the covariance must fit the floats");
            const auto found = search_integers(floats, covariance, 0);
            if (!found) return py::none();
            return py::make_tuple(found->values, found->squares, found->success_rate);
        },
        "floats"_a, "covariance"_a);

    py::class_<Geophysics>(module, "Geophysics")
        .def(py::init([](const Vector3& position_m, double days) {
                 return Geophysics(Site(position_m), days);
             }),
             "position_m"_a, "days"_a)
        .def("delay_m", &Geophysics::delay_m, "line_m"_a, "zenith_m"_a)
        .def("windup_cycles", &Geophysics::windup_cycles, "line_m"_a)
        .def_readonly("sun_m", &Geophysics::sun_m)
        .def_readonly("moon_m", &Geophysics::moon_m)
        .def_readonly("tide_m", &Geophysics::tide_m);

    py::class_<Model>(module, "Model")
        .def(py::init([](const Array<Link>& links, std::optional<Vector3> place_m, double zenith_m,
                         double scale_height_m) {
                 return Model{to_vector(links), place_m, zenith_m, scale_height_m};
             }),
             "links"_a, "place_m"_a, "zenith_m"_a, "scale_height_m"_a)
        .def(
            "set_precise",
            [](Model& model, const Array<PreciseLink>& links, double first_day) {
                require(static_cast<size_t>(links.size()) == model.links.size(),
                        "each link needs a row");
                model.precise = to_vector(links), model.first_day = first_day;
            },
            "links"_a, "first_day"_a)
        .def("linearize", &linearize, "measurements"_a, "time_s"_a, "position_m"_a)
        .def(
            "approach_with_time",
            [](const Model& model, const Array<Measurement>& measurements, double time_s,
               const Vector3& guess_m) -> std::optional<std::pair<Vector3, double>> {
                const auto found =
                    approach(sights_of(model, measurements.data(), measurements.size(), time_s),
                             guess_m, true);
                if (!found) return std::nullopt;
                return std::pair(found->position_m, found->later_s);
            },
            "measurements"_a, "time_s"_a, "guess_m"_a);

    py::class_<Engine>(module, "Engine")
        .def(py::init([](bool is_filtering, bool is_static, bool is_logged, bool is_detailed,
                         bool is_smoothing) {
                 return new Engine({is_filtering, is_static, is_logged, is_detailed, is_smoothing});
             }),
             "is_filtering"_a, "is_static"_a, "is_logged"_a, "is_detailed"_a, "is_smoothing"_a)
        .def("set_model", &Engine::set_model, "model"_a, "time_s"_a)
        .def(
            "add_base",
            [](Engine& engine, double time_s, const Vector3& position_m,
               const Array<Measurement>& measurements) {
                engine.base().add(time_s, position_m, measurements.data(), measurements.size());
            },
            "time_s"_a, "position_m"_a, "measurements"_a)
        .def("solve", &solve, "times_s"_a, "starts"_a, "measurements"_a, "time_is_rough"_a,
             "mask_deg"_a, "remodel"_a, "span_s"_a, "renew"_a)
        .def(
            "smooth",
            [](const Engine& engine, const Array<Solution>& fixes) {
                Array<Solution> smoothed(fixes.size(), fixes.data());
                engine.smooth(smoothed.mutable_data(), smoothed.size());
                return smoothed;
            },
            "fixes"_a);
    module.def("smooth_fixes", &smooth_fixes, "steps_s"_a, "fixes"_a, "vertical_share"_a,
               "lasting_share"_a, "densities"_a);

    module.attr("DLL_MEMORY_S") = kDllMemoryS;
    py::class_<CarrierSmoother>(module, "CarrierSmoother")
        .def(py::init())
        .def(
            "update",
            [](CarrierSmoother& smoother, double t,
               const std::vector<std::tuple<int32_t, double, double, bool>>& given) {
                std::vector<CarrierSmoother::Reading> readings;
                for (const auto& [number, difference_m, sigma_m, is_unbroken] : given) {
                    readings.push_back({number, difference_m, sigma_m, is_unbroken});
                }
                std::vector<std::array<double, 3>> results;
                for (const auto& each : smoother.update(t, readings)) {
                    results.push_back({each.noise_m, each.sigma_m, each.seconds});
                }
                return results;
            },
            "t"_a, "readings"_a);
}

}  // namespace gnss_icd::bindings
