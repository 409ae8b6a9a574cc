// SPDX-License-Identifier: GPL-3.0-or-later
// One channel's part in vector tracking.
#pragma once

#include "gnss_icd/tracking/lock_monitor.h"
#include "gnss_icd/tracking/loop_settings.h"
#include "gnss_icd/tracking/vector_controller.h"

namespace gnss_icd {

// Scalar loops pull its own phase in. At the first phase lock it joins the joint filter, which it
// leaves again only if a strong signal is out of that filter's reach.
class VectorChannel {
public:
    // From here on, scalar loops can hold a signal by themselves.
    static constexpr double kStrongCn0Hz = 500;

    // The arguments must outlive this object.
    VectorChannel(VectorController& controller, CarrierNco& own, LockMonitor& lock,
                  const LoopSettings& settings, double carrier_hz);
    VectorChannel(const VectorChannel&) = delete;
    ~VectorChannel();

    // The local carrier's phase for the period with this middle.
    double begin_period(double middle_s);
    // The period's prompt, without its sign if that is known, and its noise power.
    void add_period(Complex prompt, double noise_power, double period_s, bool is_pure,
                    bool ends_integration);
    // Returns false if the scalar loops are to steer instead.
    bool steer(const Reception& reception);
    // After the carrier has been turned over.
    void forget_phase() {
        partial_ = whole_ = previous_ = {}, held_ = {}, waiting_ = {}, last_ = {};
    }

    void set_direction(const std::optional<Direction>& direction) { direction_ = direction; }
    double carrier_ratio() const { return carrier_ratio_; }
    const VectorController& controller() const { return controller_; }
    bool is_joined() const { return is_joined_; }
    bool has_signal() const { return lock_.has_signal(); }
    // That of the loop on its own phase.
    double bandwidth_hz() const;

    // For the controller, in this order at each retuning.
    void join_or_leave(double interval_s);
    double offered_cn0_hz() const;
    void set_oscillator_cn0_hz(double cn0_hz);
    double oscillator_cn0_hz() const { return oscillator_cn0_hz_; }
    JointFilter::Model model() const;

private:
    // Sums over some periods. The phases are those by which the prompts were turned.
    struct Sum {
        int periods = 0;
        Complex prompt;
        double noise_power = 0;
        double seconds = 0;
        double cycles = 0;
        bool is_pure = false;
        double snr = 0;          // that the C/N0 promises
        double late_cycles = 0;  // what the common phase has since turned out to be larger by

        double middle_s() const { return seconds / periods; }
        double mean_cycles() const { return cycles / periods; }
        Complex unit_prompt() const { return prompt / std::sqrt(noise_power); }
    };
    // Measurements of its own phase that the joint filter has yet to get, each times its weight.
    struct Held {
        double weight = 0;
        double cycles = 0;
        double seconds = 0;
        double first_s = 0;
    };
    // The common phase by which a period was turned.
    struct Turn {
        double middle_s;
        double cycles;
    };
    void leave();
    void steer_oscillator(double seconds, double snr);
    void look_back(double period_s);
    double cn0_hz() const;
    double effective_cn0_hz(double seconds) const;
    void follow_phase(const Sum& sum);
    void follow_frequency(const Sum& sum, double snr);

    VectorController& controller_;
    CarrierNco& own_;
    LockMonitor& lock_;
    double set_bandwidth_hz_;
    double carrier_ratio_;
    std::optional<Direction> direction_;

    bool is_joined_ = false;
    bool was_coherent_ = false;  // when it last had a signal
    bool is_pure_ = false;
    double age_s_ = 0;
    double independent_s_ = 0;  // for how much longer it is not trusted to move as the others do
    double integration_s_ = 0;
    double oscillator_cn0_hz_ = 0;
    double oscillator_share_ = 0;  // of its true weight
    Sum partial_;                  // for the oscillator, with the common phase
    Sum whole_;                    // the integration, with its own phase
    Sum previous_;
    Held held_;
    Turn current_{};
    std::optional<Turn> last_;    // of a long period
    std::optional<Sum> waiting_;  // an integration that ended with that period
};

}  // namespace gnss_icd
