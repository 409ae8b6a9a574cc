// SPDX-License-Identifier: GPL-3.0-or-later
// The DLL, which follows what carrier aiding leaves: a code offset and its rate.
//
// The rate matters because a tuner's synthesizer misses the nominal frequency by up to hundreds of
// hertz, which the carrier sees and the code does not.
#pragma once

#include "gnss_icd/tracking/code_discriminator.h"
#include "gnss_icd/tracking/period.h"

namespace gnss_icd {

// It is a Kalman filter, whose gains settle to those of a second-order loop.
class DelayLockLoop {
public:
    DelayLockLoop(const CodeDiscriminator& discriminator, const LoopSettings& settings)
        : discriminator_(discriminator),
          set_bandwidth_hz_(settings.dll_bandwidth_hz),
          is_delayed_(settings.is_vector) {}

    void update(const Integration& integration, const Reception& reception);
    // In place of update() while there is no signal.
    void coast(double seconds);
    // After the replica has jumped.
    void forget_offset();

    double advance_chips() const { return advance_chips_; }
    double chips_per_s() const { return chips_per_s_; }
    // The last reading of the discriminator: by how much the signal led the replica.
    double error_chips() const { return error_chips_; }
    double bandwidth_hz() const { return bandwidth_hz_; }

private:
    void predict(double seconds, double rate_noise);
    void correct(double error_variance, double seconds);

    CodeDiscriminator discriminator_;
    double set_bandwidth_hz_;
    bool is_delayed_;  // its corrections reach the replica only every 20 ms
    double bandwidth_hz_ = 0;
    double error_chips_ = 0;
    double bias_ = 0;
    double settled_s_ = 0;  // since the replica last jumped
    double advance_chips_ = 0;
    double chips_per_s_ = 0;
    double offset_variance_ = 0.2 * 0.2;
    double covariance_ = 0;
    double rate_variance_ = 0.5 * 0.5;
};

}  // namespace gnss_icd
