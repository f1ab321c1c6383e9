// The substitution scores of a strip, where each lane has its own target.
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

// Scores one group at a time. In local mode, the padding past a pair's end never scores above 0.
class LaneScores {
  public:
    // Whether a byte shuffle can look up a row of the matrix, or of a profile.
    static bool has_small_alphabet(const Scoring& scoring) {
        return scoring.alphabet_size() <= padding;
    }

    // The scoring must pass the `suit` test of the mode's cells. Except in local mode, all scores
    // are raised by two gap openings, as DifferenceCells needs.
    LaneScores(const Scoring& scoring, Mode mode);

    // Whether pairs with different queries need no more than a comparison of their letters.
    bool compares_letters() const { return for_own_queries_ != Method::own_profiles; }

    // The memory to score lanes with different queries of up to `rows` letters, if that is
    // possible.
    std::optional<size_t> bytes_for_own_queries(size_t rows) const;

    // Takes the letters of a group. A score is in the highest of the `lane_bytes` of its lane.
    void lay_out(const LaneGroup& group, size_t lane_bytes);

    // Scores the strip that follows `column`, for as many of the first `rows` as the buffer holds.
    ScoredRows of(size_t column, RowRange rows);

  private:
    enum class Method {
        equality,        // one score for equal letters, and one for all others
        shared_bases,    // DNA whose codes are neutral against a letter that they share a base with
        shared_matrix,   // all have one query, so its letter chooses a row of the matrix
        shared_profile,  // all have one PSSM, so the query position chooses the row
        own_profiles     // each lane has its own precomputed query profile
    };

    using Bytes = simd::UnsignedBytes;
    using Lookup = std::array<int8_t, simd::lookup_size>;

    static constexpr Letter padding = simd::lookup_size - 1;
    // With text, all other codes may be letters.
    static constexpr Letter query_padding = UINT8_MAX - 1, target_padding = UINT8_MAX;
    static constexpr size_t buffered_rows = 64;  // they stay in the first-level cache

    int8_t raised(Score score) const { return int8_t(score + raise_); }
    bool find_bases();

    template <class ScoreOf>
    Lookup table_of(ScoreOf score_of) const;

    void transpose(const LaneGroup& group, Letters LanePair::* side, size_t length, Letter filler,
                   std::vector<Bytes>& letters);
    void score_own_queries(const LaneGroup& group);

    template <class ScoreOf>
    void compare(size_t column, RowRange rows, ScoreOf score_of);
    void look_up(const Lookup& table, size_t column, RowScores& scores) const;
    void gather(size_t column, RowRange rows);

    const Scoring& scoring_;
    Score raise_, beyond_ends_;
    Method for_own_queries_, method_;
    Lookup bases_{};  // of each letter, for `shared_bases`
    std::vector<Lookup> by_query_letter_, by_target_letter_;

    size_t lane_bytes_ = 1;
    std::vector<Letter> padded_;
    std::vector<Bytes> queries_, targets_;  // the letters of all lanes, place by place
    Letters shared_query_;
    std::vector<Letter> its_letters_;  // the distinct letters of the shared query
    std::vector<Lookup> its_profile_;
    std::vector<int8_t> own_profiles_;  // by lane, then by the target's letter, then by row
    size_t profile_rows_ = 0;

    std::array<RowScores, buffered_rows> buffer_;
    std::array<Letter, buffered_rows> in_order_;
};

}  // namespace aligncli
