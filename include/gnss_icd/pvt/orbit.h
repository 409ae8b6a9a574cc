// SPDX-License-Identifier: GPL-3.0-or-later
// A satellite's position and clock, with their rates, from its broadcast elements.
#pragma once

#include <array>

namespace gnss_icd {

// By the symbols of IS-GPS-200D, Tables 20-IV and 30-II, in SI units and radians.
struct Orbit {
    double sqrt_a, a_dot, e;
    double m0, mean_motion, delta_n_dot;  // the mean motion includes delta_n
    double omega;
    double i0, i_dot;
    double node, node_dot;  // longitude of the ascending node at t_oe, Earth-fixed
    double cuc, cus, crc, crs, cic, cis;
    double af0, af1, af2;
    double t_oe_less_t_oc;
    double relativity_f;
    // The elements may be given in axes that are tilted about x, and in which the Earth turns at
    // the rate `spin` (BDS-SIS-ICD 2.0, 5.2.4.12).
    double tilt, spin;
};

// Earth-fixed x, y and z in metres, and the clock with relativity in seconds.
struct OrbitState {
    std::array<double, 4> values, rates;
};

// The tables' equations with their derivatives, `tk` seconds after t_oe.
OrbitState orbit_state(const Orbit& orbit, double tk);

// One step of Runge and Kutta about the flattened Earth. The state is Earth-fixed position and
// velocity, and `pull` is the acceleration by the Moon and the Sun. `earth` has GM, J2 times the
// square of the radius, and the rate of rotation.
using StateVector = std::array<double, 6>;
StateVector stepped_state(const StateVector& state, const std::array<double, 3>& pull,
                          const std::array<double, 3>& earth, double seconds);

}  // namespace gnss_icd
