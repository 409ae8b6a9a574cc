// SPDX-License-Identifier: GPL-3.0-or-later
// The fixed-size item of the streams after tracking. docs/blocks.md describes it.
#pragma once

#include "gnss_icd/dsp/common.h"

namespace gnss_icd {

constexpr uint8_t kRecordVersion = 1;
constexpr uint8_t kPhaseLockedFlag = 1;
constexpr uint8_t kOverlayEndsFlag = 2;

struct Record {
    uint8_t version;
    uint8_t flags;
    uint16_t signal;
    uint16_t prn;  // 0 marks a tick: every record up to `sample` has been sent
    uint16_t track;
    int64_t sample;
    double t;
    int64_t period;
    // In units of the noise's standard deviation.
    Sample data;
    Sample pilot;
    float early;
    float late;
    float doppler_hz;
    float cn0_dbhz;
};
static_assert(sizeof(Record) == 64, "GNU Radio buffers want a power of two");

}  // namespace gnss_icd
