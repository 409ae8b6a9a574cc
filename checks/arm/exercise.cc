// SPDX-License-Identifier: GPL-3.0-or-later
// Runs every vector loop on fixed input, and prints a line of numbers for each result.
// The argument is the instruction set, or "plain" for the one that every processor runs.
#include <iostream>
#include <random>

#include "gnss_icd/acquisition/search.h"
#include "gnss_icd/dsp/conditioner.h"
#include "gnss_icd/dsp/conversion.h"
#include "gnss_icd/fec/viterbi.h"
#include "gnss_icd/synthesis/synthesizer.h"
#include "gnss_icd/tracking/tracker.h"

using namespace gnss_icd;

namespace {

constexpr double kCarrierHz = 1575.42e6, kDopplerHz = 1200;
// Chosen so that at 5 Msps the DLL never lies on a tie between two tabulated replica delays, which
// processors round differently. If a change of the loops fails only "closed-loop", look for a tie.
constexpr double kDelayS = 0.30006e-3;
constexpr int kPeriods = 40;

template <typename Value>
void print(const std::string& name, const Value* values, size_t count) {
    std::cout << name;
    for (size_t n = 0; n < count; ++n) std::cout << ' ' << +values[n];
    std::cout << '\n';
}

const float* floats(const std::vector<Sample>& samples) {
    return reinterpret_cast<const float*>(samples.data());
}

// Code 0 has a subcarrier, and code 1 has none.
std::shared_ptr<Replica> replica(int code, double rate_hz,
                                 Replica::Ends ends = Replica::Ends::kContinuous) {
    std::mt19937 random(code);
    std::vector<uint8_t> chips(1023);
    for (uint8_t& chip : chips) chip = random() & 1;
    const auto subcarrier = code ? std::vector<float>{1} : std::vector<float>{1, -1};
    const Waveform waveform{std::make_shared<ChipTable>(chips), 1023, 1.023e6, subcarrier,
                            code ? 1 : 2};
    return std::make_shared<Replica>(waveform, rate_hz, rate_hz / 2.5, ends);
}

std::vector<Sample> synthesize(double rate_hz, double offset_hz) {
    std::vector<Sample> samples(kPiece * static_cast<int>(kPeriods * rate_hz / 1000 / kPiece));
    const double seconds = samples.size() / rate_hz;
    Emitter emitter{{},
                    0,
                    {3 - 1000 * kDelayS, 1000 * seconds * (1 + kDopplerHz / kCarrierHz), 0, 0},
                    {0, (kDopplerHz + offset_hz) * seconds, 0, 0}};
    for (int code : {0, 1}) {
        emitter.components.push_back({replica(code, rate_hz, Replica::Ends::kIsolated),
                                      code ? Complex(0, 0.03) : 0.03,
                                      std::vector<int8_t>(kPeriods + 5, 1)});
    }
    Synthesizer synthesizer(0.15, 1);
    synthesizer.begin_segment({emitter}, samples.size());
    synthesizer.render(reinterpret_cast<float*>(samples.data()), samples.size());
    return samples;
}

// With the loops open, so that no rounding is fed back.
template <typename Value>
void correlate(const std::string& name, const Value* values, double rate_hz, double offset_hz) {
    const int period = static_cast<int>(rate_hz / 1000);
    SampleStore store(4 * period);
    store.follow(SampleStore(0), values, 4 * period);
    Correlator correlator({replica(0, rate_hz), replica(1, rate_hz)}, {});
    std::vector<double> results;
    for (int n = 0; n < 3; ++n) {
        const LocalSignal local{n, 0.31 * n, 1, 0.2, (offset_hz + kDopplerHz) / rate_hz};
        correlator.begin(n * period + floor_to_int(kDelayS * rate_hz), period - 1, local, 2);
        correlator.advance(store, store.end());
        for (const Correlation& sums : {correlator.sums(), correlator.probe()}) {
            for (Complex sum : {sums.early, sums.prompt, sums.late, sums.second_prompt}) {
                results.insert(results.end(), {sum.real(), sum.imag()});
            }
        }
    }
    print(name, results.data(), results.size());
}

template <typename Value>
void track_with(const LoopSettings& settings, const std::string& name, const Value* values,
                size_t count, double rate_hz, double offset_hz) {
    Tracker tracker(rate_hz, 2, settings);
    tracker.start({1,
                   1,
                   {replica(0, rate_hz), replica(1, rate_hz)},
                   {1},
                   kPi / 2,
                   kCarrierHz,
                   offset_hz,
                   0,
                   kDelayS,
                   kDopplerHz,
                   50});
    // Without a pilot, an integration is at most a quarter of a symbol until its edge is known.
    const std::vector<int8_t> symbol(settings.integration_s > 0 ? 4 * kPeriods : 1, 1);
    tracker.start({2,
                   1,
                   {replica(1, rate_hz)},
                   symbol,
                   0,
                   kCarrierHz,
                   offset_hz,
                   0,
                   kDelayS,
                   kDopplerHz,
                   50});
    std::vector<float> results;
    for (const Record& each : tracker.process(values, count)) {
        results.insert(results.end(), {each.data.real(), each.data.imag(), each.pilot.real(),
                                       each.pilot.imag(), each.early, each.late});
    }
    print(name, results.data(), results.size());
}

template <typename Value>
void track(const std::string& name, const Value* values, size_t count, double rate_hz,
           double offset_hz) {
    // The input ends within the first integration, so no rounding is fed back.
    LoopSettings open;
    open.integration_s = 0.1;
    track_with(open, name + "open-loop", values, count, rate_hz, offset_hz);
    track_with({}, name + "closed-loop", values, count, rate_hz, offset_hz);
}

void search(const std::string& name, const std::vector<Sample>& samples, double rate_hz,
            double offset_hz) {
    for (const auto& [period, coherent] : {std::pair(3072, 1), {4096, 4}, {5120, 1}}) {
        const Snapshot snapshot(samples.data(), samples.size() / 4, rate_hz, offset_hz,
                                1e3 * period);
        Search kernel(period, coherent, kCarrierHz);
        kernel.load(snapshot, 2);
        const Peak peak = kernel.find({replica(1, 1e3 * period)}, 0, 2000, {5, 5}, true);
        SnapshotCorrelator correlator({replica(1, 1e3 * period), replica(0, 1e3 * period)});
        const Correlation sums =
            snapshot.correlate(correlator, {1.0 * peak.lag, kDopplerHz, 1, 0}).at(0);
        const double results[] = {
            peak.lag % 16 * 1.0,  peak.doppler_hz / 100,      peak.ratio,
            peak.runner_up_ratio, std::abs(sums.prompt) / 10, std::abs(sums.second_prompt) / 10};
        print(name + std::to_string(period), results, std::size(results));

        kernel.load(snapshot, 2, false, true);
        const Peak ranked = kernel.find({replica(1, 1e3 * period)}, -5000, 5000, {5, 5}, true);
        const double rough[] = {ranked.lag % 16 * 1.0, ranked.doppler_hz / 100,
                                ranked.ratio,          ranked.runner_up_ratio,
                                10 * ranked.power,     1e4 * ranked.noise_power};
        print(name + std::to_string(period) + "/integers", rough, std::size(rough));
    }
}

template <typename Integer>
void receive_integers(const std::string& name, const std::vector<Sample>& samples, double rate_hz,
                      double offset_hz) {
    std::vector<Integer> integers(2 * samples.size());
    simd::floats_to_integers(floats(samples), integers.size(), std::numeric_limits<Integer>::max(),
                             0, integers.data());
    correlate(name + "correlated", integers.data(), rate_hz, offset_hz);
    track(name, integers.data(), samples.size(), rate_hz, offset_hz);
    Conditioner conditioner(1e-3);
    conditioner.set_dc({0.1f, -0.2f});
    for (const char* stage : {"centred", "notched"}) {
        std::vector<int16_t> out(2 * 1001);
        conditioner.process(integers.data(), 1001, 0.5f, out.data());
        print(name + stage, out.data(), out.size());
        conditioner.set_tones({0.1});
    }
}

// The input is exact on every processor. It has ties, and goes beyond full scale at both ends.
template <typename Integer>
void round_ramp(const std::string& name) {
    constexpr int kCount = 1001;
    std::vector<float> ramp(2 * kCount);
    for (int n = 0; n < 2 * kCount; ++n) ramp[n] = (n - kCount) / 512.0f;
    std::vector<Integer> integers(2 * kCount);
    simd::planes_to_integers({&ramp[0], &ramp[kCount]}, kCount,
                             1.0f + std::numeric_limits<Integer>::max(), integers.data());
    print(name, integers.data(), integers.size());
}

}  // namespace

int main(int, char** arguments) {
    const std::string target = arguments[1];
    simd::use_target(target == "plain" ? simd::targets().back() : target);
    // The correlator has other loops for a carrier off centre, and for taps that are far apart.
    for (const auto& [rate_hz, offset_hz] :
         {std::pair(5e6, 0.0), {5e6, 3e5}, {16e6, 0.0}, {16e6, -1e6}}) {
        const std::string name =
            std::to_string(int(rate_hz)) + "/" + std::to_string(int(offset_hz)) + "/";
        const std::vector<Sample> samples = synthesize(rate_hz, offset_hz);
        print(name + "synthesized", floats(samples), 20000);
        correlate(name + "correlated", floats(samples), rate_hz, offset_hz);
        track(name, floats(samples), samples.size(), rate_hz, offset_hz);
        receive_integers<int8_t>(name + "8/", samples, rate_hz, offset_hz);
        receive_integers<int16_t>(name + "16/", samples, rate_hz, offset_hz);
        search(name + "searched/", samples, rate_hz, offset_hz);
    }
    round_ramp<int8_t>("8/rounded");
    round_ramp<int16_t>("16/rounded");
    std::vector<float> symbols(400);
    std::mt19937 random(0);
    for (float& symbol : symbols) symbol = static_cast<int>(random() % 201) - 100;
    std::vector<uint8_t> bits;
    Viterbi(32).push(symbols.data(), symbols.size(), bits);
    print("viterbi", bits.data(), bits.size());
}
