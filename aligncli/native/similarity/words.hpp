// What the seeding methods share: byte scores, the set of query words, and neighbourhood words.
#pragma once

#include "core/arithmetic.hpp"
#include "core/scoring.hpp"
#include "kmers/kmers.hpp"

namespace aligncli::similarity {

// A score matrix whose rows suit `simd::lookup`. Codes beyond the alphabet score the lowest byte.
using ByteScores = std::array<std::array<int8_t, 32>, 32>;

inline ByteScores byte_scores(const Scoring& scoring, Score divisor = 1) {
    ByteScores bytes;
    for (auto& row : bytes) row.fill(INT8_MIN);
    for (Letter query = 0; query < scoring.alphabet_size(); ++query) {
        for (Letter target = 0; target < scoring.alphabet_size(); ++target) {
            const Score score = scoring.pair(query, target) / divisor;
            bytes[query][target] = int8_t(std::clamp<Score>(score, INT8_MIN, INT8_MAX));
        }
    }
    return bytes;
}

// A bit for each possible word, like BLAST's presence vector. It also numbers the words that are
// present, so that only those need an entry in the look-up table.
class PresenceVector {
  public:
    // `each_key(visit)` calls `visit(key)` for the keys that are present, all below `key_count`.
    template <class EachKey>
    void assign(size_t key_count, EachKey each_key) {
        groups_.assign(divide_up(key_count, 32), {});
        each_key([&](size_t key) { groups_[key / 32].present |= 1u << key % 32; });
        size_ = 0;
        for (Group& group : groups_) {
            group.earlier = size_;
            size_ += Place(count_bits(group.present));
        }
    }

    Place size() const { return size_; }
    bool outgrows_cache() const { return groups_.size() * sizeof(Group) > 1 << 17; }
    [[gnu::always_inline]] void prefetch(size_t key) const {
        __builtin_prefetch(&groups_[key / 32]);
    }
    bool has(size_t key) const { return groups_[key / 32].present >> key % 32 & 1; }
    Place number_of(size_t key) const {
        const auto [present, earlier] = groups_[key / 32];
        return earlier + __builtin_popcount(present & ((1u << key % 32) - 1));
    }

  private:
    struct Group {
        uint32_t present;
        Place earlier;  // keys that are present in the groups before it
    };

    std::vector<Group> groups_;
    Place size_ = 0;
};

// Lists BLAST's neighbourhood words: those that score at least a threshold against a given word.
class Neighbours {
  public:
    // A word has its letters at `offsets`. Its neighbours are written in `radix` digits, and
    // `score_of(letter, digit)` scores each of the first `letters` codes against those.
    template <class ScoreOf>
    Neighbours(std::vector<size_t> offsets, size_t letters, size_t radix, ScoreOf score_of)
        : offsets_(std::move(offsets)), best_first_(letters) {
        for (size_t letter = 0; letter < letters; ++letter) {
            std::vector<Choice>& choices = best_first_[letter];
            for (uint32_t digit = 0; digit < radix; ++digit) {
                choices.push_back({digit, score_of(letter, digit)});
            }
            stable_sort_by(choices, &Choice::score, std::greater());
        }
    }

    int best_score(const Letter* word) const {
        int score = 0;
        for (size_t offset : offsets_) score += best_first_[word[offset]][0].score;
        return score;
    }

    // Calls `visit(key, score)` for each neighbour.
    template <class Visit>
    void each(const Letter* word, Score threshold, Visit visit) const {
        complete(word, threshold, 0, 0, best_score(word), visit);
    }

  private:
    struct Choice {
        uint32_t digit;
        int score;
    };

    // Branch and bound: `key` has the first `depth` digits, and `bound` is its best final score.
    template <class Visit>
    void complete(const Letter* word, Score threshold, size_t depth, size_t key, int bound,
                  Visit& visit) const {
        if (depth == offsets_.size()) return visit(key, bound);
        const std::vector<Choice>& choices = best_first_[word[offsets_[depth]]];
        for (const auto [digit, score] : choices) {
            const int lowered = bound - choices[0].score + score;
            if (lowered < threshold) break;
            complete(word, threshold, depth + 1, key * choices.size() + digit, lowered, visit);
        }
    }

    std::vector<size_t> offsets_;
    std::vector<std::vector<Choice>> best_first_;  // for each letter
};

}  // namespace aligncli::similarity
