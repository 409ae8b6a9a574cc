// SPDX-License-Identifier: GPL-3.0-or-later
// The rows of the arrays that go into and come out of the position engine. NaN means "none".
#pragma once

#include <cstdint>

namespace gnss_icd {

constexpr int kOrbitTerms = 6;
constexpr int kSharedSources = 3;

// The model of one signal of one satellite, for some minutes and near one place. Equal numbers
// name the same satellite, clock or source of error for as long as the engine lives.
struct Link {
    double origin_s;
    double orbit[kOrbitTerms][4];  // x, y, z and the clock in metres, by powers of the seconds
    double code_delay_m;           // by how much the code is late against that clock
    double wavelength_m;
    double dispersion;  // the ionosphere's delay, as a multiple of that on L1
    double ionosphere_m, ionosphere_mps;
    double orbit_sigma_m, orbit_bound_m;
    double ionosphere_sigma_m;  // on L1, and this satellite's own part
    double delay_sigma_m;       // of this signal alone
    double shared_sigmas_m[kSharedSources];
    double satellite_fault, system_fault, bias_m;  // for the protection levels
    int32_t shared_sources[kSharedSources];
    int32_t orbit_source, ionosphere_source;
    int32_t satellite;  // negative if the link cannot be used
    int32_t system;
    int32_t clock;       // of the receiver, for this time scale and band
    int32_t time_scale;  // of that clock
    int32_t carrier;     // the band's
    int32_t oscillator;
    int32_t data_set;
    int32_t signal;
    bool has_own_carrier;  // as on a frequency channel
};

constexpr int kClockNodes = 11, kPatternNodes = 19;
constexpr double kClockStepS = 30;

// What precise point positioning knows of the link with the same number.
struct PreciseLink {
    double orbit[kOrbitTerms][4];
    double clock_m[kClockNodes];  // which adds to that of `orbit`
    double offset_m[3];           // radial, along the track and across it
    double code_delay_m, phase_delay_m;
    double code_sigma_m, orbit_sigma_m, clock_sigma_m;
    double step_sigma_m;                       // of a clock that is held until its next value comes
    double sender_m[3];                        // the satellite's PCO, in its body frame
    double sender_pattern_m[kPatternNodes];    // its PCV, by degrees from the nadir
    double receiver_m[3];                      // the receiver's PCO: east, north and up
    double receiver_pattern_m[kPatternNodes];  // its PCV, by 5 degrees from the zenith
    int32_t phase_issue;                       // it changes when `phase_delay_m` jumps
    bool phase_drifts;                         // against the clock
    bool is_integer;                           // whether its ambiguity may be fixed
    bool is_given;
};

struct Measurement {
    double pseudorange_m;
    double smoothed_m;  // with the carrier; the engine does that for a log
    double sigma_m;     // of the noise in `smoothed_m`, or else in the pseudorange
    double phase_cycles;
    double doppler_hz;
    double cn0_dbhz;
    int32_t link;
    bool slipped;
    bool half_cycle_resolved;
};

enum Use : int32_t { kUsed, kLow, kFaulty, kFrozen, kUnlinked };

// What became of a measurement.
struct Outcome {
    double azimuth_deg, elevation_deg;
    double residual_m;
    double clock_m;
    int32_t use;
};

enum Failure : int32_t {
    kNone,
    kTooFewUsable,
    kTooFewHigh,
    kNoMeeting,
    kFarFromSurface,
    kWeakGeometry,
    kContradiction,
    kUnconfirmed,
};

enum Mode : int32_t { kSingle, kDifferential, kFloat, kFixed, kPrecise };
enum BaseUse : int32_t { kBaseUsed, kNoBase, kBaseMisplaced, kTooFewShared };

struct Solution {
    double position_m[3];
    double place[3];
    double covariance_enu_m2[3][3];
    double velocity_mps[3];
    double velocity_sigma_mps;
    double clock_drift;
    double dops[5];  // geometric, position, horizontal, vertical and time
    double hpl_m, vpl_m;
    double later_s;  // by how much a rough time must be corrected
    int32_t failure;
    int32_t satellites, needed;
    int32_t mode, base_use;
    int32_t integers;  // the double differences that are fixed
    double base_age_s, baseline_m;
    bool is_precisely_corrected;  // enough satellites are, whether or not that has helped yet
};

}  // namespace gnss_icd
