// Walks back from the end of an alignment, filling again only the tiles on its way.
//
// The tie rule: a letter pair if that is optimal, else a gap down, else a gap to the right, and
// each gap as short as possible. The best score of each cell is enough to decide this.
#pragma once

#include "pairwise/sweep.hpp"

namespace aligncli {

// Recovers the optimal path from the checkpoints of a sweep.
template <class Lane>
class Traceback {
  public:
    // The trail has come back to a cell with this score.
    Traceback(Sweep<Lane>& sweep, Trail trail, Score score)
        : sweep_(sweep),
          filler_(sweep.filler()),
          tilt_(sweep.tiling().tilt),
          mode_(sweep.tiling().mode),
          query_(sweep.tiling().query),
          target_(sweep.tiling().target),
          trail_(std::move(trail)),
          score_(score + tilt_.zero(trail_.cell())) {}

    Trail& trail() { return trail_; }

    // The traceback's current cell and score, as the goal that prunes recomputed tiles.
    Goal goal() const { return {trail_.cell(), gap_ ? score_ - tilt_.gap() : score_, tilt_}; }

    // Whether the walk still needs the table in or below a block.
    bool needs(size_t block) {
        if (!gap_ && !is_at_start()) follow_matches();
        return !is_at_start() && trail_.cell().row > block * sweep_.height();
    }

    void walk(const typename Sweep<Lane>::Checkpoints& checkpoints) {
        for (size_t index = checkpoints.size(); index-- > 0;) {
            const Checkpoint<Lane>& checkpoint = checkpoints[index];
            if (!needs(checkpoint.block)) continue;
            if (checkpoint.tiles.empty()) walk(sweep_.refine(checkpoint, goal()));
            for (auto tile = checkpoint.tiles.rbegin(); tile != checkpoint.tiles.rend(); ++tile) {
                origin_ = {checkpoint.block * sweep_.height(), tile->tile * sweep_.width()};
                if (!is_inside_tile()) continue;
                top_ = &tile->top;
                if (!sweep_.holds_all_cells()) {
                    origin_ = sweep_.refill(checkpoint.block, *tile, goal(), refilled_top_);
                    top_ = &refilled_top_;
                }
                while (is_inside_tile()) step();
                if (!needs(checkpoint.block)) break;
            }
        }
    }

  private:
    bool is_at_start() const {
        const Cell cell = trail_.cell();
        if (cell.row == 0 || cell.column == 0) return true;
        return mode_ == Mode::local && !gap_ && score_ == tilt_.zero(cell);
    }

    bool is_inside_tile() const {
        const Cell cell = trail_.cell();
        return cell.row > origin_.row && cell.column > origin_.column && !is_at_start();
    }

    Score score_at(size_t row, size_t column) const {
        if (row == origin_.row) return (*top_)[column - origin_.column].best;
        return filler_.cell(row - origin_.row - 1, column - origin_.column);
    }

    void step() {
        const Cell cell = trail_.cell();
        if (!gap_) {
            if (follow_matches()) return;
            const Letter query = query_[cell.row - 1], target = target_[cell.column - 1];
            const Score before = score_ - tilt_.pair_at(query_.begin() + cell.row - 1, target);
            const ForbiddenPairs* const forbidden = filler_.forbidden();
            if (score_at(cell.row - 1, cell.column - 1) == before &&
                !(forbidden && forbidden->holds(cell))) {
                score_ = before;
                trail_.step_back(pair_step(query, target));
                return;
            }
            gap_ = gap_down_ends_at(cell) ? Step::down : Step::right;
            score_ += tilt_.gap();
        }
        trail_.step_back(*gap_);
        if (score_at(trail_.cell().row, trail_.cell().column) == score_) gap_.reset();
    }

    // Steps back over perfect matches without reading the table. Returns whether there were any.
    bool follow_matches() {
        if (filler_.forbidden()) return false;
        const Cell cell = trail_.cell();
        const Score match = tilt_.scoring().best_pair();
        size_t count =
            tilt_.scoring().perfect_suffix(query_.part(0, cell.row), target_.part(0, cell.column));
        if (count == 0) return false;
        if (mode_ == Mode::local) {
            count = std::min(count, size_t((score_ - tilt_.zero(cell)) / match));
        }
        trail_.step_back(Step::match, count);
        score_ -= Score(count) * (match + 2 * tilt_.step());
        return count > 0;
    }

    bool gap_down_ends_at(Cell cell) const {
        for (size_t row = cell.row; row-- > origin_.row;) {
            const Score above = score_at(row, cell.column);
            if (above == score_ + tilt_.gap()) return true;
            if (above < score_) return false;  // a gap passing through would have lifted this cell
        }
        return (*top_)[cell.column - origin_.column].gap_down == score_;
    }

    Sweep<Lane>& sweep_;
    const TileFiller<Lane>& filler_;
    Tilt tilt_;
    Mode mode_;
    Letters query_, target_;

    Trail trail_;
    std::optional<Step> gap_;  // the gap that the walk is in
    Score score_;              // of the current cell or, in a gap, of the cell where it opens
    Cell origin_;
    const RowEdge* top_ = nullptr;
    RowEdge refilled_top_;
};

}  // namespace aligncli
