// Pair scores for lanes that each have a target of their own. A row of a matrix serves them all
// only if they share their query, but other kinds of scoring need no such row.
//
// Each kind has a letter to pad with, whose pair with itself has the best score.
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

    Letter padding() const { return 0; }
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
        if (size <= base_count || size > simd::lookup_size || !scoring.is_perfect(0, 0))
            return std::nullopt;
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

    Letter padding() const { return 0; }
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

// Any matrix. Unless it is so small that one table holds it all, the lanes must share their query.
class MatrixScores {
  public:
    static bool suits(const Scoring& scoring) {
        return scoring.alphabet_size() < simd::lookup_size;
    }

    explicit MatrixScores(Tilt tilt) : size_(tilt.scoring().alphabet_size() + 1) {
        const Scoring& scoring = tilt.scoring();
        for (Letter query = 0; query < size_; ++query) {
            for (Letter target = 0; target < size_; ++target) {
                const Score score = std::max(query, target) < padding()
                                        ? scoring.pair(query, target)
                                    : query == target ? scoring.best_pair()
                                                      : scoring.worst_pair();
                const size_t place = query * (is_small() ? size_ : simd::lookup_size) + target;
                scores_[place] = int8_t(lane_score(score, tilt));
            }
        }
    }

    bool is_small() const { return size_ * size_ <= simd::lookup_size; }

    Letter padding() const { return Letter(size_ - 1); }
    simd::UnsignedBytes symbols(simd::Bytes letters) const { return simd::UnsignedBytes(letters); }

    // The scores of these query symbols, as a function of the target's.
    auto row(simd::UnsignedBytes query) const {
        const auto offsets = is_small() ? query * uint8_t(size_) : simd::UnsignedBytes{};
        std::array<int8_t, simd::lookup_size> table;
        std::copy_n(&scores_[is_small() ? 0 : query[0] * table.size()], table.size(),
                    table.begin());
        return [offsets, table](simd::UnsignedBytes target) {
            return simd::UnsignedBytes(simd::lookup(table.data(), simd::Bytes(offsets + target)));
        };
    }

  private:
    size_t size_;
    std::array<int8_t, simd::lookup_size * simd::lookup_size> scores_{};
};

}  // namespace aligncli
