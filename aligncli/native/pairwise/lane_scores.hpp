// Pair scores for lanes that each have a query and a target of their own, so that no row of a
// matrix serves them all. Two kinds of scoring need no such row.
#pragma once

#include <optional>

#include "pairwise/tilt.hpp"
#include "simd/byte_lanes.hpp"

namespace aligncli {

// The lanes hold a tilted score plus two gaps, which keeps them from being negative.
inline uint8_t lane_score(Score plain, Tilt tilt) {
    return uint8_t(plain + 2 * tilt.step() + 2 * tilt.gap());
}

// One score for equal letters, and one for all others.
class EqualityScores {
  public:
    using Symbols = simd::UnsignedBytes;

    explicit EqualityScores(Tilt tilt)
        : match_(simd::broadcast(lane_score(tilt.scoring().best_pair(), tilt))),
          mismatch_(simd::broadcast(lane_score(tilt.scoring().worst_pair(), tilt))) {}

    Symbols symbols(simd::Bytes letters) const { return Symbols(letters); }

    simd::UnsignedBytes pair(Symbols query, Symbols target) const {
        return query == target ? match_ : mismatch_;
    }

  private:
    simd::UnsignedBytes match_, mismatch_;
};

// DNA with ambiguity codes. Letters that have no base in common are a mismatch, and others earn
// the lower of the scores that each has with itself.
class AmbiguityScores {
  public:
    struct Symbols {
        simd::UnsignedBytes bases, own_score;
    };

    // Nothing, unless this rule gives every score of the matrix.
    static std::optional<AmbiguityScores> of(Tilt tilt) {
        const Scoring& scoring = tilt.scoring();
        const size_t size = scoring.alphabet_size();
        if (size > simd::lookup_size) return std::nullopt;
        AmbiguityScores scores;
        scores.mismatch_ = simd::broadcast(lane_score(scoring.worst_pair(), tilt));
        for (Letter letter = 0; letter < size; ++letter) {
            scores.own_scores_[letter] = int8_t(lane_score(scoring.pair(letter, letter), tilt));
            for (Letter base = 0; base < std::min(size, base_count); ++base) {
                if (scoring.pair(letter, base) > scoring.worst_pair()) {
                    scores.bases_[letter] |= int8_t(1 << base);
                }
            }
        }
        for (Letter query = 0; query < size; ++query) {
            for (Letter target = 0; target < size; ++target) {
                const Score lower =
                    std::min(scoring.pair(query, query), scoring.pair(target, target));
                const bool overlap = scores.bases_[query] & scores.bases_[target];
                if (scoring.pair(query, target) != (overlap ? lower : scoring.worst_pair())) {
                    return std::nullopt;
                }
            }
        }
        return scores;
    }

    Symbols symbols(simd::Bytes letters) const {
        return {simd::UnsignedBytes(simd::lookup(bases_, letters)),
                simd::UnsignedBytes(simd::lookup(own_scores_, letters))};
    }

    simd::UnsignedBytes pair(const Symbols& query, const Symbols& target) const {
        const simd::UnsignedBytes lower = simd::min(query.own_score, target.own_score);
        return (query.bases & target.bases) == 0 ? mismatch_ : lower;
    }

  private:
    static constexpr size_t base_count = 4;

    simd::UnsignedBytes mismatch_{};
    int8_t bases_[simd::lookup_size] = {}, own_scores_[simd::lookup_size] = {};
};

}  // namespace aligncli
