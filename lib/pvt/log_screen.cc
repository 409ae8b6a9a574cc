// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/pvt/log_screen.h"

#include "gnss_icd/pvt/error_model.h"

namespace gnss_icd {

void LogScreen::screen(Sights& sights, double time_s, Outcome* outcomes) {
    // Without a phase and below this, a receiver may be tracking noise or a spur.
    constexpr double kDoubtfulDbhz = 30;
    // Below this it coasts, and its Dopplers tell of what it expects.
    constexpr double kNoiseDbhz = 17;
    // A fading signal's Doppler may be repeated for a moment.
    constexpr int kFrozenRepeats = 4;
    // Such a channel's Doppler stands still between rare steps.
    constexpr double kThawS = 30;

    Sights kept;
    kept.reserve(sights.size());
    for (Sight& each : sights) {
        const Measurement& measured = each.measured;
        channels_.resize(std::max<size_t>(channels_.size(), measured.link + 1));
        Channel& channel = channels_[measured.link];
        each.is_doubtful = std::isnan(each.phase_m) && each.path_cn0_dbhz < kDoubtfulDbhz;
        const bool is_stale = each.is_doubtful && measured.doppler_hz == channel.doppler_hz;
        channel.repeats = is_stale ? channel.repeats + 1 : 0;
        if (is_stale) each.rate_mps = NAN;
        if (channel.repeats >= kFrozenRepeats) channel.frozen_s = time_s;
        if (!each.is_doubtful) channel.frozen_s = -INFINITY;
        channel.doppler_hz = measured.doppler_hz;
        const bool is_noise = each.is_doubtful && each.path_cn0_dbhz < kNoiseDbhz;
        if (time_s - channel.frozen_s < kThawS || is_noise) {
            outcomes[each.index].use = kFrozen;
        } else {
            kept.push_back(each);
            smoothers_[each.link->clock];
        }
    }
    sights = std::move(kept);

    std::vector<CarrierSmoother::Reading> readings;
    std::vector<Sight*> own;
    for (auto& [clock, smoother] : smoothers_) {
        readings.clear();
        own.clear();
        for (Sight& each : sights) {
            if (each.link->clock != clock) continue;
            const Measurement& e = each.measured;
            own.push_back(&each);
            readings.push_back({e.link, e.pseudorange_m - e.phase_cycles * each.link->wavelength_m,
                                e.sigma_m, !e.slipped});
        }
        const auto results = smoother.update(time_s, readings);
        for (size_t n = 0; n < own.size(); ++n) {
            own[n]->range_m -= results[n].noise_m;
            own[n]->measured.sigma_m = results[n].sigma_m;
        }
    }
}

}  // namespace gnss_icd
