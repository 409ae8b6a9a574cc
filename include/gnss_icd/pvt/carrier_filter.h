// SPDX-License-Identifier: GPL-3.0-or-later
// The filter's second stage: corrected ranges and carrier phases, with their ambiguities.
//
// The first stage gives it the motion and screens the signals. It has states of its own, since the
// corrections remove the errors that are the first stage's states, and since the first stage must
// be ready to take over when they end. It runs forward or back in time.
#pragma once

#include "gnss_icd/pvt/differences.h"
#include "gnss_icd/pvt/innovations.h"
#include "gnss_icd/pvt/states.h"

namespace gnss_icd {

struct CarrierFix {
    Vector3 position_m;
    Matrix3 position_m2;
    Mode mode;
    int integers;
};

class CarrierFilter {
public:
    explicit CarrierFilter(bool is_static) : is_static_(is_static) {}

    CarrierFix take(const Differences& epoch);

private:
    struct Arc {
        int64_t number = -1;
        int32_t group = 0;
        double offset_m = 0;  // to which its state adds
        double fixed_m = NAN;
        double slipped_s = -INFINITY;  // when it last slipped without a flag
    };
    struct Row {
        const Difference* of;
        // The last is its ambiguity, or its code's bias.
        std::array<Loading, kCommonSources + 1> loadings;
        double value_m, variance_m2;
    };
    using Rows = std::vector<Row>;

    void begin_anew();
    void free_position(double added_m2 = INFINITY);
    Row row_of(const Difference& difference, const Source& own, double dispersion);
    Innovations innovations_of(const Rows& rows, Matrix& cross) const;
    void begin_arcs(Rows& rows, const std::vector<bool>& is_new);
    Rows take_phases(double dt);
    bool take_codes();
    CarrierFix fix(const Rows& phases);

    bool is_static_;
    const Differences* epoch_ = nullptr;
    States states_{unknown_motion(Vector3::Zero(), 0)};
    std::unordered_map<int32_t, Arc> arcs_;        // by link
    std::unordered_map<int32_t, double> taken_s_;  // when each link's code was
    double time_s_ = NAN, elapsed_s_ = 0, codes_s_ = -INFINITY, searched_s_ = -INFINITY;
    double code_scale_ = 1;  // of the codes' variances
    bool is_fixed_ = false;
    // At rest: the sums of the fixes' weights and of their weighted positions.
    Matrix3 normal_ = Matrix3::Zero();
    Vector3 mean_m_ = Vector3::Zero();
};

}  // namespace gnss_icd
