#include "gnss_icd/tracking/scalar_controller.h"

#include <utility>

namespace gnss_icd {
namespace {

// The PLL is as wide as thermal jitter of 0.09 rad allows, within these bounds.
constexpr double kPllJitterRad2 = 0.008;
constexpr double kNarrowestPllHz = 4;
constexpr double kWidestPllHz = 18;
constexpr double kLargestBandwidthTime = 0.12;
constexpr double kFllShare = 0.25;  // of the PLL's bandwidth
constexpr double kSuddenNarrowing = 1.5;

// A new track starts wider, as far as this jitter allows, and narrows as one over its age.
constexpr double kPullInJitterRad2 = 0.03;
constexpr double kPullInBandwidthAge = 2;

constexpr double kIntegrationSnr = 16;

}  // namespace

double ScalarController::wanted_integration_s(double cn0_hz) {
    return kIntegrationSnr / cn0_hz;
}

void ScalarController::steer(Channel& channel, const Integration& integration,
                             const Reception& reception) {
    const double power = std::norm(integration.prompt / double(integration.periods));
    if (!(power > 0)) return;
    const double seconds = integration.periods * channel.period_s();
    // The angle of a sum that a sign change or a fade has emptied says little.
    const double weight = std::min(1.0, 2 * power / reception.prompt_power);
    steer_carrier(channel.carrier(), integration.prompt, seconds, weight, reception);
    steer_code(channel, integration, seconds, reception);
}

void ScalarController::steer_carrier(CarrierNco& carrier, Complex prompt, double seconds,
                                     double weight, const Reception& reception) {
    const auto cycles_of = [&](Complex value) {
        return reception.is_pure && value != 0.0 ? std::arg(value) / (2 * kPi)
                                                 : costas_cycles(value);
    };
    const double bandwidth_hz =
        std::min(std::clamp(kPllJitterRad2 * reception.cn0_hz, kNarrowestPllHz, kWidestPllHz),
                 kLargestBandwidthTime / seconds);
    trend_.follow(carrier, seconds);
    // A fade leaves noise in a wide loop's frequency and rate, which a narrow one would integrate
    // into a radian of error.
    if (std::exchange(bandwidth_hz_, bandwidth_hz) > kSuddenNarrowing * bandwidth_hz &&
        trend_.is_settled()) {
        carrier.hz = trend_.hz;
        carrier.hz_per_s = trend_.hz_per_s;
    }
    if (!reception.is_phase_locked) {
        trend_ = {};
        const double turn = cycles_of(prompt * std::conj(previous_prompt_));
        correct_frequency(carrier, weight * turn / seconds, seconds, kFllShare * bandwidth_hz);
    }
    const double error_cycles = weight * cycles_of(prompt);
    const double pull_in_hz =
        std::min({kPullInBandwidthAge / reception.age_s, kPullInJitterRad2 * reception.cn0_hz,
                  2 * kLargestBandwidthTime / seconds});
    const double step = pull_in_hz > bandwidth_hz
                            ? pull_in(carrier, error_cycles, seconds, pull_in_hz)
                            : correct_phase(carrier, error_cycles, seconds, bandwidth_hz);
    // The FLL must not take the PLL's own step for a frequency error.
    previous_prompt_ = prompt * std::polar(1.0, -2 * kPi * step);
}

void ScalarController::steer_code(Channel& channel, const Integration& integration, double seconds,
                                  const Reception& reception) {
    const Taps& taps = channel.correlator();
    const double samples_per_chip = taps.tracked().samples_per_chip();
    const double slope = taps.discriminator_slope() * samples_per_chip;
    const Complex difference = integration.early - integration.late;
    const double imbalance = (difference * std::conj(integration.prompt)).real() /
                             (reception.prompt_power * integration.periods * integration.periods);

    // The dot-product discriminator's thermal noise for a triangular correlation peak.
    const double snr = reception.cn0_hz * seconds;
    const double early_to_late_chips = 2 * taps.spacing() / samples_per_chip;
    // A subcarrier makes the peak three times as steep.
    const double steepness = reception.has_subcarrier ? 3 : 1;
    const double variance = early_to_late_chips / (4 * snr * steepness) * (1 + 1 / snr);
    const double chips = code_.correct(imbalance / slope, variance, seconds);
    channel.advance_code(std::clamp(chips, -0.25, 0.25) * samples_per_chip);
    channel.set_code_rate(code_.chips_per_s());
}

}  // namespace gnss_icd
