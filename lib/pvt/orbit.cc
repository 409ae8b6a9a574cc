// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/pvt/orbit.h"

#include "gnss_icd/dsp/common.h"

namespace gnss_icd {
namespace {

double eccentric_anomaly(double mean_anomaly, double e) {
    double anomaly = mean_anomaly;
    for (int pass = 0; pass < 20; ++pass) {
        const double step =
            (mean_anomaly - anomaly + e * std::sin(anomaly)) / (1 - e * std::cos(anomaly));
        anomaly += step;
        // Newton's next step would be this one squared.
        if (std::abs(step) < 1e-9) break;
    }
    return anomaly;
}

// Turns the axes about the one that is neither `first` nor `second`.
void turn_axes(OrbitState& state, int first, int second, double angle) {
    const double sin = std::sin(angle), cos = std::cos(angle);
    for (auto* each : {&state.values, &state.rates}) {
        const double a = (*each)[first], b = (*each)[second];
        (*each)[first] = cos * a + sin * b, (*each)[second] = cos * b - sin * a;
    }
}

}  // namespace

OrbitState orbit_state(const Orbit& o, double tk) {
    require(std::abs(o.e) < 1, "the eccentricity must be below 1");
    const double a = o.sqrt_a * o.sqrt_a + o.a_dot * tk;
    const double mean_anomaly = o.m0 + (o.mean_motion + o.delta_n_dot * tk / 2) * tk;
    const double anomaly = eccentric_anomaly(mean_anomaly, o.e);
    const double sin_e = std::sin(anomaly), cos_e = std::cos(anomaly);
    const double closeness = 1 - o.e * cos_e, minor = std::sqrt(1 - o.e * o.e);
    const double anomaly_dot = (o.mean_motion + o.delta_n_dot * tk) / closeness;
    const double phi = std::atan2(minor * sin_e, cos_e - o.e) + o.omega;
    const double phi_dot = anomaly_dot * minor / closeness;

    const double sin2 = std::sin(2 * phi), cos2 = std::cos(2 * phi);
    const double u = phi + o.cus * sin2 + o.cuc * cos2;
    const double r = a * closeness + o.crs * sin2 + o.crc * cos2;
    const double i = o.i0 + o.i_dot * tk + o.cis * sin2 + o.cic * cos2;
    const double u_dot = phi_dot * (1 + 2 * (o.cus * cos2 - o.cuc * sin2));
    const double r_dot = a * o.e * sin_e * anomaly_dot +
                         2 * phi_dot * (o.crs * cos2 - o.crc * sin2) + o.a_dot * closeness;
    const double i_dot = o.i_dot + 2 * phi_dot * (o.cis * cos2 - o.cic * sin2);
    const double node = o.node + o.node_dot * tk;

    const double sin_u = std::sin(u), cos_u = std::cos(u), sin_i = std::sin(i), cos_i = std::cos(i);
    const double sin_node = std::sin(node), cos_node = std::cos(node);
    const double along = r * cos_u, along_dot = r_dot * cos_u - r * sin_u * u_dot;
    const double across = r * sin_u, across_dot = r_dot * sin_u + along * u_dot;
    const double level = across * cos_i, level_dot = across_dot * cos_i - across * sin_i * i_dot;
    const double x = along * cos_node - level * sin_node, y = along * sin_node + level * cos_node;
    const double tc = tk + o.t_oe_less_t_oc, relativity = o.relativity_f * o.e * o.sqrt_a;
    OrbitState state{{x, y, across * sin_i, o.af0 + tc * (o.af1 + tc * o.af2) + relativity * sin_e},
                     {along_dot * cos_node - level_dot * sin_node - y * o.node_dot,
                      along_dot * sin_node + level_dot * cos_node + x * o.node_dot,
                      across_dot * sin_i + level * i_dot,
                      o.af1 + 2 * tc * o.af2 + relativity * (cos_e * anomaly_dot)}};
    if (o.spin != 0) {
        turn_axes(state, 1, 2, o.tilt);
        turn_axes(state, 0, 1, o.spin * tk);
        state.rates[0] += o.spin * state.values[1], state.rates[1] -= o.spin * state.values[0];
    }
    return state;
}

StateVector stepped_state(const StateVector& state, const std::array<double, 3>& pull,
                          const std::array<double, 3>& earth, double seconds) {
    const auto [gm, j2_radius_m2, rotation] = earth;
    StateVector ahead = state, result = state;
    for (const auto [next, weight] : {std::array{0.5, 1.0}, {0.5, 2.0}, {1.0, 2.0}, {0.0, 1.0}}) {
        const auto [x, y, z, vx, vy, vz] = ahead;
        const double r2 = x * x + y * y + z * z, central = -gm / (r2 * std::sqrt(r2));
        const double flattening = 1.5 * j2_radius_m2 * central / r2;
        const double along_z = central + flattening * (3 - 5 * z * z / r2);
        const double across = along_z - 2 * flattening + rotation * rotation;
        const StateVector rates{vx,
                                vy,
                                vz,
                                across * x + 2 * rotation * vy + pull[0],
                                across * y - 2 * rotation * vx + pull[1],
                                along_z * z + pull[2]};
        for (size_t n = 0; n < state.size(); ++n) {
            ahead[n] = state[n] + next * seconds * rates[n];
            result[n] += weight * seconds / 6 * rates[n];
        }
    }
    return result;
}

}  // namespace gnss_icd
