// SPDX-License-Identifier: GPL-3.0-or-later
#include <pybind11/eigen.h>

#include "bindings.h"
#include "gnss_icd/pvt/least_squares.h"
#include "gnss_icd/pvt/orbit.h"
#include "gnss_icd/pvt/protection.h"

namespace gnss_icd::bindings {
namespace {

py::tuple fit_subsets(const Matrix& design, const Matrix& covariance, const Vector& values,
                      const std::vector<std::vector<int>>& subsets) {
    const py::ssize_t count = subsets.size(), ranges = design.rows();
    Array<double> gains({count, py::ssize_t{3}, ranges}), chi_squares(count);
    Array<bool> fixes_position(count);
    Array<int> freedom(count);
    for (py::ssize_t n = 0; n < count; ++n) {
        const SubsetFit fit = fit_subset(design, covariance, values, subsets[n]);
        Matrix::Map(gains.mutable_data() + n * 3 * ranges, ranges, 3) = fit.gains.transpose();
        fixes_position.mutable_data()[n] = fit.fixes_position;
        freedom.mutable_data()[n] = fit.degrees_of_freedom;
        chi_squares.mutable_data()[n] = fit.chi_square;
    }
    return py::make_tuple(gains, fixes_position, freedom, chi_squares);
}

// The orbit is a numpy record, not an object, so that an ephemeris that keeps it can be pickled.
py::tuple state_of(const Array<Orbit>& orbit, double tk) {
    require(orbit.size() == 1, "one orbit is needed");
    const OrbitState state = orbit_state(*orbit.data(), tk);
    return py::make_tuple(Array<double>(3, state.position_m.data()),
                          Array<double>(3, state.velocity_mps.data()), state.sin_anomaly,
                          state.sin_anomaly_dot);
}

}  // namespace

void bind_pvt(py::module_& module) {
    PYBIND11_NUMPY_DTYPE(Orbit, sqrt_a, a_dot, e, m0, mean_motion, delta_n_dot, omega, i0, i_dot,
                         node, node_dot, cuc, cus, crc, crs, cic, cis);
    module.attr("ORBIT") = py::dtype::of<Orbit>();
    module.def("orbit_state", &state_of, "orbit"_a, "tk"_a);
    module.def("covariance_of", &covariance_of, "design"_a);
    module.def("whitener_of", &whitener_of, "covariance"_a);
    module.def("fit_subsets", &fit_subsets, "design"_a, "covariance"_a, "values"_a, "subsets"_a);
    module.def("protection_level_m", &protection_level_m, "priors"_a, "offsets_m"_a, "sigmas_m"_a,
               "integrity_risk"_a);
}

}  // namespace gnss_icd::bindings
