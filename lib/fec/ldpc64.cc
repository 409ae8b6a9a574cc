// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/fec/ldpc64.h"

#include <algorithm>
#include <numeric>

namespace gnss_icd {
namespace {

constexpr int kPolynomial = 0b1000011;
constexpr float kSurestBelief = 12;
// The transforms round to about this share of the whole, so no chance below it means anything.
constexpr float kLeastChance = 1e-7f;

using Values = std::array<float, Ldpc64Decoder::kOrder>;

// The Walsh-Hadamard transform, in which the chances of a sum in GF(64) are a product.
void transform(Values& values) {
    constexpr int kHalf = Ldpc64Decoder::kOrder / 2;
    for (int pass = 0; pass < Ldpc64Decoder::kBits; ++pass) {
        const Values in = values;
        for (int n = 0; n < kHalf; ++n) {
            values[2 * n] = in[n] + in[n + kHalf];
            values[2 * n + 1] = in[n] - in[n + kHalf];
        }
    }
}

void normalize(Values& values) {
    const float scale = 1 / std::accumulate(values.begin(), values.end(), 0.0f);
    for (float& value : values) value *= scale;
}

Values prior(const float* beliefs) {
    Values chances{1};
    for (int bit = 0; bit < Ldpc64Decoder::kBits; ++bit) {
        const float belief = beliefs[Ldpc64Decoder::kBits - 1 - bit];
        const float clamped =
            std::isfinite(belief) ? std::clamp(belief, -kSurestBelief, kSurestBelief) : 0;
        const float one = 1 / (1 + std::exp(clamped));
        for (int n = 0; n < 1 << bit; ++n) {
            chances[n + (1 << bit)] = chances[n] * one;
            chances[n] *= 1 - one;
        }
    }
    // This also keeps products of chances clear of subnormal numbers, which are slow.
    for (float& chance : chances) chance = std::max(chance, kLeastChance * kLeastChance);
    return chances;
}

}  // namespace

int gf64_product(int a, int b) {
    require(a >= 0 && b >= 0 && (a | b) < Ldpc64Decoder::kOrder, "an element must be 0 to 63");
    int product = 0;
    for (; b; b >>= 1) {
        if (b & 1) product ^= a;
        if ((a <<= 1) & Ldpc64Decoder::kOrder) a ^= kPolynomial;
    }
    return product;
}

Ldpc64Decoder::Ldpc64Decoder(const std::vector<Check>& checks, int symbols) {
    require(symbols > 0 && symbols <= 1 << 16, "a code has 1 to 65536 symbols");
    edges_of_.resize(symbols);
    for (const Check& check : checks) {
        for (int n = 0; n < kDegree; ++n) {
            Edge edge{check[n], {}};
            require(edge.symbol >= 0 && edge.symbol < symbols && check[kDegree + n] != 0,
                    "a check is out of range, or has an element of zero");
            for (int value = 0; value < kOrder; ++value) {
                edge.products[value] = gf64_product(value, check[kDegree + n]);
            }
            edges_of_[edge.symbol].push_back(static_cast<int>(edges_.size()));
            edges_.push_back(edge);
        }
    }
}

std::optional<std::vector<uint8_t>> Ldpc64Decoder::decode(const std::vector<float>& beliefs,
                                                          int max_passes) const {
    require(max_passes >= 0 && max_passes <= 10000, "the passes must number 0 to 10000");
    require(beliefs.size() == kBits * edges_of_.size(), "the number of bits is not the code's");
    std::vector<Chances> priors, said(edges_.size());
    for (size_t n = 0; n < beliefs.size(); n += kBits) priors.push_back(prior(&beliefs[n]));
    for (Chances& each : said) each.fill(1);
    std::vector<int> symbols(priors.size());
    for (int pass = 0;; ++pass) {
        bool is_known = true;
        for (size_t n = 0; n < symbols.size(); ++n) {
            const Chances chances = believed(static_cast<int>(n), -1, priors, said);
            const auto likeliest = std::max_element(chances.begin(), chances.end());
            symbols[n] = static_cast<int>(likeliest - chances.begin());
            // A symbol about which nothing is known would otherwise pass for a zero.
            is_known &= *likeliest > 1.5f / kOrder;
        }
        if (is_known && is_codeword(symbols)) break;
        if (pass >= max_passes) return std::nullopt;
        for (size_t n = 0; n < edges_.size(); n += kDegree) {
            update(static_cast<int>(n), priors, said);
        }
    }
    std::vector<uint8_t> bits;
    for (int symbol : symbols) {
        for (int bit = kBits; bit-- > 0;) bits.push_back(symbol >> bit & 1);
    }
    return bits;
}

Ldpc64Decoder::Chances Ldpc64Decoder::believed(int symbol, int without,
                                               const std::vector<Chances>& priors,
                                               const std::vector<Chances>& said) const {
    Chances chances = priors[symbol];
    for (int edge : edges_of_[symbol]) {
        if (edge == without) continue;
        for (int value = 0; value < kOrder; ++value) chances[value] *= said[edge][value];
        normalize(chances);
    }
    return chances;
}

void Ldpc64Decoder::update(int first_edge, const std::vector<Chances>& priors,
                           std::vector<Chances>& said) const {
    Chances spectra[kDegree];
    for (int n = 0; n < kDegree; ++n) {
        const Edge& edge = edges_[first_edge + n];
        const Chances chances = believed(edge.symbol, first_edge + n, priors, said);
        for (int value = 0; value < kOrder; ++value) {
            spectra[n][edge.products[value]] = chances[value];
        }
        transform(spectra[n]);
    }
    for (int n = 0; n < kDegree; ++n) {
        Chances others;
        others.fill(1.0f / kOrder);
        for (int k = 0; k < kDegree; ++k) {
            if (k == n) continue;
            for (int value = 0; value < kOrder; ++value) others[value] *= spectra[k][value];
        }
        transform(others);
        const Edge& edge = edges_[first_edge + n];
        for (int value = 0; value < kOrder; ++value) {
            said[first_edge + n][value] = std::max(others[edge.products[value]], kLeastChance);
        }
    }
}

bool Ldpc64Decoder::is_codeword(const std::vector<int>& symbols) const {
    for (size_t first = 0; first < edges_.size(); first += kDegree) {
        int sum = 0;
        for (size_t n = first; n < first + kDegree; ++n) {
            sum ^= edges_[n].products[symbols[edges_[n].symbol]];
        }
        if (sum) return false;
    }
    return true;
}

}  // namespace gnss_icd
