// Gotoh's recurrence for one cell in every lane, on score differences or on absolute scores.
#pragma once

#include <limits>

#include "pairwise/lane_trace.hpp"
#include "pairwise/tilt.hpp"

namespace aligncli {

// Holds the differences between neighbouring scores, which fit a byte at any length (Suzuki and
// Kasahara, 2018). They cannot tell where a score falls to zero, so they serve all modes but local.
class DifferenceCells {
  public:
    using Lanes = simd::UnsignedBytes;

    // What a cell passes to its neighbour below, or to its neighbour on the right.
    struct Edge {
        Lanes rise;  // its score less that of the cell before it along the edge, plus `open`
        Lanes lead;  // by how much extending a gap across the edge beats opening one, or 0
    };

    static bool suit(const Scoring& scoring) {
        const Tilt tilt(scoring);
        return scoring.best_pair() > 0 && tilt.largest_loss() <= tilt.gap() &&
               2 * tilt.largest_gain() + 6 * tilt.gap() <= UINT8_MAX;
    }

    explicit DifferenceCells(const Scoring& scoring)
        : gap_(simd::broadcast(uint8_t(Tilt(scoring).gap()))) {}

    // The edge of a cell that is reached by a gap along that edge.
    Edge in_gap(bool is_first) const { return {is_first ? Lanes{} : gap_, Lanes{}}; }

    // All scores here are relative to the upper left neighbour's score minus two gap openings.
    template <bool KeepsChoices, size_t Place, size_t Width>
    void fill(Lanes pair, Edge& left, Edge& above, Choices* row) const {
        const Lanes down = above.rise + above.lead, right = left.rise + left.lead;
        const Lanes best = simd::max(simd::max(pair, down), right), opened = best - gap_;
        const Lanes over_above = best - above.rise, over_left = best - left.rise;
        above = {over_left, simd::subtract_to_zero(down, opened)};
        left = {over_above, simd::subtract_to_zero(right, opened)};
        if constexpr (KeepsChoices) {
            Choices& ending = row[LaneTrace::ending_of(Place, Width)];
            simd::store_equal_bits(ending.ends_in_pair, best, pair);
            simd::store_equal_bits(ending.ends_in_gap_down, best, down);
            simd::store_equal_bits(row[Place].opens_gap_down, above.lead, Lanes{});
            simd::store_equal_bits(row[Place].opens_gap_right, left.lead, Lanes{});
        }
    }

  private:
    Lanes gap_;
};

// Holds the scores of local alignments themselves, in lanes of 8 or 16 bits (Rognes, 2011).
//
// A sum can wrap around only after its lane's maximum has passed `highest`. That maximum never
// falls, so the overflow is always detected.
template <class Lane>
class LocalCells {
  public:
    using Lanes = simd::Vector<Lane>;

    struct Edge {
        Lanes score;  // the best on the next cell's left, or on the diagonal before it
        Lanes gap;    // the best of a gap into the next cell
    };

    static bool suit(const Scoring& scoring) {
        return scoring.best_pair() > 0 &&
               std::max(scoring.best_pair(), -scoring.worst_pair()) <= INT8_MAX;
    }

    static Score highest(const Scoring& scoring) { return limit - scoring.best_pair(); }

    // Gap costs are capped to fit a lane. That is exact, as the cap already takes any score to
    // zero.
    explicit LocalCells(const Scoring& scoring)
        : open_(simd::broadcast(Lane(std::min(scoring.open(), limit)))),
          extend_(simd::broadcast(Lane(std::min(scoring.extend(), limit)))) {}

    // After a copy of the whole array, GCC keeps the peaks in memory, and each row waits for them.
    LocalCells(const LocalCells& other) { *this = other; }
    LocalCells& operator=(const LocalCells& other) {
#pragma GCC unroll 4
        for (size_t place = 0; place < strip_columns; ++place) {
            column_peaks[place] = other.column_peaks[place];
        }
        row_peaks = other.row_peaks, open_ = other.open_, extend_ = other.extend_;
        return *this;
    }

    template <bool KeepsChoices, size_t Place, size_t Width>
    void fill(simd::UnsignedBytes scores, Edge& left, Edge& above, Choices* row) {
        const Lanes pair = simd::wrapping_add(above.score, Lanes(scores) >> 8 * (sizeof(Lane) - 1));
        const Lanes down = above.gap, best = simd::max(simd::max(pair, down), left.gap);
        // Gap scores stop at zero, which gives the cell its floor too.
        const Lanes opened = simd::subtract_to_zero(best, open_);
        above = {left.score, simd::max(simd::wrapping_subtract(down, extend_), opened)};
        left = {best, simd::max(simd::wrapping_subtract(left.gap, extend_), opened)};
        Lanes& peak = column_peaks[KeepsChoices ? Place : 0];
        peak = simd::max(peak, KeepsChoices ? pair : best);  // `best` needs fewer registers
        if constexpr (KeepsChoices) {
            row_peak_ = simd::max(Place ? row_peak_ : *row_peaks, pair);
            if (Place + 1 == Width) *row_peaks++ = row_peak_;
            Choices& ending = row[LaneTrace::ending_of(Place, Width)];
            simd::store_equal_bits(ending.ends_in_pair, best, pair);
            simd::store_equal_bits(ending.ends_in_gap_down, best, down);
            simd::store_equal_bits(row[Place].opens_gap_down, above.gap, opened);
            simd::store_equal_bits(row[Place].opens_gap_right, left.gap, opened);
        }
    }

    // Without a traceback the end cell is not needed, so entry 0 takes the maximum of all columns.
    std::array<Lanes, strip_columns> column_peaks{};
    Lanes* row_peaks = nullptr;  // points to the maximum of the next row to be filled

  private:
    static constexpr Score limit = std::numeric_limits<Lane>::max();

    Lanes open_, extend_, row_peak_{};
};

}  // namespace aligncli
