// SPDX-License-Identifier: GPL-3.0-or-later
// The sum of many satellites' signals, with noise.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "gnss_icd/dsp/carrier.h"
#include "gnss_icd/dsp/replica.h"

namespace gnss_icd {

// Coefficients of 1, u, u^2 and u^3, where u runs from 0 to 1 over a segment.
using Cubic = std::array<double, 4>;

struct EmittedComponent {
    std::shared_ptr<Replica> replica;  // with isolated ends
    Complex amplitude;
    std::vector<int8_t> signs;  // data times overlay, one for each period from first_period on
};

// One signal of one satellite, as it arrives during one segment.
struct Emitter {
    std::vector<EmittedComponent> components;
    int64_t first_period;
    Cubic periods;  // code phase, in periods after the start of first_period
    Cubic cycles;   // carrier phase
    // What a delay of one second takes from the two phases.
    double periods_per_s = 0;
    double cycles_per_s = 0;
};

class Synthesizer {
public:
    Synthesizer(double noise_sigma, uint64_t seed);
    Synthesizer(const Synthesizer&) = delete;

    // Starts the next `length` samples, a multiple of kPiece. Unless `jitters_s` is empty, it
    // delays all the emitters in each piece, for the part of an oscillator that no cubic follows.
    void begin_segment(std::vector<Emitter> emitters, int64_t length,
                       std::vector<double> jitters_s = {});

    // Writes the next samples of the segment and returns how many: `count`, or all that are left.
    // The samples do not depend on how the calls divide them. `out` is interleaved I/Q: float,
    // int16_t or int8_t. An amplitude of 1.0 is the integers' full scale.
    template <typename Value>
    int64_t render(Value* out, int64_t count);

private:
    template <typename Value>
    void render_whole_pieces(Value* out, int64_t pieces);
    // `offset` counts samples from the start of the segment.
    void render_piece(int64_t offset);
    void add_emitter(const Emitter& emitter, Carrier& carrier, int64_t offset);

    float noise_sigma_;
    uint64_t noise_seed_;
    uint64_t earlier_pieces_ = 0;  // before the segment
    std::vector<Emitter> emitters_;
    std::vector<double> jitters_s_;
    std::vector<Carrier> carriers_;
    PlaneBuffer piece_{kPiece};
    std::vector<simd::Signal> whole_signals_;  // those that span the piece, to be added together
    int64_t length_ = 0;
    double per_sample_ = 0;  // of the segment
    int64_t offset_ = 0;
};

}  // namespace gnss_icd
