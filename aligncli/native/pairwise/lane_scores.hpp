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
    explicit EqualityScores(Tilt tilt)
        : match_(simd::broadcast(lane_score(tilt.scoring().best_pair(), tilt))),
          mismatch_(simd::broadcast(lane_score(tilt.scoring().worst_pair(), tilt))) {}

    simd::UnsignedBytes symbols(simd::Bytes letters) const { return simd::UnsignedBytes(letters); }

    // The scores of these query symbols, as a function of the target's.
    auto row(simd::UnsignedBytes query) const {
        return [query, match = match_, mismatch = mismatch_](simd::UnsignedBytes target) {
            return query == target ? match : mismatch;
        };
    }

  private:
    simd::UnsignedBytes match_, mismatch_;
};

// DNA with ambiguity codes, which are neutral against a letter that they share a base with.
//
// The low four bits of a symbol are its bases, and a plain letter has them in the high bits too.
// So two symbols share no bit in a mismatch, and a high bit in a match.
class AmbiguityScores {
  public:
    // Nothing, unless this rule gives every score of the matrix.
    static std::optional<AmbiguityScores> of(Tilt tilt) {
        const Scoring& scoring = tilt.scoring();
        const size_t size = scoring.alphabet_size();
        if (size <= base_count || size > simd::lookup_size) return std::nullopt;
        const Score match = scoring.best_pair(), mismatch = scoring.worst_pair();
        const Score neutral = scoring.pair(base_count, base_count);
        AmbiguityScores scores;
        for (Letter letter = 0; letter < size; ++letter) {
            int bases = 0;
            for (Letter base = 0; base < base_count; ++base) {
                if (scoring.pair(letter, base) > mismatch) bases |= 1 << base;
            }
            scores.symbols_[letter] = int8_t(letter < base_count ? bases | bases << 4 : bases);
        }
        for (Letter query = 0; query < size; ++query) {
            for (Letter target = 0; target < size; ++target) {
                const auto shared = uint8_t(scores.symbols_[query] & scores.symbols_[target]);
                const Score score = shared > low_bits ? match : shared ? neutral : mismatch;
                if (scoring.pair(query, target) != score) return std::nullopt;
            }
        }
        scores.scores_ = {lane_score(mismatch, tilt), lane_score(neutral, tilt),
                          lane_score(match, tilt)};
        return scores;
    }

    simd::UnsignedBytes symbols(simd::Bytes letters) const {
        return simd::UnsignedBytes(simd::lookup(symbols_, letters));
    }

    // The scores of these query symbols, as a function of the target's.
    auto row(simd::UnsignedBytes query) const {
        // Only a match may come to the top place, though two N share all the low bits.
        const auto highest =
            query > low_bits ? simd::broadcast(low_bits) : simd::broadcast(uint8_t{low_bits - 1});
        return [query, highest, scores = scores_](simd::UnsignedBytes target) {
            return scores.at(simd::min(query & target, highest));
        };
    }

  private:
    static constexpr Letter base_count = 4;
    static constexpr uint8_t low_bits = 15;

    simd::ThreeSteps scores_{0, 0, 0};
    int8_t symbols_[simd::lookup_size] = {};
};

}  // namespace aligncli
