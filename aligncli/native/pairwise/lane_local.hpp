// Smith-Waterman with the lane kernel, which fills the whole table and finds each lane's maximum.
#pragma once

#include "pairwise/lane_kernel.hpp"

namespace aligncli {

// Fills one group of pairs after another, in lanes of one width.
template <class Lane>
class LaneLocal {
  public:
    using Cells = LocalCells<Lane>;

    LaneLocal(const Scoring& scoring, LaneScores& scores, Monitor& monitor)
        : kernel_(scoring, scores, monitor), scoring_(scoring), highest_(Cells::highest(scoring)) {}

    // Whether the pair's score is exact, because its lane did not overflow.
    bool holds(const LanePair& pair) const { return pair.best.score <= highest_; }

    // Gives each pair its best score, and with a trace also the cell where it most likely lies.
    void fill(const LaneGroup& group, LaneTrace* trace) {
        kernel_.start_group(group, trace, Diagonals::whole(group.last));
        std::fill_n(kernel_.left.begin(), group.last.row, typename Cells::Edge{});
        if (trace) row_peaks_.assign(group.last.row, Lanes{});
        column_peaks_.clear();
        Lanes peak{};
        for (size_t column = 0; column < group.last.column; column += strip_columns) {
            kernel_.above = {};
            kernel_.cells.column_peaks = {};
            kernel_.cells.row_peaks = row_peaks_.data();
            kernel_.start_strip(column, strip_columns, {0, group.last.row});
            kernel_.fill_to(group.last.row);
            for (const Lanes each : kernel_.cells.column_peaks) {
                peak = simd::max(peak, each);
                if (trace) column_peaks_.push_back(each);
            }
            if (!simd::any(peak <= Lane(highest_))) break;
        }
        for (size_t lane = 0; lane < group.pairs.size(); ++lane) {
            group.pairs[lane]->best = {peak[lane], {}};
        }
        if (trace) place_peaks(group, peak);
    }

  private:
    using Lanes = typename Cells::Lanes;

    // Guesses the end cell from the row and column maxima: the first column with the best score,
    // and the first such row whose letter scores positively there. A wrong guess fails in the
    // traceback, and the pair then goes to the tiled kernel.
    void place_peaks(const LaneGroup& group, Lanes peak) const {
        find_first(column_peaks_, group, peak, [](LanePair& pair, size_t place) {
            pair.best.cell.column = place + 1;
            return true;
        });
        find_first(row_peaks_, group, peak, [&](LanePair& pair, size_t place) {
            if (place >= pair.query.size()) return true;
            const Letter letter = pair.target[pair.best.cell.column - 1];
            pair.best.cell.row = place + 1;
            return scoring_.pair_at(pair.query.begin() + place, letter) > 0;
        });
    }

    // Calls `take` with each row or column that has the pair's best score, until it returns true.
    template <class Take>
    void find_first(const std::vector<Lanes>& peaks, const LaneGroup& group, Lanes peak,
                    Take take) const {
        Lanes sought = (peak > 0) & (peak <= Lane(highest_));
        for (size_t lane = group.pairs.size(); lane < simd::lane_count<Lane>; ++lane)
            sought[lane] = 0;
        for (size_t place = 0; place < peaks.size(); ++place) {
            const Lanes found = sought & (peaks[place] == peak);
            simd::each_true_lane(simd::Bytes(found), [&](size_t byte) {
                const size_t lane = byte / sizeof(Lane);
                if (sought[lane] && take(*group.pairs[lane], place)) sought[lane] = 0;
            });
        }
    }

    LaneKernel<Cells> kernel_;
    const Scoring& scoring_;
    Score highest_;
    std::vector<Lanes> row_peaks_, column_peaks_;
};

}  // namespace aligncli
