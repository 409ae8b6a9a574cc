// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/synthesis/synthesizer.h"

#include <algorithm>

#include "gnss_icd/dsp/conversion.h"

namespace gnss_icd {
namespace {

double value_at(const Cubic& c, double u) {
    return c[0] + u * (c[1] + u * (c[2] + u * c[3]));
}

double slope_at(const Cubic& c, double u) {
    return c[1] + u * (2 * c[2] + u * 3 * c[3]);
}

// SplitMix64 (Steele, Lea and Flood, 2014).
uint64_t key_for(uint64_t seed, uint64_t number) {
    uint64_t z = seed + (number + 1) * 0x9e3779b97f4a7c15u;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9u;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebu;
    return z ^ (z >> 31);
}

void write(simd::ConstPlanes piece, int count, float* out) {
    simd::interleave(piece, count, reinterpret_cast<Sample*>(out));
}

template <typename Integer>
void write(simd::ConstPlanes piece, int count, Integer* out) {
    simd::planes_to_integers(piece, count, 1.0f + std::numeric_limits<Integer>::max(), out);
}

}  // namespace

Synthesizer::Synthesizer(double noise_sigma, uint64_t seed)
    : noise_sigma_(static_cast<float>(noise_sigma)), noise_seed_(key_for(seed, 0)) {
    require(std::isfinite(noise_sigma) && noise_sigma >= 0, "the noise level must not be negative");
}

void Synthesizer::begin_segment(std::vector<Emitter> emitters, int64_t length,
                                std::vector<double> jitters_s) {
    require(length > 0 && length % kPiece == 0, "a segment must be a whole number of pieces");
    require(jitters_s.empty() || static_cast<int64_t>(jitters_s.size()) == length / kPiece,
            "each piece needs a jitter");
    for (double each : jitters_s) require(std::abs(each) < 1e-3, "a jitter must be under 1 ms");
    for (const Emitter& emitter : emitters) {
        require(std::abs(emitter.periods_per_s) < 1e12 && std::abs(emitter.cycles_per_s) < 1e12,
                "an emitter's rates must be finite");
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
    jitters_s_ = std::move(jitters_s);
    while (carriers_.size() < emitters_.size()) carriers_.emplace_back(simd::kToneSamples);
    earlier_pieces_ += (offset_ + kPiece - 1) / kPiece;
    length_ = length;
    per_sample_ = 1.0 / length;
    offset_ = 0;
}

template <typename Value>
int64_t Synthesizer::render(Value* out, int64_t count) {
    count = std::min(count, length_ - offset_);
    for (int64_t done = 0; done < count;) {
        const int used = static_cast<int>(offset_ % kPiece);
        int64_t run = (count - done) / kPiece * kPiece;
        if (used == 0 && run > 0) {
            render_whole_pieces(out + 2 * done, run / kPiece);
        } else {
            if (used == 0) render_piece(offset_);
            run = std::min<int64_t>(kPiece - used, count - done);
            write(piece_.planes() + used, static_cast<int>(run), out + 2 * done);
        }
        done += run;
        offset_ += run;
    }
    return count;
}

template int64_t Synthesizer::render(float*, int64_t);
template int64_t Synthesizer::render(int16_t*, int64_t);
template int64_t Synthesizer::render(int8_t*, int64_t);

// Pieces that lie whole periods apart read the same parts of the replicas. Taken one after the
// other, they find them in the cache.
template <typename Value>
void Synthesizer::render_whole_pieces(Value* out, int64_t pieces) {
    int64_t period = 1;
    for (const Emitter& emitter : emitters_) {
        for (const EmittedComponent& component : emitter.components) {
            period = std::max<int64_t>(period, component.replica->samples_per_period());
        }
    }
    std::vector<std::pair<int64_t, int64_t>> order;
    for (int64_t first = 0; first < pieces * kPiece; first += kPiece)
        order.emplace_back(first % period, first);
    std::sort(order.begin(), order.end());
    for (const auto& [phase, first] : order) {
        render_piece(offset_ + first);
        write(piece_.planes(), kPiece, out + 2 * first);
    }
}

void Synthesizer::render_piece(int64_t offset) {
    if (noise_sigma_ > 0) {
        simd::fill_noise(piece_.planes(), noise_sigma_,
                         key_for(noise_seed_, earlier_pieces_ + offset / kPiece));
    } else {
        piece_.clear();
    }
    whole_signals_.clear();
    for (size_t each = 0; each < emitters_.size(); ++each)
        add_emitter(emitters_[each], carriers_[each], offset);
    simd::add_signals(whole_signals_.data(), whole_signals_.size(), kPiece, piece_.planes());
}

void Synthesizer::add_emitter(const Emitter& emitter, Carrier& carrier, int64_t offset) {
    constexpr double kMiddle = (kPiece - 1) / 2.0;
    const double u = (offset + kMiddle) * per_sample_;
    carrier.set_frequency(slope_at(emitter.cycles, u) * per_sample_);
    const double jitter_s = jitters_s_.empty() ? 0 : jitters_s_[offset / kPiece];
    const double cycles = value_at(emitter.cycles, u) - jitter_s * emitter.cycles_per_s;
    const double periods = value_at(emitter.periods, u) - jitter_s * emitter.periods_per_s;
    const Sample phasor = carrier.phasor(cycles, kMiddle);

    for (const EmittedComponent& component : emitter.components) {
        Replica& replica = *component.replica;
        const double length = replica.samples_per_period(), tail = replica.tail();
        const double start = periods * length - kMiddle;
        int64_t period = floor_to_int((start - tail) / length);
        for (double position = start - period * length; position + kPiece + tail >= 0;
             position -= length, ++period) {
            require(period >= 0 && period < static_cast<int64_t>(component.signs.size()),
                    "the signs do not cover the segment");
            const int from = std::max<int64_t>(0, ceil_to_int(-tail - position));
            const int to = std::min<int64_t>(kPiece, ceil_to_int(length + tail - position));
            if (from >= to) continue;
            const Sample gain = (from ? carrier.phasor(cycles, kMiddle - from) : phasor) *
                                Sample(component.amplitude * double(component.signs[period]));
            const simd::Signal signal{
                carrier.table(), gain,
                replica.view(emitter.first_period + period, position + from, to - from)};
            // A long code is rendered into one buffer, which its next view overwrites.
            if (to - from == kPiece && !replica.is_long()) {
                whole_signals_.push_back(signal);
            } else {
                simd::add_signals(&signal, 1, to - from, piece_.planes() + from);
            }
        }
    }
}

}  // namespace gnss_icd
