// Banded global alignment with the lane kernel, one pair in each lane.
//
// The cells hold only score differences. Absolute, tilted scores are tracked along the band's top
// and bottom edge. Cells just outside the band count as reached by a gap along the edge, so every
// score is that of a real path and the differences stay small.
#pragma once

#include "pairwise/lane_kernel.hpp"

namespace aligncli {

// Fills one group of pairs after another.
class LaneBand {
  public:
    LaneBand(LaneKernel<DifferenceCells>& kernel, Tilt tilt)
        : kernel_(kernel),
          tilt_(tilt),
          gain_(int32_t(tilt.largest_gain())),
          gap_(int32_t(tilt.gap())) {}

    // Gives each pair the score of a path that is at least as good as all those within `band`. With
    // `trims`, it skips the rows from which no pair can reach its score from an earlier round.
    void fill(const LaneGroup& group, Diagonals band, bool trims) {
        start(group, trims);
        for (size_t column = 0, end = 0, width; column < group.last.column; column += width) {
            if (column == end) end = group.next_end(column);
            width = std::min(strip_columns, end - column);
            const RowRange rows = band.rows(column);
            const size_t bottom = std::min(rows.bottom, group.last.row), old_top = rows_.top;
            const size_t live_bottom = trims ? last_live_row(bottom) : bottom;
            if (!trims) rows_.top = rows.top;
            while (rows_.top < std::min(rows.top, rows_.bottom)) drop_row();
            while (trims && rows_.size() && can_drop_row(column)) drop_row();
            deepen(live_bottom);
            fill_strip(column, width, column == 0 || rows_.top != old_top);
            if (column + width == end) finish_lanes(group, end);
        }
    }

  private:
    using Lanes = DifferenceCells::Lanes;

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

    void start(const LaneGroup& group, bool trims) {
        rows_ = {0, 0};
        top_score_ = bottom_score_ = Wide{};
        least_on_top_ = least_on_bottom_ = Wide{}.minus(-unreachable);
        for (size_t lane = 0; trims && lane < group.pairs.size(); ++lane) {
            const Cell corner = group.pairs[lane]->corner();
            const Score score = group.pairs[lane]->best.score + tilt_.zero(corner);
            least_on_top_.set(lane, score - gain_ * Score(corner.column));
            least_on_bottom_.set(lane, score - gap_ - gain_ * Score(corner.row + strip_columns));
        }
    }

    // Reads the scores of the pairs that end in this column.
    void finish_lanes(const LaneGroup& group, size_t column) {
        for (size_t lane = 0; lane < group.pairs.size(); ++lane) {
            const Cell corner = group.pairs[lane]->corner();
            if (corner.column != column) continue;
            Score score = bottom_score_.get(lane);
            for (size_t row = corner.row; row < rows_.bottom; ++row) {
                score -= kernel_.left[row].rise[lane] - gap_;
            }
            group.pairs[lane]->best = {score - tilt_.zero(corner), corner};
            least_on_top_.set(lane, unreachable);
            least_on_bottom_.set(lane, unreachable);
        }
    }

    // Extends the band down while a pair could still reach its score from there. Each remaining row
    // adds at most `gain_`, and no cell exceeds its column's bottom cell by more than a gap.
    size_t last_live_row(size_t limit) const {
        size_t row = rows_.bottom;
        while (row < limit &&
               bottom_score_.minus(int32_t(gain_ * (row + 1))).reaches(least_on_bottom_)) {
            ++row;
        }
        return row;
    }

    // Whether no pair can reach its score from the top row, at `gain_` for each remaining column.
    bool can_drop_row(size_t column) const {
        const Wide edge = top_score_.minus(int32_t(gain_ * column));
        return !edge.reaches(least_on_top_) &&
               !edge.plus(kernel_.left[rows_.top].rise).minus(gap_).reaches(least_on_top_);
    }

    void drop_row() { top_score_ = top_score_.plus(kernel_.left[rows_.top++].rise).minus(gap_); }

    // The new rows are reached by one gap down.
    void deepen(size_t bottom) {
        if (bottom <= rows_.bottom) return;
        for (size_t row = rows_.bottom; row < bottom; ++row) {
            kernel_.left[row] = kernel_.cells.in_gap(row == rows_.bottom);
        }
        rows_.bottom = bottom;
        bottom_score_ = bottom_score_.minus(gap_);
    }

    // `opens_gap` says that the gap along the top edge begins here.
    void fill_strip(size_t column, size_t width, bool opens_gap) {
        for (size_t place = 0; place < width; ++place) {
            kernel_.above[place] = kernel_.cells.in_gap(opens_gap && place == 0);
        }
        if (opens_gap) top_score_ = top_score_.minus(gap_);
        kernel_.start_strip(column, width, rows_);
        kernel_.fill_to(rows_.bottom);
        for (size_t place = 0; place < width; ++place) {
            bottom_score_ = bottom_score_.plus(kernel_.above[place].rise).minus(gap_);
        }
    }

    static constexpr int32_t unreachable = 1 << 30;

    LaneKernel<DifferenceCells>& kernel_;
    Tilt tilt_;
    int32_t gain_, gap_;

    RowRange rows_{};  // of the band, in the column that was filled last
    Wide top_score_{}, bottom_score_{};
    Wide least_on_top_{}, least_on_bottom_{};  // pruning thresholds, as of column or row 0
};

}  // namespace aligncli
