// SPDX-License-Identifier: GPL-3.0-or-later
// A carrier's phase as a parabola in time.
#pragma once

namespace gnss_icd {

// The Doppler, its rate and its integral.
struct CarrierNco {
    double cycles = 0;
    double hz = 0;
    double hz_per_s = 0;
    double time_s = 0;  // at which these hold

    double cycles_after(double seconds) const { return cycles + seconds * hz_after(seconds / 2); }
    double hz_after(double seconds) const { return hz + hz_per_s * seconds; }
    double cycles_at(double t) const { return cycles_after(t - time_s); }
    double hz_at(double t) const { return hz_after(t - time_s); }

    void advance(double seconds) {
        cycles = cycles_after(seconds);
        hz = hz_after(seconds);
        time_s += seconds;
    }
    void advance_to(double t) { advance(t - time_s); }

    void add(const CarrierNco& other, double scale) {
        cycles += scale * other.cycles_at(time_s);
        hz += scale * other.hz_at(time_s);
        hz_per_s += scale * other.hz_per_s;
    }
};

}  // namespace gnss_icd
