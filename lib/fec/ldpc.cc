// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/fec/ldpc.h"

#include <algorithm>

namespace gnss_icd {
namespace {

constexpr size_t kMaxDegree = 64;
// Beyond these, floats cannot tell the hyperbolic tangent from one.
constexpr float kSurestBelief = 16;
constexpr float kSurestProduct = 1 - 1e-6f;

// One check tells each of its symbols what the others imply, in place of what it said before.
void update(const std::vector<int>& check, float* said, std::vector<float>& beliefs) {
    float tangents[kMaxDegree], before[kMaxDegree];
    float product = 1;
    for (size_t n = 0; n < check.size(); ++n) {
        const float belief = beliefs[check[n]] -= said[n];
        const float odds = std::exp(std::clamp(belief, -kSurestBelief, kSurestBelief));
        before[n] = product;
        product *= tangents[n] = (odds - 1) / (odds + 1);
    }
    float after = kSurestProduct;
    for (size_t n = check.size(); n-- > 0;) {
        const float others = before[n] * after;
        beliefs[check[n]] += said[n] = std::log((1 + others) / (1 - others));
        after *= tangents[n];
    }
}

}  // namespace

LdpcDecoder::LdpcDecoder(std::vector<std::vector<int>> checks, int length)
    : checks_(std::move(checks)), length_(length) {
    for (const auto& check : checks_) {
        require(check.size() <= kMaxDegree, "a check may sum up to 64 symbols");
        for (int place : check) require(place >= 0 && place < length, "a check is out of range");
        edges_ += check.size();
    }
}

std::optional<std::vector<uint8_t>> LdpcDecoder::decode(std::vector<float> beliefs,
                                                        int max_passes) const {
    require(max_passes >= 0 && max_passes <= 10000, "the passes must number 0 to 10000");
    require(beliefs.size() == length_, "the number of symbols is not the code's");
    for (float& belief : beliefs) belief = std::isfinite(belief) ? belief : 0;
    std::vector<float> said(edges_);
    for (int pass = 0; !is_codeword(beliefs); ++pass) {
        if (pass >= max_passes) return std::nullopt;
        float* next = said.data();
        for (const auto& check : checks_) {
            update(check, next, beliefs);
            next += check.size();
        }
    }
    std::vector<uint8_t> codeword;
    for (float belief : beliefs) codeword.push_back(belief < 0);
    return codeword;
}

bool LdpcDecoder::is_codeword(const std::vector<float>& beliefs) const {
    // A symbol about which nothing is known would otherwise pass for a zero.
    if (std::count(beliefs.begin(), beliefs.end(), 0.0f)) return false;
    return std::all_of(checks_.begin(), checks_.end(), [&](const auto& check) {
        bool odd = false;
        for (int place : check) odd ^= beliefs[place] < 0;
        return !odd;
    });
}

}  // namespace gnss_icd
