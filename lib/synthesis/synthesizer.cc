#include "gnss_icd/synthesis/synthesizer.h"

#include <algorithm>

namespace gnss_icd {
namespace {

double value_at(const Cubic& c, double u) {
    return c[0] + u * (c[1] + u * (c[2] + u * c[3]));
}

double slope_at(const Cubic& c, double u) {
    return c[1] + u * (2 * c[2] + u * 3 * c[3]);
}

// SplitMix64 (Steele, Lea and Flood, 2014).
uint64_t next_key(uint64_t& state) {
    uint64_t z = state += 0x9e3779b97f4a7c15u;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9u;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebu;
    return z ^ (z >> 31);
}

}  // namespace

Synthesizer::Synthesizer(double noise_sigma, uint64_t seed)
    : noise_sigma_(static_cast<float>(noise_sigma)), noise_state_(next_key(seed)) {
    require(std::isfinite(noise_sigma) && noise_sigma >= 0, "the noise level must not be negative");
}

void Synthesizer::begin_segment(std::vector<Emitter> emitters, int64_t length) {
    require(length > 0 && length % kPiece == 0, "a segment must be a whole number of pieces");
    for (const Emitter& emitter : emitters) {
        require(is_period_number(emitter.first_period), "the period is out of range");
        for (int k = 0; k < 4; ++k) {
            require(std::abs(emitter.periods[k]) < 1e12 && std::abs(emitter.cycles[k]) < 1e12,
                    "an emitter's code and carrier phase must be finite");
        }
        for (const EmittedComponent& component : emitter.components) {
            require(component.replica != nullptr, "a component needs a replica");
        }
    }
    emitters_ = std::move(emitters);
    carriers_.resize(emitters_.size());
    length_ = length;
    offset_ = 0;
}

int64_t Synthesizer::render(Sample* out, int64_t count) {
    count = std::min(count, length_ - offset_);
    for (int64_t done = 0; done < count;) {
        const int used = static_cast<int>(offset_ % kPiece);
        if (used == 0) render_piece();
        const int run = static_cast<int>(std::min<int64_t>(kPiece - used, count - done));
        simd::interleave(piece_.planes() + used, run, out + done);
        done += run;
        offset_ += run;
    }
    return count;
}

void Synthesizer::render_piece() {
    if (noise_sigma_ > 0) {
        simd::fill_noise(piece_.planes(), noise_sigma_, next_key(noise_state_));
    } else {
        piece_.clear();
    }
    for (size_t n = 0; n < emitters_.size(); ++n) add_emitter(emitters_[n], carriers_[n]);
}

void Synthesizer::add_emitter(const Emitter& emitter, Carrier& carrier) {
    constexpr double kMiddle = (kPiece - 1) / 2.0;
    const double u = (offset_ + kMiddle) / length_;
    carrier.set_frequency(slope_at(emitter.cycles, u) / length_);
    const Complex phasor = carrier.phasor(value_at(emitter.cycles, u), kMiddle);
    const double periods = value_at(emitter.periods, u);

    for (const EmittedComponent& component : emitter.components) {
        Replica& replica = *component.replica;
        const double length = replica.samples_per_period();
        const double start = periods * length - kMiddle;
        const int64_t first = floor_to_int((start - replica.tail()) / length);
        const int64_t last = floor_to_int((start + kPiece + replica.tail()) / length);
        require(first >= 0 && last < static_cast<int64_t>(component.signs.size()),
                "the signs do not cover the segment");
        for (int64_t period = first; period <= last; ++period) {
            const double position = start - period * length;
            const int from = std::max<int64_t>(0, ceil_to_int(-replica.tail() - position));
            const int to =
                std::min<int64_t>(kPiece, ceil_to_int(length + replica.tail() - position));
            if (from >= to) continue;
            const Complex gain = phasor * component.amplitude * double(component.signs[period]);
            simd::add_signal(
                piece_.planes() + from, carrier.table() + from, Sample(gain),
                replica.view(emitter.first_period + period, position + from, to - from), to - from);
        }
    }
}

}  // namespace gnss_icd
