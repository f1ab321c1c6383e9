// The pair scores of a strip, for lanes that each have a target of their own.
#pragma once

#include <optional>

#include "pairwise/lane_group.hpp"

namespace aligncli {

// The scores of one row, in each column of a strip.
using RowScores = std::array<simd::UnsignedBytes, strip_columns>;

// The scores of some rows of a strip. Those of the nth are `table[places[n]]`.
struct ScoredRows {
    const RowScores* table;
    const Letter* places;
    RowRange rows;
};

// Gives the scores of one group after another. In local mode, none beyond a pair's end is positive.
class LaneScores {
  public:
    // Whether a byte shuffle can look up a row of the matrix, or of a profile.
    static bool has_small_alphabet(const Scoring& scoring) {
        return scoring.alphabet_size() <= padding;
    }

    // The scores must suit the mode's cells. For differences, they come raised by two gap openings.
    LaneScores(const Scoring& scoring, Mode mode);

    // Whether pairs with different queries need no more than a comparison of their letters.
    bool compares_letters() const { return for_own_queries_ != Method::own_profiles; }

    // The memory for pairs with different queries of up to so many letters, if they can be scored.
    std::optional<size_t> bytes_for_own_queries(size_t rows) const;

    // Takes the letters of a group. A score is in the highest of the `lane_bytes` of its lane.
    void lay_out(const LaneGroup& group, size_t lane_bytes);

    // The scores of the first of these rows and of some more, in the strip after a column.
    ScoredRows of(size_t column, RowRange rows);

  private:
    enum class Method {
        equality,        // one score for equal letters, and one for all others
        shared_bases,    // DNA whose codes are neutral against a letter that they share a base with
        shared_matrix,   // all have one query, so its letter chooses a row of the matrix
        shared_profile,  // the same with a row of its own for each letter
        own_profiles     // each lane's query is scored against every letter beforehand
    };

    using Bytes = simd::UnsignedBytes;
    using Table = std::array<int8_t, simd::lookup_size>;

    static constexpr Letter padding = simd::lookup_size - 1;
    // With text, all other codes may be letters.
    static constexpr Letter query_padding = UINT8_MAX - 1, target_padding = UINT8_MAX;
    static constexpr size_t buffered_rows = 64;  // they stay in the first-level cache

    int8_t raised(Score score) const { return int8_t(score + raise_); }
    bool find_bases();

    template <class ScoreOf>
    Table table_of(ScoreOf score_of) const;

    void transpose(const LaneGroup& group, Letters LanePair::* side, size_t length, Letter filler,
                   std::vector<Bytes>& letters);
    void score_own_queries(const LaneGroup& group);

    template <class ScoreOf>
    void compare(size_t column, RowRange rows, ScoreOf score_of);
    void look_up(const Table& table, size_t column, RowScores& scores) const;
    void gather(size_t column, RowRange rows);

    const Scoring& scoring_;
    Score raise_, beyond_ends_;
    Method for_own_queries_, method_;
    Table bases_{};  // of each letter, for `shared_bases`
    std::vector<Table> by_query_letter_, by_target_letter_;

    size_t lane_bytes_ = 1;
    std::vector<Letter> padded_;
    std::vector<Bytes> queries_, targets_;  // the letters of all lanes, place by place
    Letters shared_query_;
    std::vector<Letter> its_letters_;  // each once
    std::vector<Table> its_profile_;
    std::vector<int8_t> own_profiles_;  // by lane, then by the target's letter, then by row
    size_t profile_rows_ = 0;

    std::array<RowScores, buffered_rows> buffer_;
    std::array<Letter, buffered_rows> in_order_;
};

}  // namespace aligncli
