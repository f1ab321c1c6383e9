// Whole-number scores for letter pairs, and affine gap costs.
#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <stdexcept>
#include <vector>

#include "core/sequences.hpp"

namespace aligncli {

using Score = int64_t;

// No sum of scores may pass this, which leaves kernels room for their own offsets.
constexpr Score score_limit = Score{1} << 58;

// A profile has a score for each of this many letters in each of its columns.
constexpr size_t profile_row_size = 32;

// A substitution matrix, or the profiles of some queries, with the costs of a gap.
class Scoring {
  public:
    // `pair_scores` is a square table with a row for each query letter.
    Scoring(std::vector<Score> pair_scores, size_t alphabet_size, Score open, Score extend)
        : table_(std::move(pair_scores)), size_(alphabet_size), open_(open), extend_(extend) {
        if (size_ == 0 || size_ > 256 || table_.size() != size_ * size_) {
            throw std::invalid_argument("the score table must be square, with 1 to 256 rows");
        }
        if (open < 0 || extend < 0) throw std::invalid_argument("gap costs cannot be negative");
        worst_ = *std::min_element(table_.begin(), table_.end());
        best_ = *std::max_element(table_.begin(), table_.end());
        if (worst_ < -score_limit || std::max({best_, open, extend}) > score_limit) {
            throw std::overflow_error("a score is too large");
        }
        match_mismatch_ = best_ > std::max<Score>(worst_, 0);
        for (size_t index = 0; index < table_.size(); ++index) {
            match_mismatch_ &= table_[index] == (index % (size_ + 1) ? worst_ : best_);
        }
        for (size_t letter = 0; letter < size_; ++letter) {
            perfect_[letter] = best_ > 0 && table_[letter * (size_ + 1)] == best_;
        }
    }

    // The same gap costs, with a row of scores of its own for each letter of these queries. The
    // queries and the rows must outlast it.
    Scoring with_profiles(const Sequences& queries, Letters rows) const {
        Scoring scoring = *this;
        scoring.rows_ = reinterpret_cast<const int8_t*>(rows.begin());
        if (queries.size())
            scoring.profiled_ = {queries[0].begin(), rows.size() / profile_row_size};
        if (size_ > profile_row_size) throw std::invalid_argument("a profile has too few letters");
        scoring.require_rows_for(queries);
        int8_t worst = 0, best = 0;
        for (Letter score : rows) {
            worst = std::min(worst, int8_t(score));
            best = std::max(best, int8_t(score));
        }
        scoring.worst_ = worst;
        scoring.best_ = best;
        scoring.match_mismatch_ = false;
        scoring.perfect_ = {};
        return scoring;
    }

    bool has_profiles() const { return rows_ != nullptr; }

    // The scores for a letter of a profile, which is known by where it lies in memory.
    const int8_t* profile_row(const Letter* place) const {
        return rows_ + (place - profiled_.begin()) * profile_row_size;
    }

    // The score of the query's letter at this place, by its profile if it has one.
    Score pair_at(const Letter* place, Letter target) const {
        return rows_ ? profile_row(place)[target] : pair(*place, target);
    }

    // Whether all equal letters share one positive score and all others a lower one.
    bool is_match_mismatch() const { return match_mismatch_; }

    // Whether two letters are equal and earn the best score. If gaps cost no less to open than to
    // extend, it is always optimal to begin or end with such a pair.
    bool is_perfect(Letter query, Letter target) const {
        return query == target && perfect_[query];
    }

    // How many perfect pairs the two have at their ends.
    size_t perfect_suffix(Letters query, Letters target) const {
        const size_t most = std::min(query.size(), target.size());
        size_t count = 0;
        while (count < most &&
               is_perfect(query[query.size() - 1 - count], target[target.size() - 1 - count])) {
            ++count;
        }
        return count;
    }

    Score pair(Letter query, Letter target) const { return table_[query * size_ + target]; }
    const Score* row(Letter query) const { return &table_[query * size_]; }
    Score best_pair() const { return best_; }
    Score worst_pair() const { return worst_; }
    Score open() const { return open_; }
    Score extend() const { return extend_; }
    Score gap(size_t length) const { return length ? open_ + Score(length - 1) * extend_ : 0; }
    size_t alphabet_size() const { return size_; }

    // The scores of the first `count` letters. Without its ambiguity codes, DNA is match-mismatch.
    Scoring first_letters(size_t count) const {
        std::vector<Score> part;
        for (size_t query = 0; query < count; ++query) {
            part.insert(part.end(), row(Letter(query)), row(Letter(query)) + count);
        }
        return {std::move(part), count, open_, extend_};
    }

    void require_letters_of(const Sequences& sequences) const {
        if (sequences.alphabet_size() > size_) {
            throw std::invalid_argument("a letter is missing from the score table");
        }
    }

    void require_rows_for(const Sequences& queries) const {
        for (size_t index = 0; rows_ && index < queries.size(); ++index) {
            if (std::less()(queries[index].begin(), profiled_.begin()) ||
                std::less()(profiled_.end(), queries[index].end())) {
                throw std::invalid_argument("a query has no profile");
            }
        }
    }

    // Throws if an alignment of this many columns could overflow a score.
    void require_no_overflow(size_t columns) const {
        if (std::max({best_, -worst_, open_, extend_}) > score_limit / Score(columns + 1)) {
            throw std::overflow_error("the scores are too large for sequences of this length");
        }
    }

  private:
    std::vector<Score> table_;
    size_t size_;
    Score open_, extend_;
    Score worst_, best_;
    bool match_mismatch_;
    std::array<bool, 256> perfect_{};
    Letters profiled_;
    const int8_t* rows_ = nullptr;
};

}  // namespace aligncli
