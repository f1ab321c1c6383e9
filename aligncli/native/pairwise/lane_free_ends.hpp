// Semi-global alignment with the lane kernel, which fills the whole table.
#pragma once

#include "pairwise/lane_kernel.hpp"

namespace aligncli {

// Fills one group of pairs after another.
class LaneFreeEnds {
  public:
    LaneFreeEnds(LaneKernel<DifferenceCells>& kernel, const Scoring& scoring, Mode mode)
        : kernel_(kernel), scoring_(scoring), mode_(mode) {}

    // Gives each pair its best end, which lies in its last row or its last column.
    void fill(const LaneGroup& group) {
        start(group);
        for (size_t column = 0, end = 0, width; column < group.last.column; column += width) {
            if (column == end) end = group.next_end(column);
            width = std::min(strip_columns, end - column);
            for (size_t place = 0; place < width; ++place) {
                kernel_.above[place] = border(target_ends_are_free(mode_), column + place);
            }
            kernel_.start_strip(column, width, {0, group.last.row});
            if (target_ends_are_free(mode_)) offer_last_rows(group, column, width);
            kernel_.fill_to(group.last.row);
            if (query_ends_are_free(mode_) && column + width == end) offer_last_columns(group, end);
        }
    }

  private:
    using Edge = DifferenceCells::Edge;

    Edge border(bool is_free, size_t place) const {
        if (!is_free) return kernel_.cells.in_gap(place == 0);
        return {simd::broadcast(uint8_t(scoring_.open())), DifferenceCells::Lanes{}};
    }

    void start(const LaneGroup& group) {
        const std::vector<LanePair*>& pairs = group.pairs;
        for (size_t row = 0; row < group.last.row; ++row) {
            kernel_.left[row] = border(query_ends_are_free(mode_), row);
        }
        for (size_t lane = 0; lane < pairs.size(); ++lane) {
            const auto [rows, columns] = pairs[lane]->corner();
            pairs[lane]->best = best_border_end(rows, columns, scoring_, mode_);
            in_last_row_[lane] = query_ends_are_free(mode_) ? 0 : -scoring_.gap(rows);
        }
        by_query_length_ = counting(0, pairs.size());
        const auto length = [&](size_t lane) { return pairs[lane]->query.size(); };
        std::sort(by_query_length_.begin(), by_query_length_.end(), by_key(length));
    }

    // Pauses the strip at the last row of each lane's query, to read the possible ends there.
    void offer_last_rows(const LaneGroup& group, size_t column, size_t width) {
        for (size_t lane : by_query_length_) {
            LanePair& pair = *group.pairs[lane];
            if (pair.target.size() <= column) continue;
            kernel_.fill_to(pair.query.size());
            Score score = in_last_row_[lane];
            for (size_t place = 0; place < width; ++place) {
                score += kernel_.above[place].rise[lane] - scoring_.open();
                pair.best.offer(score, {pair.query.size(), column + place + 1});
            }
            in_last_row_[lane] = score;
        }
    }

    void offer_last_columns(const LaneGroup& group, size_t column) const {
        for (size_t lane = 0; lane < group.pairs.size(); ++lane) {
            LanePair& pair = *group.pairs[lane];
            if (pair.target.size() != column) continue;
            Score score = target_ends_are_free(mode_) ? 0 : -scoring_.gap(column);
            for (size_t row = 0; row < pair.query.size(); ++row) {
                score += kernel_.left[row].rise[lane] - scoring_.open();
                pair.best.offer(score, {row + 1, column});
            }
        }
    }

    LaneKernel<DifferenceCells>& kernel_;
    const Scoring& scoring_;
    Mode mode_;

    std::vector<size_t> by_query_length_;          // the lanes
    std::array<Score, byte_lanes> in_last_row_{};  // each lane's score, in the last column filled
};

}  // namespace aligncli
