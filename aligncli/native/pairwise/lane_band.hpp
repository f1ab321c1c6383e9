// Fills a band of the global table for as many pairs as a vector has bytes, one pair in each lane.
//
// Lanes hold the differences between neighbouring tilted scores, which fit a byte at any length.
// Whole scores are followed only along the two edges of the band. A cell just outside the band is
// reached by a gap along the edge, so no score is too high and the differences stay small.
#pragma once

#include <limits>

#include "pairwise/lane_pairs.hpp"
#include "pairwise/tilt.hpp"

namespace aligncli {

// A range of column minus row, with both its ends.
struct Diagonals {
    Score low, high;

    // The columns of the strip below `row` are those after `left` and up to `right`.
    size_t left(size_t row) const { return size_t(std::max<Score>(Score(row) + low, 0)); }
    size_t right(size_t row) const {
        return size_t(std::max<Score>(Score(row + strip_rows) + high, 0));
    }

    // At least the cells that the strips of such a table have on these diagonals.
    size_t cells(Cell last) const {
        return last.row * std::min(size_t(high - low) + strip_rows, last.column);
    }
};

// The longest sequence that is worth a lane, or 0 if the lanes cannot hold the differences.
inline size_t longest_for_bands(Tilt tilt) {
    const Score gain = tilt.largest_gain(), gap = tilt.gap();
    const bool fits = gap >= 0 && tilt.largest_loss() <= gap && 2 * gain + 6 * gap <= UINT8_MAX;
    return fits && tilt.scoring().best_pair() > 0 ? 1 << 14 : 0;
}

// Fills one group of pairs after another, and keeps its memory between them.
template <class Scores>
class LaneBand {
  public:
    LaneBand(const Scores& scores, Tilt tilt)
        : scores_(scores), gain_(int32_t(tilt.largest_gain())), gap_(uint8_t(tilt.gap())) {}

    // Gives each pair the score of a path that is at least as good as all those within `band`.
    // With `trims`, it leaves out the cells from which no pair can reach the score it has already.
    // The choices on the diagonals `kept` go to `trace`, if there is one. `last` bounds all ends.
    void fill(const std::vector<LanePair*>& pairs, Cell last, Diagonals band, bool trims,
              LaneTrace* trace, Diagonals kept) {
        start(pairs, last);
        if (trace) trace->reset(kept.cells(last));
        size_t next_end = 0;
        for (size_t row = 0;; row += strip_rows) {
            if (row == next_end) next_end = finish_lanes(pairs, row);
            if (row == last.row) return;
            size_t right = std::min(band.right(row), last.column);
            if (trims) right = last_live_column(right);
            const size_t old_left = left_;
            while (left_ < std::min(band.left(row), right_)) drop_column();
            while (trims && left_ < right_ && can_drop_column(row)) drop_column();
            widen(right);
            fill_strip(row, row == 0 || left_ != old_left, trace, kept);
        }
    }

  private:
    using Lanes = simd::UnsignedBytes;

    // What a cell hands to the next one below it, or to the next on its right.
    struct Edge {
        Lanes rise;  // its score less that of the cell before it along the edge, plus a gap
        Lanes lead;  // how much better it is to go on with a gap across the edge than to open one
    };

    // The edges of a strip's two rows in one column.
    struct Side {
        Edge upper, lower;
    };

    // 32-bit scores for all lanes. Each part has every fourth.
    struct Wide {
        using Part = simd::Vector<int32_t>;
        std::array<Part, 4> parts;

        Score get(size_t lane) const { return parts[lane % 4][lane / 4]; }
        void set(size_t lane, Score score) { parts[lane % 4][lane / 4] = int32_t(score); }
        Wide minus(int32_t amount) const {
            return {{parts[0] - amount, parts[1] - amount, parts[2] - amount, parts[3] - amount}};
        }
        Wide plus(Lanes bytes) const {
            const auto byte = [=](int index) { return Part(bytes) >> 8 * index & 0xFF; };
            return {
                {parts[0] + byte(0), parts[1] + byte(1), parts[2] + byte(2), parts[3] + byte(3)}};
        }
        bool reaches(const Wide& least) const {
            const auto lead = [&](size_t index) { return parts[index] - least.parts[index]; };
            return simd::any(simd::max(simd::max(lead(0), lead(1)), simd::max(lead(2), lead(3))) >=
                             0);
        }
    };

    void start(const std::vector<LanePair*>& pairs, Cell last) {
        letters_.lay_out(pairs, last, scores_);
        if (above_.size() < last.column) above_.resize(last.column);
        left_ = right_ = 0;
        left_score_ = right_score_ = Wide{};
        least_on_left_ = least_on_right_ = Wide{}.minus(-unreachable);
        for (size_t lane = 0; lane < pairs.size(); ++lane) {
            const LanePair& pair = *pairs[lane];
            least_on_left_.set(lane, pair.score - gain_ * Score(pair.end().row));
            least_on_right_.set(lane,
                                pair.score - gap_ - gain_ * Score(pair.end().column + strip_rows));
        }
    }

    // Reads the scores of the pairs that end in this row. Returns the next row in which any do.
    size_t finish_lanes(const std::vector<LanePair*>& pairs, size_t row) {
        size_t next_end = std::numeric_limits<size_t>::max();
        for (size_t lane = 0; lane < pairs.size(); ++lane) {
            const Cell end = pairs[lane]->end();
            if (end.row > row) next_end = std::min(next_end, end.row);
            if (end.row != row) continue;
            Score score = left_score_.get(lane);
            for (size_t column = left_; column < end.column; ++column) {
                score += above_[column].rise[lane] - gap_;
            }
            pairs[lane]->score = score;
            least_on_left_.set(lane, unreachable);
            least_on_right_.set(lane, unreachable);
        }
        return next_end;
    }

    // A path gains at most once for each column to come, and no cell of a row is more than a gap
    // above its last.
    size_t last_live_column(size_t limit) const {
        size_t column = right_;
        while (column < limit &&
               right_score_.minus(int32_t(gain_ * (column + 1))).reaches(least_on_right_)) {
            ++column;
        }
        return column;
    }

    // A path gains at most once for each row to come.
    bool can_drop_column(size_t row) const {
        const Wide edge = left_score_.minus(int32_t(gain_ * row));
        return !edge.reaches(least_on_left_) &&
               !edge.plus(above_[left_].rise).minus(gap_).reaches(least_on_left_);
    }

    void drop_column() { left_score_ = left_score_.plus(above_[left_++].rise).minus(gap_); }

    // The new columns are reached by one gap to the right.
    void widen(size_t right) {
        if (right <= right_) return;
        above_[right_++] = Edge{};
        while (right_ < right) above_[right_++] = {simd::broadcast(gap_), Lanes{}};
        right_score_ = right_score_.minus(gap_);
    }

    // `opens_gap` says that the gap down the left edge begins here.
    void fill_strip(size_t row, bool opens_gap, LaneTrace* trace, Diagonals kept) {
        const Edge in_gap{simd::broadcast(gap_), Lanes{}};
        Side side{opens_gap ? Edge{} : in_gap, in_gap};
        if (opens_gap) left_score_ = left_score_.minus(gap_);
        size_t column = left_;
        if (trace) {
            const size_t first = std::clamp(kept.left(row), left_, right_);
            column = std::clamp(kept.right(row), first, right_);
            fill_columns<false>(row, left_, first, side, nullptr);
            fill_columns<true>(row, first, column, side, trace->add_strip(first, column));
        }
        fill_columns<false>(row, column, right_, side, nullptr);
        right_score_ = right_score_.plus(side.upper.rise).plus(side.lower.rise).minus(2 * gap_);
    }

    template <bool KeepsChoices>
    void fill_columns(size_t row, size_t first, size_t end, Side& side, Choices* choices) {
        // Copies stay in registers, since a store of bytes might change any member.
        const Lanes gap = simd::broadcast(gap_);
        const auto upper_scores = scores_.row(letters_.queries[row]);
        const auto lower_scores = scores_.row(letters_.queries[row + 1]);
        const Lanes* const targets = letters_.targets.data();
        Edge* const above = above_.data();
        Edge upper{side.upper.rise, side.upper.lead}, lower{side.lower.rise, side.lower.lead};
        for (size_t column = first; column < end; ++column) {
            const Lanes target = targets[column];
            Edge top{above[column].rise, above[column].lead};
            if constexpr (KeepsChoices) __builtin_prefetch(choices + LaneTrace::written_ahead, 1);
            fill_cell<KeepsChoices>(upper_scores(target), gap, top, upper, choices);
            fill_cell<KeepsChoices>(lower_scores(target), gap, top, lower, choices);
            above[column] = {top.rise, top.lead};
        }
        side = {{upper.rise, upper.lead}, {lower.rise, lower.lead}};
    }

    // Gotoh's recurrence. Scores count from two gaps below the cell on the diagonal before.
    template <bool KeepsChoices>
    static void fill_cell(Lanes pair, Lanes gap, Edge& top, Edge& side, Choices*& choices) {
        const Lanes down = top.rise + top.lead, right = side.rise + side.lead;
        const Lanes best = simd::max(simd::max(pair, down), right), opened = best - gap;
        const Lanes over_top = best - top.rise, over_side = best - side.rise;
        top = {over_side, simd::subtract_bytes_to_zero(down, opened)};
        side = {over_top, simd::subtract_bytes_to_zero(right, opened)};
        if constexpr (KeepsChoices) {
            simd::store_equal_bits(choices->ends_in_pair, best, pair);
            simd::store_equal_bits(choices->ends_in_gap_down, best, down);
            simd::store_equal_bits(choices->opens_gap_down, top.lead, Lanes{});
            simd::store_equal_bits(choices->opens_gap_right, side.lead, Lanes{});
            ++choices;
        }
    }

    static constexpr int32_t unreachable = 1 << 30;

    Scores scores_;
    int32_t gain_;
    uint8_t gap_;

    LaneLetters<Scores> letters_;
    std::vector<Edge> above_;      // entry i is of column i + 1, in the row that was filled last
    size_t left_ = 0, right_ = 0;  // the band has the columns after `left_` and up to `right_`
    Wide left_score_{}, right_score_{};
    Wide least_on_left_{}, least_on_right_{};  // for an edge to be of use, as of row or column 0
};

}  // namespace aligncli
