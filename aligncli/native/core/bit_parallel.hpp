// The bit-parallel recurrences for edit distance and LCS, which fill a word of cells in one step.
//
// Each struct is one word of a column of the table, with a bit for each row of the pattern. `Words`
// is a 64-bit word, or a vector that has a word of another pattern in each lane. `equal` marks the
// rows whose letter matches the text's next one, and a carry leads from a word to the one below.
#pragma once

#include <utility>

#include "core/arithmetic.hpp"

namespace aligncli {

template <class Words>
inline constexpr size_t word_bits = 8 * sizeof(std::declval<Words>()[0]);

template <>
inline constexpr size_t word_bits<uint64_t> = 64;

// One of the 64-bit words.
template <class Words>
uint64_t lane_of(const Words& words, size_t lane) {
    static_assert(word_bits<Words> == 64);
    return reinterpret_cast<const uint64_t*>(&words)[lane];
}

// Edit distance by the recurrence of Myers (1999), in Hyyrö's form for columns of several words.
template <class Words>
struct MyersWord {
    static constexpr size_t rows = word_bits<Words>;

    // The vertical deltas Pv and Mv: the rows whose distance is one more (plus), or one less
    // (minus), than that of the row above.
    Words pv = ~Words{}, mv = Words{};

    // The horizontal deltas Ph and Mh of one row. Ph is kept inverted, which saves two operations.
    // The default is the top row of a global alignment, which grows by one in each column.
    struct Carry {
        Words not_ph = Words{}, mh = Words{};

        // The top row of a search, in which the pattern may start anywhere at no cost.
        static Carry free_start() { return {Words{} + 1, Words{}}; }

        // How much the row's distance grows from the previous column; -1 wraps around.
        Words delta() const { return 1 - not_ph - mh; }
    };

    // Moves on one column. `carry` comes in for the row above the word, and leaves for its last.
    void advance(Words equal, Carry& carry) {
        const Words xv = equal | mv;
        equal |= carry.mh;
        const Words matched = equal & pv, sum = matched + pv;
        const Words not_ph = ~mv & (sum | (equal | pv));
        const Words mh = (pv & ~sum) | matched;
        const Words not_ph_above = (not_ph + not_ph) | carry.not_ph;
        const Words mh_above = (mh + mh) | carry.mh;
        carry = {not_ph >> (rows - 1), mh >> (rows - 1)};
        pv = mh_above | (~xv & not_ph_above);
        mv = ~not_ph_above & xv;
    }

    // How much the distance grows down the rows in `mask`.
    int64_t growth(size_t lane, uint64_t mask) const {
        return count_bits(lane_of(pv, lane) & mask) - count_bits(lane_of(mv, lane) & mask);
    }
};

// The length of a longest common subsequence, by the recurrence of Crochemore and others (2001).
template <class Words>
struct LcsWord {
    static constexpr size_t rows = 63;  // the top bit catches the carry
    static constexpr uint64_t all_rows = lowest_bits(rows);

    // The rows that add nothing to the subsequence.
    Words unmatched = Words{} + all_rows;

    struct Carry {
        Words bit = Words{};
    };

    // Moves on one column.
    void advance(Words equal, Carry& carry) {
        const Words matched = unmatched & equal;
        const Words sum = unmatched + matched + carry.bit;
        carry.bit = sum >> rows;
        unmatched = (sum & all_rows) | (unmatched ^ matched);
    }

    // How many letters these rows add to the subsequence.
    size_t length(size_t lane) const { return rows - count_bits(lane_of(unmatched, lane)); }

    // How much the indel distance, the letters left out of both, grows down the rows in `mask`.
    int64_t growth(size_t lane, uint64_t mask) const {
        return 2 * count_bits(lane_of(unmatched, lane) & mask) - count_bits(mask);
    }
};

}  // namespace aligncli
