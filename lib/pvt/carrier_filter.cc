// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/pvt/carrier_filter.h"

#include <Eigen/Geometry>
#include <set>
#include <utility>

#include "gnss_icd/pvt/ambiguities.h"

namespace gnss_icd {
namespace {

constexpr double kAmbiguitySigmaM = 100, kFreePositionM2 = 1e4;
// For how long multipath lasts. An ambiguity's state takes in that of its phase, and wanders so.
constexpr double kCodeMultipathS = 30, kPhaseMultipathS = 200;
// The least standard deviation of the phase bias that remains in an ambiguity.
constexpr double kLeastPhaseBiasM = 0.002;
constexpr double kSlipSigmas = 5, kCodeSigmas = 3.5;
// A phase that has slipped unflagged may be a reflection's, and must first show that it is steady.
constexpr double kProbationS = 5;
// While the integers hold, the codes and the search for more integers can wait.
constexpr double kFixedPaceS = 4.99, kFloatPaceS = 0.19;
// Without a base, ambiguities take long to learn, and so outlast a gap in the corrections.
constexpr double kAbsentS = 10, kPreciseAbsentS = 120;
// The codes say that the position is elsewhere, with a chi-square of 3 degrees of freedom.
constexpr double kFloatElsewhere = 50, kFixedElsewhere = 300;
constexpr double kLargestFixedSigmaM = 0.1, kLargestSigmaWithoutOneM = 0.08;
// With this many obstructed satellites, others may be undetected NLOS, so more redundancy is
// needed.
constexpr size_t kAmongWallsSuspects = 3;
constexpr double kAmongWallsWithoutOneM = 0.045;

// Whether the others would still give the position without any one satellite. If not, a slip or a
// reflection of that one could move it unseen.
bool can_spare_any(const std::vector<const Difference*>& fixed, double largest_sigma_m) {
    std::map<int32_t, Eigen::Matrix4d> normals;
    const auto normal_of = [](const Difference* each) {
        const Eigen::Vector4d row = each->design.homogeneous();
        return Eigen::Matrix4d(row * row.transpose() / each->phase_multipath_m2);
    };
    for (const Difference* each : fixed) {
        normals.try_emplace(each->group, Eigen::Matrix4d::Zero()).first->second += normal_of(each);
    }
    const auto reduced = [](const Eigen::Matrix4d& own) -> Matrix3 {
        if (own(3, 3) < 1e-6) return Matrix3::Zero();
        return own.topLeftCorner<3, 3>() - own.col(3).head<3>() * own.row(3).head<3>() / own(3, 3);
    };
    Matrix3 all = 1e-3 * Matrix3::Identity();
    for (const auto& [group, own] : normals) all += reduced(own);
    std::map<int32_t, Matrix3> without;
    for (const Difference* each : fixed) {
        const Eigen::Matrix4d& own = normals[each->group];
        without.try_emplace(each->satellite, all).first->second +=
            reduced(own - normal_of(each)) - reduced(own);
    }
    return std::all_of(without.begin(), without.end(), [&](const auto& each) {
        return each.second.inverse().trace() < square(largest_sigma_m);
    });
}

}  // namespace

void CarrierFilter::begin_anew() {
    states_ = States(unknown_motion(Vector3::Zero(), 0));
    arcs_.clear(), taken_s_.clear();
    normal_.setZero();
    is_fixed_ = false;
    free_position();
}

void CarrierFilter::free_position(double added_m2) {
    for (int n = 0; n < 3; ++n) {
        if (added_m2 < kFreePositionM2) {
            states_.covariance(kPosition + n, kPosition + n) += added_m2;
        } else {
            states_.renew(kPosition + n, epoch_->position_m[n], kFreePositionM2);
            codes_s_ = -INFINITY;
        }
    }
}

CarrierFilter::Row CarrierFilter::row_of(const Difference& difference, const Source& own,
                                         double dispersion) {
    const auto loading = [&](const Source& source) {
        return source.sigma_m != 0 ? states_.loading(source, elapsed_s_) : Loading{0, 0};
    };
    Row row{&difference, {}, 0, 0};
    std::transform(difference.common.begin(), difference.common.end(), row.loadings.begin(),
                   loading);
    row.loadings.back() = loading(own);
    row.loadings[0].sigma_m *= dispersion;
    return row;
}

Innovations CarrierFilter::innovations_of(const Rows& rows, Matrix& cross) const {
    const int count = rows.size();
    const Vector3 moved_m = states_.mean.segment<3>(kPosition) - epoch_->position_m;
    Vector values_m(count);
    Matrix covariance(count, count);
    std::vector<int32_t> groups;
    cross.resize(states_.mean.size(), count);
    for (int n = 0; n < count; ++n) {
        const Row& row = rows[n];
        auto column = cross.col(n);
        column.noalias() = states_.covariance.middleCols<3>(kPosition).lazyProduct(row.of->design);
        values_m[n] = row.value_m - row.of->design.dot(moved_m);
        for (const auto [state, sigma_m] : row.loadings) {
            if (sigma_m != 0) column += sigma_m * states_.covariance.col(state);
            values_m[n] -= sigma_m * states_.mean[state];
        }
        for (int k = n; k < count; ++k) {
            double sum = rows[k].of->design.dot(column.segment<3>(kPosition));
            for (const auto [state, sigma_m] : rows[k].loadings) sum += sigma_m * column[state];
            covariance(k, n) = sum;
        }
        covariance(n, n) += row.variance_m2;
        groups.push_back(row.of->group);
    }
    covariance.triangularView<Eigen::StrictlyUpper>().setZero();
    return Innovations(std::move(values_m), std::move(covariance), groups);
}

// A new ambiguity begins where it agrees with the old ones of its group.
void CarrierFilter::begin_arcs(Rows& rows, const std::vector<bool>& is_new) {
    std::map<int32_t, double> clocks_m;
    for (size_t n = 0; n < rows.size(); ++n) {
        const Difference& own = *rows[n].of;
        const double ambiguity_m = kAmbiguitySigmaM * states_.mean[rows[n].loadings.back().state];
        if (!is_new[n]) clocks_m[own.group] = own.phase_m - arcs_[own.link].offset_m - ambiguity_m;
    }
    for (size_t n = 0; n < rows.size(); ++n) {
        const Difference& own = *rows[n].of;
        Arc& arc = arcs_[own.link];
        if (is_new[n]) {
            const double clock_m = clocks_m.try_emplace(own.group, own.phase_m).first->second;
            arc = {own.arc, own.group, own.phase_m - clock_m, NAN, arc.slipped_s};
            states_.renew(rows[n].loadings.back().state);
        }
        rows[n].value_m = own.phase_m - arc.offset_m;
    }
}

CarrierFilter::Rows CarrierFilter::take_phases(double dt) {
    Rows rows;
    std::vector<bool> is_new;
    std::set<int32_t> continued;
    for (const Difference& each : epoch_->rows) {
        if (std::isnan(each.phase_m)) continue;
        const Source source{Kind::kAmbiguity, each.link, kAmbiguitySigmaM};
        const Arc& arc = arcs_[each.link];
        is_new.push_back(!states_.has(source) || arc.number != each.arc || arc.group != each.group);
        if (!is_new.back()) continued.insert(each.group);
        Row& row = rows.emplace_back(row_of(each, source, -1));
        row.variance_m2 = each.phase_noise_m2;
        const int state = row.loadings.back().state;
        states_.covariance(state, state) += 2 * std::min(dt / kPhaseMultipathS, 1.0) *
                                            each.phase_multipath_m2 / square(kAmbiguitySigmaM);
    }
    // An arc that is absent comes back only to a group that has kept its clock.
    std::set<int32_t> present;
    for (const Row& each : rows) present.insert(each.of->link);
    for (auto& [link, arc] : arcs_) {
        if (present.count(link)) continue;
        arc.fixed_m = NAN;
        if (!continued.count(arc.group)) arc.number = -1;
    }
    if (rows.empty()) return rows;

    const size_t old = std::count(is_new.begin(), is_new.end(), false);
    Matrix cross;
    for (bool is_loose = is_static_;;) {
        begin_arcs(rows, is_new);
        const Innovations innovations = innovations_of(rows, cross);
        std::vector<int> slips = innovations.outliers(kSlipSigmas);
        slips.erase(std::remove_if(slips.begin(), slips.end(), [&](int n) { return is_new[n]; }),
                    slips.end());
        if (slips.empty()) {
            innovations.update(std::move(cross), states_.mean, states_.covariance);
            return rows;
        }
        // It may be the motion that is wrong.
        if (slips.size() > 1 && !std::exchange(is_loose, true)) {
            free_position(100);
            continue;
        }
        for (int n : slips) is_new[n] = true, arcs_[rows[n].of->link].slipped_s = elapsed_s_;
        // Without some to spare, the wrong ones may have been blamed.
        const size_t left = std::count(is_new.begin(), is_new.end(), false);
        if (2 * left < old || left < continued.size() + 3 + (old - left) + 1) {
            is_new.assign(rows.size(), true);
        }
    }
}

// Returns whether they bear the position out.
bool CarrierFilter::take_codes() {
    Rows rows;
    for (const Difference& each : epoch_->rows) {
        Row& row = rows.emplace_back(row_of(each, {Kind::kDelay, each.link, each.code_bias_m}, 1));
        row.value_m = each.code_m;
    }
    Matrix cross;
    const auto by_themselves = [&] {
        for (Row& each : rows) {
            each.variance_m2 = code_scale_ * (each.of->code_noise_m2 + each.of->code_multipath_m2);
        }
        return innovations_of(rows, cross);
    };
    // The median of a normal variable's square is 0.455 of its variance.
    Innovations innovations = by_themselves();
    const Vector tests = innovations.squared_tests();
    const double found = median({tests.begin(), tests.end()}) / 0.455;
    code_scale_ = std::clamp(code_scale_ * std::pow(found, found > 2 ? 1 : 0.1), 1.0, 1e3);
    if (found > 2) innovations = by_themselves();
    if (std::vector<int> outliers = innovations.outliers(kCodeSigmas); !outliers.empty()) {
        std::sort(outliers.rbegin(), outliers.rend());
        for (int n : outliers) rows.erase(rows.begin() + n);
        if (rows.empty()) return false;
        innovations = by_themselves();
    }
    Eigen::MatrixX3d design(rows.size(), 3);
    for (size_t n = 0; n < rows.size(); ++n) {
        const Difference& own = *rows[n].of;
        design.row(n) = own.design;
        const auto [last, is_first] = taken_s_.try_emplace(own.link, elapsed_s_);
        const double since_s = elapsed_s_ - std::exchange(last->second, elapsed_s_);
        if (!is_first) {
            const double repeats =
                2 * kCodeMultipathS / since_s * std::exp(-since_s / kCodeMultipathS);
            rows[n].variance_m2 += code_scale_ * own.code_multipath_m2 * repeats;
        }
    }
    if (innovations.shift_test(design) > (is_fixed_ ? kFixedElsewhere : kFloatElsewhere)) {
        return false;
    }
    innovations = innovations_of(rows, cross);
    innovations.update(std::move(cross), states_.mean, states_.covariance);
    codes_s_ = elapsed_s_;
    return true;
}

CarrierFix CarrierFilter::fix(const Rows& phases) {
    std::vector<Ambiguity> ambiguities;
    std::vector<int> places{kPosition, kPosition + 1, kPosition + 2};
    std::vector<double> offsets_m(3, 0.0);
    std::set<int32_t> satellites, suspects;
    for (const Row& each : phases) {
        const Difference& own = *each.of;
        Arc& arc = arcs_[own.link];
        satellites.insert(own.satellite);
        if (own.is_suspect) suspects.insert(own.satellite);
        if (own.cycle_m == 0 || own.is_suspect || elapsed_s_ - arc.slipped_s < kProbationS) {
            arc.fixed_m = NAN;
            continue;
        }
        const double doubt_m2 = std::max<double>(own.phase_multipath_m2, square(kLeastPhaseBiasM));
        ambiguities.push_back({own.satellite, own.group, own.cycle_m, doubt_m2, &arc.fixed_m});
        places.push_back(each.loadings.back().state), offsets_m.push_back(arc.offset_m);
    }
    Vector scales = Vector::Constant(places.size(), kAmbiguitySigmaM);
    scales.head<3>().setOnes();
    const Vector mean =
        scales.cwiseProduct(states_.mean(places)) + Vector::Map(offsets_m.data(), offsets_m.size());
    const bool may_search = elapsed_s_ - searched_s_ > (is_fixed_ ? kFixedPaceS / 5 : kFloatPaceS);
    if (may_search) searched_s_ = elapsed_s_;
    const Resolved resolved = resolve(
        ambiguities, mean,
        scales.asDiagonal() * states_.covariance(places, places) * scales.asDiagonal(), may_search);
    std::vector<const Difference*> fixed;
    for (const Row& each : phases) {
        if (std::isfinite(arcs_[each.of->link].fixed_m)) fixed.push_back(each.of);
    }
    const bool is_open = suspects.size() < kAmongWallsSuspects;
    is_fixed_ = resolved.integers &&
                can_spare_any(fixed, is_open ? kLargestSigmaWithoutOneM : kAmongWallsWithoutOneM) &&
                resolved.position_m2.trace() < square(kLargestFixedSigmaM);
    if (is_fixed_) return {resolved.position_m, resolved.position_m2, kFixed, resolved.integers};
    return {resolved.position_m, resolved.position_m2,
            satellites.size() >= 4 ? kFloat : kDifferential, 0};
}

CarrierFix CarrierFilter::take(const Differences& epoch) {
    epoch_ = &epoch;
    const double dt = std::abs(epoch.time_s - std::exchange(time_s_, epoch.time_s));
    if (std::isnan(dt)) {
        begin_anew();
    } else {
        states_.forget(elapsed_s_, epoch.is_precise ? kPreciseAbsentS : kAbsentS);
        states_.age(dt);
        elapsed_s_ += dt;
        if (!is_static_ && epoch.displacement_m2.trace() < kFreePositionM2) {
            states_.mean.segment<3>(kPosition) += epoch.displacement_m;
            states_.covariance.block<3, 3>(kPosition, kPosition) += epoch.displacement_m2;
        } else if (!is_static_) {
            free_position();
        }
    }
    Rows phases = take_phases(std::isnan(dt) ? 0 : dt);
    const bool is_due = elapsed_s_ - codes_s_ > (is_fixed_ ? kFixedPaceS : kFloatPaceS);
    if ((is_due && !take_codes()) || !states_.mean.allFinite()) {
        begin_anew();
        phases = take_phases(0);
        take_codes();
    }
    CarrierFix found = fix(phases);
    if (epoch.is_precise) return {found.position_m, found.position_m2, kPrecise, found.integers};
    if (!is_static_ || found.mode != kFixed) return found;

    // The states have let go of the earlier multipath, so at rest the fixes are averaged.
    const Matrix3 weight = found.position_m2.inverse();
    if (normal_.isZero() || (found.position_m - mean_m_).norm() > 2 * kLargestFixedSigmaM) {
        normal_ = weight / (2 * kPhaseMultipathS), mean_m_ = found.position_m;
    } else {
        const Matrix3 added = weight * std::min(dt / (2 * kPhaseMultipathS), 1.0);
        normal_ += added;
        mean_m_ += normal_.inverse() * (added * (found.position_m - mean_m_));
    }
    return {mean_m_, (normal_ + weight).inverse() + found.position_m2 / 10, kFixed, found.integers};
}

}  // namespace gnss_icd
