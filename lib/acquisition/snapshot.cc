// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/acquisition/snapshot.h"

#include <algorithm>

namespace gnss_icd {
namespace {

constexpr int kFilterPhases = 64;
constexpr double kFilterHalfLength = 7.5;  // in samples at the lower of the two rates

int64_t resampled_count(int64_t count, double input_rate_hz, double rate_hz) {
    require(is_positive(input_rate_hz) && is_positive(rate_hz), "the rates must be positive");
    require(rate_hz <= 16 * input_rate_hz && input_rate_hz <= 1024 * rate_hz,
            "the input rate is too far from the search rate");
    return std::llround(count * rate_hz / input_rate_hz);
}

// The input from `begin` to `end` at baseband, with zeros beyond its `count` samples.
void mix_down(const Sample* samples, int64_t count, int64_t begin, int64_t end,
              double cycles_per_sample, Carrier& carrier, PlaneBuffer& mixed) {
    if (begin < 0 || end > count) mixed.clear();
    end = std::min(end, count);
    carrier.set_frequency(cycles_per_sample);
    const simd::ConstPlanes table = carrier.table();
    for (int64_t first = std::max<int64_t>(begin, 0); first < end; first += kPiece) {
        const int run = static_cast<int>(std::min<int64_t>(kPiece, end - first));
        const simd::Planes out = mixed.planes() + (first - begin);
        simd::split(samples + first, run, out);
        if (cycles_per_sample == 0) continue;
        const Sample phasor = carrier.phasor((first + run / 2.0) * cycles_per_sample, run / 2.0);
        for (int n = 0; n < run; ++n) {
            const Sample local = phasor * Sample(table.re[n], table.im[n]);
            const Sample value = Sample(out.re[n], out.im[n]) * std::conj(local);
            out.re[n] = value.real();
            out.im[n] = value.imag();
        }
    }
}

// Scales to a mean power of one, so that no input level overflows or underflows the search.
void normalize(PlaneBuffer& buffer) {
    const simd::Planes samples = buffer.planes();
    double energy = 0;
    for (int64_t n = 0; n < buffer.size(); ++n) {
        energy += std::norm(Complex(samples.re[n], samples.im[n]));
    }
    if (energy == 0) return;
    const double scale = std::sqrt(buffer.size() / energy);
    for (int64_t n = 0; n < buffer.size(); ++n) {
        samples.re[n] = static_cast<float>(samples.re[n] * scale);
        samples.im[n] = static_cast<float>(samples.im[n] * scale);
    }
}

}  // namespace

Snapshot::Snapshot(const Sample* samples, int64_t count, double input_rate_hz, double offset_hz,
                   double rate_hz)
    : rate_hz_(rate_hz), samples_(resampled_count(count, input_rate_hz, rate_hz)) {
    require(std::abs(offset_hz) <= input_rate_hz, "the offset lies outside the input's band");
    const double step = input_rate_hz / rate_hz;
    const double stretch = std::max(1.0, step);
    const int length = 16 * static_cast<int>(std::ceil(stretch * kFilterHalfLength / 8));
    const int centre = length / 2 - 1;
    std::vector<float> filters;
    for (int phase = 0; phase < kFilterPhases; ++phase) {
        for (int n = 0; n < length; ++n) {
            const double time = n - centre - static_cast<double>(phase) / kFilterPhases;
            filters.push_back(windowed_sinc(time, 0.5 / stretch, stretch * kFilterHalfLength));
        }
    }

    PlaneBuffer mixed(ceil_to_int(kPiece * step) + length + 1);
    Carrier carrier;
    int64_t starts[kPiece];
    const float* rows[kPiece];
    for (int64_t first = 0; first < size(); first += kPiece) {
        const int run = static_cast<int>(std::min<int64_t>(kPiece, size() - first));
        for (int n = 0; n < run; ++n) {
            const auto phases = static_cast<int64_t>((first + n) * step * kFilterPhases + 0.5);
            starts[n] = phases / kFilterPhases - centre;
            rows[n] = &filters[phases % kFilterPhases * length];
        }
        const int64_t begin = starts[0];
        mix_down(samples, count, begin, starts[run - 1] + length, offset_hz / input_rate_hz,
                 carrier, mixed);
        for (int n = 0; n < run; ++n) starts[n] -= begin;
        simd::filter_at(mixed.planes(), starts, rows, length, run, samples_.planes() + first);
    }
    normalize(samples_);
}

void Snapshot::check(const Replica& replica, const Arrival& arrival) const {
    require(replica.sample_rate_hz() == rate_hz_, "the replica is for another sample rate");
    require(std::abs(arrival.code_stretch - 1) < 1e-3 && std::abs(arrival.doppler_hz) < rate_hz_ &&
                std::abs(arrival.period_start) < 1e9 && is_period_number(arrival.period),
            "the arrival's delay or Doppler is out of range");
}

std::vector<Snapshot::Period> Snapshot::periods(const Replica& replica,
                                                const Arrival& arrival) const {
    check(replica, arrival);
    const double length = replica.samples_per_period() / arrival.code_stretch;
    const double cycles_step = arrival.doppler_hz / rate_hz_;
    std::vector<Period> periods;
    for (int64_t period = floor_to_int(-arrival.period_start / length);; ++period) {
        const double start = arrival.period_start + period * length;
        const int64_t first = std::max<int64_t>(0, ceil_to_int(start));
        const int64_t end = std::min(size(), ceil_to_int(start + length));
        if (first >= size()) return periods;
        if (first == end) continue;
        const LocalSignal local{arrival.period + period, (first - start) * arrival.code_stretch,
                                arrival.code_stretch, first * cycles_step, cycles_step};
        const bool whole = period >= 0 && end - first > length - 1;
        periods.push_back({first, static_cast<int>(end - first), whole, local});
    }
}

std::vector<Correlation> Snapshot::correlate(SnapshotCorrelator& correlator,
                                             const Arrival& arrival) const {
    std::vector<Correlation> sums;
    for (const Period& period : periods(correlator.tracked(), arrival)) {
        if (!period.whole) continue;
        sums.push_back(correlator.correlate(samples() + period.first, period.count, period.local));
    }
    return sums;
}

LagSums Snapshot::correlate_lags(Replica& replica, const Arrival& arrival, int segments_per_period,
                                 int lags) const {
    check(replica, arrival);
    require(lags > 0 && lags <= kMostLags && lags % simd::kMaxTaps == 0,
            "the lags must be a multiple of 4, up to 32");
    const double period = replica.samples_per_period() / arrival.code_stretch;
    require(segments_per_period > 0 && segments_per_period <= period,
            "a segment must hold a sample");
    require(arrival.period_start <= 0 && arrival.period_start >= -period - 1,
            "the first period must hold sample 0");
    const double length = period / segments_per_period;
    const double cycles_step = arrival.doppler_hz / rate_hz_;
    const int latest = lags / 2 - 1, longest_run = kPiece - kPadding;
    Carrier carrier;
    carrier.set_frequency(cycles_step);
    std::vector<float> local(kPiece + kPadding);
    LagSums out;
    for (int64_t segment = 0; arrival.period_start + segment * length < size(); ++segment) {
        const auto edge = [&](int64_t n) {
            return std::clamp<int64_t>(ceil_to_int(arrival.period_start + n * length), 0, size());
        };
        const int64_t number = segment / segments_per_period, end = edge(segment + 1);
        out.counts.push_back(static_cast<int>(end - edge(segment)));
        out.sums.resize(out.sums.size() + lags);
        Sample* row = &out.sums[segment * lags];
        for (int64_t first = edge(segment); first < end; first += longest_run) {
            const int run = static_cast<int>(std::min<int64_t>(longest_run, end - first));
            const double half = (run - 1) / 2.0;
            const double middle = first + half - arrival.period_start - number * period;
            const simd::Blend view = replica.view(
                arrival.period + number, middle * arrival.code_stretch - half - latest, run + lags);
            for (int n = 0; n < run + lags; ++n) {
                local[n] = view.lower[n] + view.weight * (view.upper[n] - view.lower[n]);
            }
            const Sample wipe = std::conj(carrier.phasor((first + half) * cycles_step, half));
            for (int lag = 0; lag < lags; lag += simd::kMaxTaps) {
                const float* earliest = local.data() + lags - 1 - lag;
                const float* taps[] = {earliest, earliest - 1, earliest - 2, earliest - 3};
                Sample sums[simd::kMaxTaps];
                simd::correlate(samples() + first, carrier.table(), taps, 4, run, sums);
                for (int tap = 0; tap < 4; ++tap) row[lag + tap] += wipe * sums[tap];
            }
        }
    }
    return out;
}

void Snapshot::cancel(const std::shared_ptr<Replica>& replica, const Arrival& arrival) {
    SnapshotCorrelator correlator({replica});
    Carrier carrier;
    const double power = replica->autocorrelation(0);
    for (const Period& period : periods(*replica, arrival)) {
        const simd::Planes samples = samples_.planes() + period.first;
        const LocalSignal& local = period.local;
        const Complex amplitude =
            correlator.correlate(samples, period.count, local).prompt / (power * period.count);
        carrier.set_frequency(local.cycles_step);
        for (int first = 0; first < period.count; first += kPiece) {
            const int run = std::min(kPiece, period.count - first);
            const double half = (run - 1) / 2.0;
            const Complex phasor =
                carrier.phasor(local.cycles + (first + half) * local.cycles_step, half);
            const double position = local.position + (first + half) * local.position_step - half;
            const simd::Signal opposite{carrier.table(), Sample(-amplitude * phasor),
                                        replica->view(local.period, position, run)};
            simd::add_signals(&opposite, 1, run, samples + first);
        }
    }
}

}  // namespace gnss_icd
